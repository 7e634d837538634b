//! Small changes to text that every part of a report needs.

const MAX_SLUG_CHARS: usize = 80;

/// `text` with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `name` in lower-case letters, digits and hyphens.
pub fn slug(name: &str) -> String {
    let words: Vec<&str> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let slug: String = words.join("-").to_ascii_lowercase().chars().take(MAX_SLUG_CHARS).collect();
    if slug.is_empty() { "unnamed".to_owned() } else { slug }
}

/// `text` cut in the middle to at most `max_chars` characters, as the ends of a SPEC or a path tell most.
pub fn shortened(text: &str, max_chars: usize) -> String {
    let chars: Vec<char> = printable(text).chars().collect();
    if chars.len() <= max_chars {
        return chars.into_iter().collect();
    }
    let head = max_chars / 3;
    let tail = max_chars - head - 1;
    chars[..head].iter().chain(&['…']).chain(&chars[chars.len() - tail..]).collect()
}

/// `1 record`, `2 records`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// Each name once, in the order of its first appearance.
pub fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<&'a String> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|&name| seen.insert(name)).collect()
}

/// The values of each key, in the order in which the keys first appear.
pub fn grouped<K: PartialEq, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, values)) => values.push(value),
            None => groups.push((key, vec![value])),
        }
    }
    groups
}
