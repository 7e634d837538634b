//! Reading marks from a file of any format.

use std::path::Path;

use qrsbench_api::Hertz;
use qrsbench_api::front::option_with;

use crate::content::{Content, Kind};
use crate::edf::Edf;
use crate::marks::{bracketed_waves, early_marks_note};
use crate::options::IndexBase;
use crate::table::marks_in;
use crate::table_files::{self, Numbers};
use crate::text::{self, Chunks, Purpose};
use crate::wfdb::{Annotation, AnnotationFile};
use crate::{Mark, Marks, Result, files, limits};

impl Marks {
    /// Reads a WFDB annotation file, a table, an array or an EDF+ file onto the time axis of a lead sampled at `fs`.
    /// A WFDB file that states no resolution of its own counts at `annotation_rate`.
    pub fn read(path: &Path, annotation_rate: Hertz, fs: Hertz) -> Result<Self> {
        Self::read_counting_from(path, annotation_rate, fs, None)
    }

    /// As [`Marks::read`], where sample numbers in a table or an array count from `base`. By default they count from
    /// 1 in a MATLAB file, and from 0 in any other.
    pub fn read_counting_from(path: &Path, annotation_rate: Hertz, fs: Hertz, base: Option<IndexBase>) -> Result<Self> {
        let (mut marks, warnings) = Self::read_with_warnings(path, annotation_rate, fs, base)?;
        marks.notes.extend(warnings);
        Ok(marks)
    }

    /// As [`Marks::read_counting_from`], with what casts doubt on the marks kept apart from the notes.
    #[doc(hidden)]
    pub fn read_with_warnings(
        path: &Path,
        annotation_rate: Hertz,
        fs: Hertz,
        base: Option<IndexBase>,
    ) -> Result<(Self, Vec<String>)> {
        let content = Content::open(path, limits::ANNOTATION_BYTES)?;
        let mut warnings = Vec::new();
        let (marks, file) = match content.kind() {
            Kind::Edf => return Ok((Edf::open(content)?.marks(fs)?, warnings)),
            Kind::Other if !text::has_table_extension(path) => {
                let (bytes, file) = content.read_all()?;
                if text::is_plain_text(&bytes) {
                    let lines = Chunks::of_text(text::decode(path, &bytes)?.into_owned());
                    let table = text::read_table(path, lines, None, Purpose::Marks)?;
                    (from_numbers(path, Numbers::Table(table), fs, base, &mut warnings)?, file)
                } else {
                    (from_wfdb(path, &bytes, annotation_rate, fs)?, file)
                }
            }
            _ => {
                let (numbers, file) = table_files::read(content, None, Purpose::Marks)?;
                (from_numbers(path, numbers, fs, base, &mut warnings)?, file)
            }
        };
        Ok((Self { file: Some(file), ..marks }, warnings))
    }

    /// Where each rhythm begins, with its label, such as `AFIB`. Only WFDB's files have such labels.
    #[doc(hidden)]
    pub fn rhythms(&self) -> Vec<(usize, String)> {
        let changes: Vec<&Mark> = self.marks.iter().filter(|mark| mark.symbol == '+').collect();
        let read = |path: &Path| AnnotationFile::parse(path, &files::read(path, limits::ANNOTATION_BYTES)?);
        let file = self.file.as_ref().filter(|_| !changes.is_empty()).and_then(|file| read(&file.path).ok());
        let mut annotations = file.map(|file| file.annotations).unwrap_or_default();
        annotations.retain(|annotation| annotation.symbol() == '+');
        annotations.sort_by_key(|annotation| annotation.sample);
        let labelled = |(mark, annotation): (&Mark, Annotation)| {
            let text = String::from_utf8_lossy(&annotation.aux);
            Some((mark.sample, text.strip_prefix('(')?.trim_end_matches(['\0', ' ']).to_owned()))
        };
        changes.into_iter().zip(annotations).filter_map(labelled).collect()
    }
}

fn from_numbers(
    path: &Path,
    numbers: Numbers,
    fs: Hertz,
    base: Option<IndexBase>,
    warnings: &mut Vec<String>,
) -> Result<Marks> {
    let (table, counts_from_one) = match numbers {
        Numbers::Table(table) => (table, false),
        Numbers::Arrays(variables) => {
            let counts_from_one = variables.counts_from_one;
            (variables.into_marks_table(path)?, counts_from_one)
        }
    };
    let usual_base = if counts_from_one { IndexBase::One } else { IndexBase::Zero };
    let mut marks = marks_in(path, table, fs, base.unwrap_or(usual_base), warnings)?;
    if counts_from_one && base.is_none() {
        let other = option_with("index_base", "0");
        marks.notes.push(format!(
            "sample numbers count from 1, as in MATLAB; to change that, give {other} (`index_base` in a config)"
        ));
    }
    Ok(marks)
}

fn from_wfdb(path: &Path, bytes: &[u8], annotation_rate: Hertz, fs: Hertz) -> Result<Marks> {
    let (file, early_marks) = AnnotationFile::parse_counting_early(path, bytes)?;
    let scale = fs.0 / file.resolution.unwrap_or(annotation_rate).0;
    let mark = |annotation: &Annotation| Mark {
        sample: (annotation.sample as f64 * scale).round() as usize,
        symbol: annotation.symbol(),
    };
    let mut marks: Vec<Mark> = file.annotations.iter().map(mark).collect();
    let waves = bracketed_waves(&marks);
    let mut notes: Vec<String> = early_marks_note(early_marks).into_iter().collect();
    if !marks.is_sorted_by_key(|mark| mark.sample) {
        marks.sort_by_key(|mark| mark.sample);
        notes.push("the marks were not in time order, and have been sorted".to_owned());
    }
    Ok(Marks { marks, waves, notes, file: None })
}
