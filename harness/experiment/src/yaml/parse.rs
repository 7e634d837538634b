//! From bytes to [`Node`]s, within limits.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_saphyr::Spanned;

use super::node::{BACKSLASH_ADVICE, Node, Value};

/// The size of the largest config that is read.
pub const MAX_BYTES: u64 = 1 << 20;
const MAX_DEPTH: usize = 32;
/// Also bounds what aliases expand to.
const MAX_NODES: usize = 200_000;
const MAX_TEXT_BYTES: usize = 16 << 20;

/// Reads YAML in any common encoding. `path` is only for messages.
pub fn parse(path: &Path, bytes: &[u8]) -> Result<Node> {
    let text = qrsbench_records::text::decode(path, bytes)?;
    // Text pasted from a web page or a word processor brings these along.
    let text = text.replace('\u{a0}', " ").replace('\u{200b}', "");
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_depth: MAX_DEPTH,
            max_nodes: MAX_NODES,
            max_total_scalar_bytes: MAX_TEXT_BYTES,
        },
        with_snippet: false,
        non_finite_float_policy: serde_saphyr::NonFiniteFloatPolicy::PassThrough,
    };
    let root: Spanned<Raw> = serde_saphyr::from_str_with_options(&text, options).map_err(|error| {
        let line = error.location().map_or(1, |location| location.line());
        let culprit = text.lines().nth((line as usize).saturating_sub(1)).unwrap_or_default();
        let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
        let advice = advice(&message, culprit);
        anyhow!("{}: line {line}: {message}; {advice}", path.display())
    })?;
    let node = convert(root, &text, &Arc::from(path));
    ensure!(
        !matches!(node.value, Value::Empty),
        "{}: is empty; `qrsbench configs quickstart` prints an example",
        path.display()
    );
    Ok(node)
}

/// What to do about the parser's `message` on the line `culprit`.
fn advice(message: &str, culprit: &str) -> String {
    if ["budget", "limit", "too "].iter().any(|word| message.contains(word)) {
        return format!(
            "a config may have {MAX_DEPTH} levels of nesting, and {MAX_NODES} values after aliases are expanded"
        );
    }
    let advice = if culprit.trim_start_matches(' ').starts_with('\t') {
        "indent with spaces, not tabs"
    } else if culprit.contains('"') && culprit.contains('\\') {
        BACKSLASH_ADVICE
    } else if culprit.contains('=') {
        "put quotes around a name[key=value] that stands inside [ ] or { }"
    } else {
        "correct the YAML"
    };
    advice.to_owned()
}

enum Raw {
    Empty,
    Text(String),
    /// A number or a truth value, whose spelling is taken from the source.
    Typed(String),
    List(Vec<Spanned<Raw>>),
    Map(Vec<(Spanned<Raw>, Spanned<Raw>)>),
}

fn convert(raw: Spanned<Raw>, source: &str, file: &Arc<Path>) -> Node {
    let child = |raw| convert(raw, source, file);
    let span = raw.defined.span();
    let as_typed = || source.get(span.byte_offset()? as usize..)?.get(..span.byte_len()? as usize);
    let value = match raw.value {
        Raw::Empty => Value::Empty,
        Raw::Text(text) => Value::Text(text),
        Raw::Typed(read) => Value::Text(as_typed().filter(|text| !text.is_empty()).map_or(read, str::to_owned)),
        Raw::List(items) => Value::List(items.into_iter().map(child).collect()),
        Raw::Map(entries) => Value::Map(entries.into_iter().map(|(key, value)| (child(key), child(value))).collect()),
    };
    Node { file: file.clone(), line: raw.referenced.line(), value }
}

impl<'de> Deserialize<'de> for Raw {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(RawVisitor)
    }
}

struct RawVisitor;

macro_rules! visit_typed {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Raw, E> {
            Ok(Raw::Typed(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for RawVisitor {
    type Value = Raw;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value, a list or keys")
    }

    visit_typed!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_str<E>(self, value: &str) -> Result<Raw, E> {
        Ok(Raw::Text(value.to_owned()))
    }

    fn visit_unit<E>(self) -> Result<Raw, E> {
        Ok(Raw::Empty)
    }

    fn visit_none<E>(self) -> Result<Raw, E> {
        Ok(Raw::Empty)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Raw, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Raw::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Raw, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>().map(Raw::Map)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Node> {
        parse(Path::new("c.yaml"), text.as_bytes())
    }

    #[test]
    fn values_keep_their_spelling_and_line() {
        let root =
            parsed("# é\nfirst: &a [001, 100, 118e00, 118e_6, 1.10, no, 0x1F, 9e999, 'q']\nsecond: *a\n").unwrap();
        let fields = root.fields(&["first", "second"]).unwrap();
        for key in ["first", "second"] {
            let expected = ["001", "100", "118e00", "118e_6", "1.10", "no", "0x1F", "9e999", "q"];
            assert_eq!(fields.list(key, Node::string).unwrap(), expected);
        }
        let message = root.fields(&["first", "seconds"]).err().unwrap().to_string();
        assert!(message.starts_with("c.yaml: line 3: unknown key `second`; did you mean `seconds`?"), "{message}");
    }

    #[test]
    fn deep_nesting_and_alias_bombs_are_refused() {
        let mut bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n".to_owned();
        bomb.extend((1..12).map(|n| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 10].join(", "))));
        for text in [bomb, "[".repeat(100) + &"]".repeat(100)] {
            let message = parsed(&text).unwrap_err().to_string();
            assert!(message.contains("a config may have 32 levels of nesting"), "{message}");
        }
    }
}
