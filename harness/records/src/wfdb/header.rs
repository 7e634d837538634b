//! The `.hea` file.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use qrsbench_api::Hertz;

use super::formats::Format;
use crate::error::excerpt;
use crate::{Error, Result, files, limits, text};

const DEFAULT_RATE: Hertz = Hertz(250.0);
const DEFAULT_GAIN: f64 = 200.0;
const DEFAULT_UNIT: &str = "mV";
const MAX_SAMPLES_PER_FRAME: usize = 100_000;

/// What a `.hea` file says.
#[derive(Debug, Clone, PartialEq)]
pub struct Header {
    /// Frames a second. A signal with several samples a frame is that many times faster.
    pub frame_rate: Hertz,
    /// `None` if the length follows from the signal files.
    pub frames: Option<usize>,
    /// Empty in a multi-segment header.
    pub signals: Vec<SignalSpec>,
    /// Empty unless the record is a chain of other records.
    pub segments: Vec<Segment>,
    /// Without their `#`.
    pub comments: Vec<String>,
}

/// One signal's line in a header.
#[derive(Debug, Clone, PartialEq)]
pub struct SignalSpec {
    /// The signal file, beside the header.
    pub file: String,
    /// How its samples are packed.
    pub format: Format,
    /// 1, unless the signal is faster than the frame rate.
    pub samples_per_frame: usize,
    /// Frames by which the signal comes late in its file.
    pub skew: usize,
    /// The bytes before the first sample in the file.
    pub byte_offset: u64,
    /// Stored units per physical unit.
    pub gain: f64,
    /// The stored value of a physical 0.
    pub baseline: i64,
    /// The physical unit.
    pub unit: String,
    /// The first stored value, from which format 8 counts its differences.
    pub initial_value: i32,
    /// The sum of the stored values, in 16 bits.
    pub checksum: Option<i64>,
    /// Such as `MLII`.
    pub name: String,
}

/// One part of a multi-segment record.
#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    /// `~` for a gap.
    pub name: String,
    /// Its length.
    pub frames: usize,
}

/// What is wrong with one line of a header.
#[derive(Debug, thiserror::Error)]
enum LineFault {
    #[error("`{field}` is not a valid {what}; correct the header")]
    Invalid { field: String, what: &'static str },
    #[error("the signal count is missing; is this a WFDB header?")]
    NoSignalCount,
    #[error("{0} Hz is not a usable sampling rate; correct the header")]
    UnusableRate(f64),
    #[error("the signal's format is missing; correct the header")]
    NoFormat,
    #[error(
        "signal format {0} does not exist; the formats are 8, 16, 24, 32, 61, 80, 160, 212, 310, 311, 508, 516 and 524"
    )]
    UnknownFormat(u32),
    #[error("{0} samples per frame is over the limit of {MAX_SAMPLES_PER_FRAME}")]
    FrameTooLong(usize),
    #[error("`{0}` lies outside the record's folder; put the file beside the header")]
    OutsideFolder(String),
}

type Parsed<T> = std::result::Result<T, LineFault>;

impl Header {
    /// Reads the header at `path`.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &files::read(path, limits::HEADER_BYTES)?)
    }

    /// Reads the content of the header at `path`.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let content = text::decode(path, bytes)?;
        let lines = || (1..).zip(content.lines().map(str::trim));
        let comments = lines().filter_map(|(_, line)| Some(line.strip_prefix('#')?.trim().to_owned())).collect();
        let mut lines = lines().filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
        let Some((number, line)) = lines.next() else {
            return Err(Error::new(path, "is empty; a WFDB header starts with the record's name and signal count"));
        };
        let at = |number| move |problem| Error::at_line(path, number, problem);
        let folder = folder_in_name(line, lines.peek().map_or("", |(_, next)| next));
        let (mut header, signals, segments) = parse_record_line(&line[folder.len()..]).map_err(at(number))?;
        limits::check(path, "signals", signals, limits::LEADS)?;
        limits::check(path, "segments", segments.unwrap_or(0), limits::SEGMENTS)?;

        let (expected, what) = segments.map_or((signals, "signals"), |segments| (segments, "segments"));
        for index in 0..expected {
            let Some((number, line)) = lines.next() else {
                let problem =
                    format!("states that it has {expected} {what} but describes {index}; the file may be cut short");
                return Err(Error::new(path, problem));
            };
            let line = line.strip_prefix(folder).unwrap_or(line);
            match segments {
                Some(_) => header.segments.push(parse_segment_line(line).map_err(at(number))?),
                None => header.signals.push(parse_signal_line(line, index).map_err(at(number))?),
            }
        }
        Ok(Self { comments, ..header })
    }

    /// The files that the header at `path` names: signal files, or the headers of segments.
    pub fn named_files(&self, path: &Path) -> Vec<PathBuf> {
        let signals = self.signals.iter().map(|signal| signal.file.clone());
        let segments = self.segments.iter().map(|segment| format!("{}.hea", segment.name));
        let mut names: Vec<String> = signals.chain(segments).filter(|name| !name.starts_with('~')).collect();
        names.dedup();
        names.iter().map(|name| path.with_file_name(name)).collect()
    }
}

fn number<T: FromStr>(field: &str, what: &'static str) -> Parsed<T> {
    field.parse().map_err(|_| LineFault::Invalid { field: excerpt(field), what })
}

/// The folders that some writers leave before the record's name and its files' names. They are where the record was
/// written to, and not where its files are from the header.
fn folder_in_name<'a>(record_line: &'a str, next_line: &str) -> &'a str {
    let name = first_field(record_line).0;
    let Some(end) = name.rfind(['/', '\\']) else { return "" };
    // `name/3` also gives a number of segments, but a segment's name has no ending as a signal file's does.
    let is_count = name[end + 1..].bytes().all(|byte| byte.is_ascii_digit());
    if is_count && !first_field(next_line).0.contains('.') { "" } else { &name[..=end] }
}

/// `name[/segments] signals [rate[/counter[(base)]] [frames [time [date]]]]`. The time and date are of no use here,
/// and come in too many spellings to be worth refusing a record for.
fn parse_record_line(line: &str) -> Parsed<(Header, usize, Option<usize>)> {
    let mut fields = line.split_whitespace().take_while(|field| !field.starts_with('#'));
    let segments = fields.next().and_then(|name| name.split_once('/')).map(|(_, count)| number(count, "segment count"));
    let signals = number(fields.next().ok_or(LineFault::NoSignalCount)?, "signal count")?;
    let rate =
        fields.next().map(|field| number::<f64>(field.split(['/', '(']).next().unwrap_or(field), "sampling rate"));
    let frame_rate = match rate.transpose()? {
        None | Some(0.0) => DEFAULT_RATE,
        Some(rate) if (1e-6..1e9).contains(&rate) => Hertz(rate),
        Some(rate) => return Err(LineFault::UnusableRate(rate)),
    };
    let frames = fields.next().map(|field| number(field, "length")).transpose()?.filter(|&frames| frames > 0);
    let header = Header { frame_rate, frames, signals: Vec::new(), segments: Vec::new(), comments: Vec::new() };
    Ok((header, signals, segments.transpose()?))
}

fn parse_segment_line(line: &str) -> Parsed<Segment> {
    let mut fields = line.split_whitespace();
    let name = inside_folder(fields.next().unwrap_or_default())?;
    Ok(Segment { name, frames: number(fields.next().unwrap_or_default(), "segment length")? })
}

/// `file format[xN][:skew][+offset] [gain[(baseline)][/unit] [bits [zero [first [checksum [block [name]]]]]]]`
fn parse_signal_line(line: &str, index: usize) -> Parsed<SignalSpec> {
    let (file, rest) = first_field(line);
    let file = inside_folder(file)?;
    let (storage, rest) = first_field(rest);
    let (format, samples_per_frame) = parse_storage(storage)?;
    let (calibration, mut rest) = first_field(rest);
    let (gain, baseline, unit) = parse_calibration(calibration)?;

    // Writers leave out numeric fields from the right, some of them even when a name follows.
    let mut numbers = [None; 5];
    for slot in &mut numbers {
        let (field, after) = first_field(rest);
        let Ok(value) = field.parse::<i64>() else { break };
        (*slot, rest) = (Some(value), after);
    }
    let [_bits, zero, first, checksum, _block] = numbers;
    let zero = zero.unwrap_or(0);
    Ok(SignalSpec {
        file,
        format,
        samples_per_frame,
        skew: modifier(storage, ':', "skew")?,
        byte_offset: modifier(storage, '+', "byte offset")? as u64,
        gain,
        baseline: baseline.unwrap_or(zero),
        unit: unit.to_owned(),
        initial_value: first.unwrap_or(zero) as i32,
        checksum,
        name: if rest.is_empty() { format!("signal {index}") } else { rest.to_owned() },
    })
}

/// The text up to the first space, and what follows the spaces.
fn first_field(text: &str) -> (&str, &str) {
    let (field, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (field, rest.trim_start())
}

/// The format and the samples in a frame, from `format[xN][:skew][+offset]`.
fn parse_storage(storage: &str) -> Parsed<(Format, usize)> {
    if storage.is_empty() {
        return Err(LineFault::NoFormat);
    }
    let code = number(up_to_modifier(storage), "format")?;
    let format = Format::from_code(code).ok_or(LineFault::UnknownFormat(code))?;
    let samples_per_frame = modifier(storage, 'x', "number of samples per frame")?.max(1);
    if samples_per_frame > MAX_SAMPLES_PER_FRAME {
        return Err(LineFault::FrameTooLong(samples_per_frame));
    }
    Ok((format, samples_per_frame))
}

/// The number after `mark` in a signal's storage field, or 0.
fn modifier(storage: &str, mark: char, what: &'static str) -> Parsed<usize> {
    match storage.split_once(mark) {
        Some((_, after)) => number(up_to_modifier(after), what),
        None => Ok(0),
    }
}

fn up_to_modifier(text: &str) -> &str {
    text.split(['x', ':', '+']).next().unwrap_or(text)
}

/// The parts of `gain[(baseline)][/unit]`.
fn parse_calibration(field: &str) -> Parsed<(f64, Option<i64>, &str)> {
    if field.is_empty() {
        return Ok((DEFAULT_GAIN, None, DEFAULT_UNIT));
    }
    let (field, unit) = field.split_once('/').unwrap_or((field, DEFAULT_UNIT));
    let (gain, baseline) = field.split_once('(').unwrap_or((field, ""));
    let gain = match number::<f64>(gain, "gain")? {
        0.0 => DEFAULT_GAIN,
        gain if gain.is_normal() => gain,
        _ => return Err(LineFault::Invalid { field: excerpt(gain), what: "gain" }),
    };
    let baseline = if baseline.is_empty() { None } else { Some(number(baseline.trim_end_matches(')'), "baseline")?) };
    Ok((gain, baseline, unit))
}

fn inside_folder(name: &str) -> Parsed<String> {
    if files::stays_inside(name) { Ok(name.to_owned()) } else { Err(LineFault::OutsideFolder(excerpt(name))) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Header> {
        Header::parse(Path::new("r.hea"), text.as_bytes())
    }

    #[test]
    fn every_field_is_read_and_missing_ones_have_defaults() {
        let text = "# made up\r\nr 2 360/720(3) 10 9:5:0 0/0/0\r\na.dat 212x4:3+24 1e3(-5)/uV 12 7 1 2 0 lead one \r\nb.dat 16\r\n";
        let header = parse(text).unwrap();
        assert_eq!((header.frame_rate, header.frames, &header.comments[0][..]), (Hertz(360.0), Some(10), "made up"));
        let [a, b] = &header.signals[..] else { panic!() };
        assert_eq!((a.samples_per_frame, a.skew, a.byte_offset, a.gain, a.baseline), (4, 3, 24, 1000.0, -5));
        assert_eq!((&a.unit[..], &a.name[..], a.checksum), ("uV", "lead one", Some(2)));
        assert_eq!((b.gain, b.baseline, &b.unit[..], b.checksum), (200.0, 0, "mV", None));
        assert_eq!(parse("r 0").unwrap().frame_rate, Hertz(250.0));
    }

    #[test]
    fn a_path_in_the_records_name_is_left_out() {
        for folder in ["medians/", "/home/user/out/", "C:\\out\\", "../a/"] {
            let header = parse(&format!("{folder}100 1 360\n{folder}100.dat 16\n")).unwrap();
            assert_eq!((&header.signals[0].file[..], header.segments.len()), ("100.dat", 0));
        }
        assert_eq!(parse("r/2 1 360\na 5\nb 5\n").unwrap().segments.len(), 2);
    }

    #[test]
    fn faults_name_the_line() {
        let message = |text| parse(text).unwrap_err().to_string();
        assert!(message("r 1\n\nr.dat 17").starts_with("r.hea: line 3: signal format 17"));
        assert!(message("r 2\nr.dat 16").contains("states that it has 2 signals but describes 1"));
        assert!(message("r 1\n../r.dat 16").contains("outside the record's folder"));
        assert!(message("r 4000000000").contains("over the limit"));
    }
}
