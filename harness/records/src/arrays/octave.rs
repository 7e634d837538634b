//! The text that Octave's `save` writes by default, whatever the file is called.
//!
//! ```text
//! # name: ecg
//! # type: matrix
//! # rows: 2500
//! # columns: 1
//!  -0.072
//! ```
//!
//! The members of a structure or a cell array follow it in the same form.

use std::path::Path;

use super::variables::{Variables, element_count};
use crate::error::excerpt;
use crate::{Error, Result, files, limits, text};

const NAME_LINE: &str = "\n# name: ";
const NUMBER_TYPES: [&str; 3] = ["matrix", "scalar", "bool"];
const UNREAD_TYPES: [&str; 4] = ["complex", "sparse", "diagonal", "permutation"];

pub(crate) fn read_octave(path: &Path, bytes: &[u8]) -> Result<Variables> {
    let text = format!("\n{}", text::decode(path, bytes)?);
    let mut variables = Variables { counts_from_one: files::inner_extension(path) == "mat", ..Variables::default() };
    let mut name = "";
    for variable in text.split(NAME_LINE).skip(1).take(limits::ARRAYS) {
        let (own_name, content) = variable.split_once('\n').unwrap_or((variable, ""));
        if own_name != "<cell-element>" {
            name = own_name;
        }
        if add_variable(&mut variables, name, content, text.len()).is_none() {
            let problem = format!("is Octave's text, in which `{}` is damaged or cut short", excerpt(name));
            return Err(Error::new(path, format!("{problem}; save it again with `save -v7`")));
        }
    }
    Ok(variables)
}

fn add_variable(variables: &mut Variables, name: &str, content: &str, file_len: usize) -> Option<()> {
    let property = |key: &str| content.lines().take(4).find_map(|line| line.strip_prefix("# ")?.strip_prefix(key));
    let size = |key: &str| property(key)?.trim().parse::<usize>().ok();
    let kind: Vec<&str> = property("type:")?.split([' ', '_']).collect();
    let is_any = |words: &[&str]| kind.iter().any(|word| words.contains(word));
    let lines = content.lines().filter(|line| !line.starts_with('#') && !line.is_empty());
    let mut words = lines.clone().flat_map(str::split_whitespace);

    if is_any(&["struct", "cell", "null"]) {
        return Some(());
    }
    if is_any(&["string"]) {
        lines.for_each(|line| variables.add_text(name, line));
    } else if is_any(&["range"]) {
        let [first, last, step] = [number(words.next()?)?, number(words.next()?)?, number(words.next()?)?];
        let count = (((last - first) / step + 1e-9).floor() + 1.0) as usize;
        // Three numbers stand for a whole range. One that is longer than the file belongs to no signal in it.
        if count <= file_len {
            variables.add_array(name, &[count], (0..count).map(|index| first + index as f64 * step));
        }
    } else if is_any(&NUMBER_TYPES) && !is_any(&UNREAD_TYPES) {
        let dimensions: Vec<usize> = match (size("ndims:"), size("rows:"), size("columns:")) {
            (Some(count), ..) => words.by_ref().take(count).map(|side| side.parse().ok()).collect::<Option<_>>()?,
            // Such a matrix is written a row at a time, so it is the column that changes fastest.
            (None, Some(rows), Some(columns)) => vec![columns, rows],
            _ => vec![1],
        };
        let values: Vec<f64> = words.map(number).collect::<Option<_>>()?;
        if element_count(&dimensions)? != values.len() {
            return None;
        }
        variables.add_array(name, &dimensions, values.into_iter());
    } else {
        variables.skip(name, "is not a plain matrix of real numbers");
    }
    Some(())
}

fn number(word: &str) -> Option<f64> {
    if word == "NA" { Some(f64::NAN) } else { word.parse().ok() }
}
