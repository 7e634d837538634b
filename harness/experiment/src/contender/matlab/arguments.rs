//! The arguments of a call, as MATLAB source.

use anyhow::{Result, bail};
use qrsbench_api::Hertz;
use serde_json::Value;

use crate::spec::{Spec, setting_as_json};

/// A cell array of the arguments, in which the variable `signal` holds the samples.
pub fn cell_array(args: Option<&[Value]>, spec: &Spec, fs: Hertz) -> String {
    let usual: Vec<Value> = ["signal", "fs"]
        .into_iter()
        .chain(spec.settings.iter().map(|(key, _)| key.as_str()))
        .map(Value::from)
        .collect();
    let named = |word: &str| match word {
        "signal" => Some(word.to_owned()),
        "fs" => Some(fs.0.to_string()),
        _ => Some(source(&setting_as_json(spec.get(word)?), &|_| None)),
    };
    format!("{{{}}}", joined(args.unwrap_or(&usual), &named, ", "))
}

/// Refuses a parameter that the function would not get, so that a sweep over it cannot pass for a finding.
pub fn check(args: &[Value], spec: &Spec) -> Result<()> {
    fn names(value: &Value, key: &str) -> bool {
        match value {
            Value::Array(items) => items.iter().any(|item| names(item, key)),
            Value::Object(fields) => fields.values().any(|item| names(item, key)),
            _ => value == key,
        }
    }
    let mut needed = ["signal"].into_iter().chain(spec.settings.iter().map(|(key, _)| key.as_str()));
    match needed.find(|key| !args.iter().any(|value| names(value, key))) {
        Some(key) => bail!("the function does not get `{key}`; put that word into `args`, where its value belongs"),
        None => Ok(()),
    }
}

type Named<'a> = &'a dyn Fn(&str) -> Option<String>;

fn joined(values: &[Value], named: Named<'_>, separator: &str) -> String {
    values.iter().map(|value| source(value, named)).collect::<Vec<_>>().join(separator)
}

/// `named` gives the source for a word that stands for a value.
fn source(value: &Value, named: Named<'_>) -> String {
    let is_number = |value: &Value| value.is_number() || value == "fs";
    let is_row = |value: &Value| value.as_array().is_some_and(|items| items.iter().all(is_number));
    match value {
        Value::Null => "[]".to_owned(),
        Value::Bool(_) | Value::Number(_) => value.to_string(),
        Value::String(word) => named(word).unwrap_or_else(|| text(word)),
        Value::Array(items) if is_row(value) => format!("[{}]", joined(items, named, ", ")),
        Value::Array(rows) if rows.iter().all(is_row) => format!("[{}]", joined(rows, named, "; ")),
        Value::Array(items) => format!("{{{}}}", joined(items, named, ", ")),
        Value::Object(fields) => {
            // The braces keep a cell array from making an array of structures.
            let field = |(name, value): (&String, &Value)| format!("{}, {{{}}}", text(name), source(value, named));
            format!("struct({})", fields.iter().map(field).collect::<Vec<_>>().join(", "))
        }
    }
}

/// Any text as a character array. It never becomes code.
pub fn text(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii() && !c.is_control() && c != '"') {
        return format!("'{}'", text.replace('\'', "''"));
    }
    format!("native2unicode(uint8({:?}), 'UTF-8')", text.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_stand_for_their_values_at_any_depth_and_other_text_stays_text() {
        let spec: Spec = "mine[band=[5,15],mode=fs]".parse().unwrap();
        assert_eq!(cell_array(None, &spec, Hertz(360.0)), "{signal, 360, [5, 15], 'fs'}");
        let args = serde_json::json!(["signal", {"data": {"rate": "fs", "band": "band"}}, "it's", "é"]);
        assert_eq!(
            cell_array(args.as_array().map(Vec::as_slice), &spec, Hertz(250.0)),
            "{signal, struct('data', {struct('band', {[5, 15]}, 'rate', {250})}), 'it''s', native2unicode(uint8([195, 169]), 'UTF-8')}"
        );
        assert!(check(args.as_array().unwrap(), &spec).unwrap_err().to_string().contains("`mode`"));
    }
}
