use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result, bail, ensure};

/// A detector and its settings: `name` or `name[key=value,...]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spec {
    pub name: String,
    pub settings: Vec<(String, String)>,
}

impl Spec {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), settings: Vec::new() }
    }

    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        ensure!(
            self.settings.iter().all(|setting| setting.0 != key),
            "`{key}` is set twice for `{}`; keep one",
            self.name
        );
        self.settings.push((key.to_owned(), value.to_owned()));
        Ok(())
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || format!("`{text}` is not a detector; write name or name[key=value,key=value]");
        let (name, settings) = match text.trim().split_once('[') {
            None => (text, ""),
            Some((name, rest)) => (name, rest.strip_suffix(']').ok_or_else(|| Error::msg(malformed()))?),
        };
        ensure!(!name.trim().is_empty(), malformed());
        let mut spec = Self::named(name.trim());
        // A value may itself be a list.
        let mut depth = 0;
        let ends_setting = |c: char| {
            depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
            c == ',' && depth == 0
        };
        for setting in settings.split(ends_setting).filter(|setting| !setting.trim().is_empty()) {
            let Some((key, value)) = setting.split_once('=') else { bail!(malformed()) };
            spec.set(key.trim(), value.trim())?;
        }
        Ok(spec)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings: Vec<String> = self.settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
        if settings.is_empty() { f.write_str(&self.name) } else { write!(f, "{}[{}]", self.name, settings.join(",")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn specs_print_as_they_parse() {
        let spec: Spec = " mine [ band = [5,15], preset=paper ]".parse().unwrap();
        assert_eq!(spec.to_string(), "mine[band=[5,15],preset=paper]");
        for bad in ["", "a[b]", "a[b=1", "a[b=1,b=2]"] {
            assert!(bad.parse::<Spec>().is_err(), "{bad}");
        }
    }
}
