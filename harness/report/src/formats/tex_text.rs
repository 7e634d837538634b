//! Any text as plain ASCII that pdflatex can set with no package, and how wide it will be.

use unicode_normalization::char::decompose_canonical;

use crate::text::printable;

/// Each sign with its LaTeX and its width in em. Most are set as mathematics, as those fonts are on every TeX system.
const SIGNS: [(char, &str, f64); 45] = [
    ('\\', r"\textbackslash{}", 0.5),
    ('~', r"\textasciitilde{}", 0.5),
    ('^', r"\textasciicircum{}", 0.5),
    ('<', r"\textless{}", 0.78),
    ('>', r"\textgreater{}", 0.78),
    ('|', r"\textbar{}", 0.28),
    ('`', "{`}", 0.28),
    ('“', "``", 0.5),
    ('”', "''", 0.5),
    ('–', "{--}", 0.5),
    ('—', "{---}", 1.0),
    ('…', r"\ldots{}", 1.34),
    ('†', r"$\dagger$", 0.45),
    ('‡', r"$\ddagger$", 0.45),
    ('§', r"$\mathsection$", 0.45),
    ('−', "$-$", 0.78),
    ('±', r"$\pm$", 0.78),
    ('×', r"$\times$", 0.78),
    ('·', r"$\cdot$", 0.28),
    ('≤', r"$\leq$", 0.78),
    ('≥', r"$\geq$", 0.78),
    ('≠', r"$\neq$", 0.78),
    ('≈', r"$\approx$", 0.78),
    ('∞', r"$\infty$", 1.0),
    ('→', r"$\rightarrow$", 1.0),
    ('←', r"$\leftarrow$", 1.0),
    ('√', r"$\surd$", 0.84),
    ('°', r"$^\circ$", 0.5),
    ('¹', "$^1$", 0.5),
    ('²', "$^2$", 0.5),
    ('³', "$^3$", 0.5),
    ('₀', "$_0$", 0.5),
    ('₁', "$_1$", 0.5),
    ('₂', "$_2$", 0.5),
    ('µ', r"$\mu$", 0.61),
    ('∆', r"$\Delta$", 0.84),
    ('ß', r"{\ss}", 0.5),
    ('æ', r"{\ae}", 0.73),
    ('Æ', r"{\AE}", 0.91),
    ('œ', r"{\oe}", 0.78),
    ('ø', r"{\o}", 0.5),
    ('Ø', r"{\O}", 0.78),
    ('ł', r"{\l}", 0.34),
    ('Ł', r"{\L}", 0.63),
    ('ı', r"{\i}", 0.28),
];

/// From α to ω.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi
    \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
/// From Α to Ω. Unicode leaves the place before Σ empty.
const CAPITAL_GREEK: &str =
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P ? \Sigma T \Upsilon \Phi X \Psi \Omega";
/// The widest Greek letter.
const GREEK_EM: f64 = 0.92;

/// Each combining accent with its command.
const ACCENTS: [(char, char); 12] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{307}', '.'),
    ('\u{308}', '"'),
    ('\u{30a}', 'r'),
    ('\u{30b}', 'H'),
    ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];

/// What LaTeX's standard fonts lack, such as Cyrillic or Chinese, is written in Latin letters.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in composed(text).chars() {
        let c = match c {
            '"' if escaped.is_empty() || escaped.ends_with([' ', '(']) => '“',
            '"' => '”',
            other => other,
        };
        // TeX would join these pairs into one sign, such as a dash.
        if (c == '-' && escaped.ends_with('-')) || (c == '“' && escaped.ends_with(['!', '?'])) {
            escaped.push_str("{}");
        }
        escaped.push_str(&set(c).0);
    }
    escaped
}

/// In em of Computer Modern. It is never less than the true width by more than a few thousandths.
pub fn width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_ascii_alphanumeric() { ascii_width(c) } else { set(c).1 }).sum()
}

/// With each accent joined to its letter. File names from macOS have them apart.
fn composed(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(printable(text).chars()).collect()
}

/// One character's LaTeX and width.
fn set(c: char) -> (String, f64) {
    if let Some(&(_, tex, width)) = SIGNS.iter().find(|sign| sign.0 == c) {
        return (tex.to_owned(), width);
    }
    let greek = |names: &str, first: char| {
        let name = names.split_whitespace().nth(c as usize - first as usize).unwrap_or("?");
        (format!("${name}$"), GREEK_EM)
    };
    match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => (format!("\\{c}"), ascii_width(c)),
        // At the start of a row, these would be read as an argument of the line break before it.
        '[' | ']' | '*' => (format!("{{{c}}}"), ascii_width(c)),
        'α'..='ω' => greek(SMALL_GREEK, 'α'),
        'Α'..='Ω' => greek(CAPITAL_GREEK, 'Α'),
        _ if c.is_ascii() => (c.to_string(), ascii_width(c)),
        _ => accented(c).unwrap_or_else(|| {
            let latin = deunicode::deunicode_char(c).unwrap_or("?");
            (escape(latin), width(latin))
        }),
    }
}

fn accented(c: char) -> Option<(String, f64)> {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let &[letter, accent] = &parts[..] else { return None };
    let &(_, command) = ACCENTS.iter().find(|known| known.0 == accent)?;
    // BibTeX takes the outer braces for one letter.
    letter.is_ascii_alphabetic().then(|| (format!("{{\\{command}{{{letter}}}}}"), ascii_width(letter)))
}

fn ascii_width(c: char) -> f64 {
    match c {
        'i' | 'l' | '.' | ',' | ':' | ';' | '!' | '\'' | '[' | ']' => 0.28,
        ' ' | '-' | 'f' | 'j' => 0.34,
        'r' | 's' | 't' | '(' | ')' | 'I' | '_' => 0.4,
        'c' | 'e' | 'z' => 0.45,
        '0'..='9' | 'a' | 'g' | 'o' | '/' | '*' | '?' | '$' | '{' | '}' => 0.5,
        'm' | '%' | '#' => 0.84,
        'w' => 0.73,
        'a'..='z' | 'J' | 'S' => 0.56,
        'E' | 'F' | 'L' | 'P' | 'Z' => 0.69,
        'M' => 0.92,
        'W' => 1.03,
        _ => 0.79,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_becomes_ascii() {
        assert_eq!(escape("Proposed (α=0.5)"), r"Proposed ($\alpha$=0.5)");
        assert_eq!(escape("Ante\u{161}ic\u{301} ΣΩω"), r"Ante{\v{s}}i{\'{c}} $\Sigma$$\Omega$$\omega$");
        assert_eq!(escape("Иван --x"), "Ivan -{}-x");
        assert_eq!(escape(r#"a "b c" d"#), "a ``b c'' d");
        let everything: String = ('\0'..'\u{3400}').chain('\u{1f300}'..'\u{1f700}').collect();
        assert!(escape(&everything).chars().all(|c| c.is_ascii() && !c.is_control()));
    }
}
