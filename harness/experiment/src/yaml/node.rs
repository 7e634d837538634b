//! Reading values from the tree, with errors that name their line.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Error, Result, anyhow, ensure};
use qrsbench_api::{ParamValue, suggestion};

use crate::error::ErrorKind;
use crate::spec::setting_as_json;

pub(super) const BACKSLASH_ADVICE: &str =
    r"in double quotes, YAML takes a backslash for an escape such as \n; write a path with / or in single quotes";

/// A value, and where it stands.
#[derive(Debug, Clone)]
pub struct Node {
    pub(super) file: Arc<Path>,
    /// Its line, counted from 1. It is 0 if the user has written no lines.
    pub line: u64,
    /// What stands there.
    pub value: Value,
}

/// What a [`Node`] holds.
#[derive(Debug, Clone)]
pub enum Value {
    /// Nothing, or `null`.
    Empty,
    /// A word, a number or a sentence, as it was typed.
    Text(String),
    /// A list.
    List(Vec<Node>),
    /// Keys with their values, in their order.
    Map(Vec<(Node, Node)>),
}

impl Node {
    /// An error at this node's line.
    pub fn error(&self, problem: impl Display) -> Error {
        let line = if self.line > 0 { format!("line {}: ", self.line) } else { String::new() };
        anyhow!("{}: {line}{problem:#}", self.file.display())
    }

    /// The same for an error that has a kind.
    pub(crate) fn locate(&self, error: Error) -> Error {
        ErrorKind::of(&error).error(self.error(error))
    }

    /// Where it stands, without all that it holds.
    pub(crate) fn place(&self) -> Self {
        Self { file: self.file.clone(), line: self.line, value: Value::Empty }
    }

    pub(crate) fn forget_lines(&mut self) {
        self.line = 0;
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(Self::forget_lines),
            Value::Map(entries) => {
                entries.iter_mut().flat_map(|(key, value)| [key, value]).for_each(Self::forget_lines)
            }
            Value::Empty | Value::Text(_) => {}
        }
    }

    /// The text of a single value.
    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) if !text.trim().is_empty() => Ok(text.trim()),
            Value::Text(_) | Value::Empty => Err(self.error("a value is missing here")),
            _ => Err(self.error("expected a single value here, not a list or keys")),
        }
    }

    /// Like [`Node::text`], as a `String`.
    pub fn string(&self) -> Result<String> {
        self.text().map(str::to_owned)
    }

    /// The text of a path. `"data\new"` is valid YAML, but it holds a line break and no backslash.
    pub(crate) fn path_text(&self) -> Result<String> {
        if let Value::Text(text) = &self.value {
            // A folded block ends in a line break.
            let is_escaped = |c: char| c.is_control() || ['\u{a0}', '\u{2028}', '\u{2029}'].contains(&c);
            let problem = || format!("the path {text:?} holds a control character; {BACKSLASH_ADVICE}");
            ensure!(!text.trim_end_matches('\n').contains(is_escaped), self.error(problem()));
        }
        self.string()
    }

    /// A path, taken from `folder`.
    pub(crate) fn path_from(&self, folder: &Path) -> Result<PathBuf> {
        Ok(folder.join(self.path_text()?))
    }

    /// As a user's program gets it.
    pub(crate) fn to_json(&self) -> Result<serde_json::Value> {
        match &self.value {
            Value::Empty => Ok(serde_json::Value::Null),
            Value::Text(text) => Ok(setting_as_json(text)),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Map(entries) => entries.iter().map(|(key, value)| Ok((key.string()?, value.to_json()?))).collect(),
        }
    }

    /// A single value, read as a detector's parameter of that type is.
    pub fn parse<T: ParamValue>(&self) -> Result<T> {
        let text = self.text()?;
        T::parse(text).ok_or_else(|| self.error(format!("`{text}` is not valid here; expected {}", T::allowed())))
    }

    /// A number within `range`.
    pub fn number<T: ParamValue>(&self, range: RangeInclusive<f64>) -> Result<T> {
        let value: T = self.parse()?;
        if value.number().is_some_and(|number| range.contains(&number)) {
            return Ok(value);
        }
        Err(self.error(format!(
            "{} is out of range; it must be from {} to {}",
            value.show(),
            range.start(),
            range.end()
        )))
    }

    /// Converts each item of a list; a single value counts as a list of one.
    pub fn each<T>(&self, convert: impl FnMut(&Node) -> Result<T>) -> Result<Vec<T>> {
        match &self.value {
            Value::List(items) if items.is_empty() => Err(self.error("this list is empty; fill it or remove its key")),
            Value::List(items) => items.iter().map(convert).collect(),
            _ => std::iter::once(self).map(convert).collect(),
        }
    }

    /// The keys of a map, all of which must be among `known`.
    pub fn fields(&self, known: &[&str]) -> Result<Fields<'_>> {
        let Value::Map(entries) = &self.value else {
            return Err(self.error(format!("expected `key: value` lines here, with keys from: {}", known.join(", "))));
        };
        for (key, _) in entries {
            if !known.contains(&key.text()?) {
                return Err(key.error(format!("unknown key `{}`; {}", key.text()?, suggestion(key.text()?, known))));
            }
        }
        Ok(Fields { node: self, entries, asked: RefCell::default() })
    }
}

/// The keys of a map. It remembers which of them were asked for.
pub struct Fields<'a> {
    node: &'a Node,
    entries: &'a [(Node, Node)],
    asked: RefCell<Vec<&'static str>>,
}

impl<'a> Fields<'a> {
    /// A key with no value counts as absent.
    pub fn get(&self, key: &'static str) -> Option<&'a Node> {
        self.asked.borrow_mut().push(key);
        let entry = self.entries.iter().find(|entry| entry.0.text().is_ok_and(|text| text == key))?;
        Some(&entry.1).filter(|node| !matches!(node.value, Value::Empty))
    }

    /// The value of a key that must be there.
    pub fn require(&self, key: &'static str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| self.node.error(format!("`{key}` is missing; add it")))
    }

    /// The converted value of a key, if it is there.
    pub fn optional<T>(&self, key: &'static str, convert: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(convert).transpose()
    }

    /// The items of a list; none if the key is absent or the list empty.
    pub fn list<T>(&self, key: &'static str, convert: impl FnMut(&Node) -> Result<T>) -> Result<Vec<T>> {
        match self.get(key) {
            None => Ok(Vec::new()),
            Some(Node { value: Value::List(items), .. }) => items.iter().map(convert).collect(),
            Some(node) => node.each(convert),
        }
    }

    /// Refuses the keys that nothing has asked for, as they would be silently without effect.
    pub fn refuse_unused(&self, context: &str) -> Result<()> {
        for (key, _) in self.entries {
            if !self.asked.borrow().contains(&key.text()?) {
                return Err(key.error(format!("`{}` has no effect {context}; remove it", key.text()?)));
            }
        }
        Ok(())
    }
}

/// Results are told apart by their labels alone, so no two may be the same.
pub fn ensure_distinct<'a>(labels: impl Iterator<Item = (String, &'a Node)>, what: &str, advice: &str) -> Result<()> {
    let mut seen = HashSet::new();
    for (label, node) in labels {
        ensure!(seen.insert(label.clone()), node.error(format!("{what} `{label}` is listed twice; {advice}")));
    }
    Ok(())
}
