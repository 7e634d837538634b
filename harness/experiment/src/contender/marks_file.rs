//! Reading the marks that a program has written into a file.

use std::path::Path;

use qrsbench_api::{Hertz, Point};
use qrsbench_records::{IndexBase, Marks, Result, files, limits};

use super::answer::Returned;
use crate::wiring::{MarkUnit, Wiring};

/// A plain list of numbers is taken as it is. Any other file is read as marks that count at the wiring's rate.
pub fn read(path: &Path, wiring: &Wiring, fs: Hertz) -> Result<Returned> {
    let bytes = files::read(path, limits::ANNOTATION_BYTES)?;
    let text = std::str::from_utf8(&bytes).unwrap_or("no text");
    // If the config has said what the numbers are, a heading need not.
    let below_heading = text.split_once('\n').filter(|_| wiring.unit != MarkUnit::Samples).map(|(_, rest)| rest);
    if let Some(beats) = plain_list(text).or_else(|| plain_list(below_heading?)) {
        return Ok(Returned { beats, ..Returned::default() });
    }
    let base = wiring.index_base.map(|base| if base == 0 { IndexBase::Zero } else { IndexBase::One });
    let marks = Marks::read_counting_from(path, wiring.rate(fs), wiring.rate(fs), base)?;
    let column = |point: Point| marks.waves.iter().map(|waves| waves[point].map(|sample| sample as f64)).collect();
    let others = Point::ALL.into_iter().filter(|&point| point != Point::R);
    Ok(Returned {
        beats: marks.detections().into_iter().map(|sample| Some(sample as f64)).collect(),
        waves: (!marks.waves.is_empty())
            .then(|| others.map(|point| (point.name().to_owned(), column(point))).collect()),
        are_samples: true,
        ..Returned::default()
    })
}

/// The numbers of one column or of one row. R and NumPy print a row over several lines, with brackets.
fn plain_list(text: &str) -> Option<Vec<Option<f64>>> {
    let is_printed_row = text.trim_start().starts_with('[');
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let mut numbers = Vec::new();
    for line in &lines {
        // R starts each line with the place of its first value.
        let values = line.split_once("] ").filter(|(_, rest)| is_printed_row && !rest.trim().is_empty());
        let words = values.map_or(*line, |(_, rest)| rest).split([' ', '\t', ',', ';', '[', ']']);
        let before = numbers.len();
        for word in words.filter(|word| !word.is_empty()) {
            numbers.push(Some(word.parse::<f64>().ok()?).filter(|number| number.is_finite()));
        }
        if numbers.len() > before + 1 && lines.len() > 1 && !is_printed_row {
            return None;
        }
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_or_a_row_is_a_plain_list_and_a_table_is_not() {
        for text in [
            "5\r\n7.5\r\n9\r\n",
            "5, 7.5, 9",
            "[5, 7.5, 9]\n",
            " [1] 5 7.5\n [3] 9\n",
            "[5.  7.5\n 9. ]",
            "5e0\n7.5\n9",
        ] {
            assert_eq!(plain_list(text), Some(vec![Some(5.0), Some(7.5), Some(9.0)]), "{text}");
        }
        assert_eq!(
            [plain_list("1,5\n2,7\n"), plain_list("sample\n5\n"), plain_list("")],
            [None, None, Some(Vec::new())]
        );
    }
}
