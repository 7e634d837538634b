//! The `.hea` file.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use qrsbench_api::Hertz;

use super::Format;
use crate::error::excerpt;
use crate::{Error, Result, files, limits, text};

const DEFAULT_RATE: Hertz = Hertz(250.0);
const DEFAULT_GAIN: f64 = 200.0;
const MOST_SAMPLES_PER_FRAME: usize = 100_000;

#[derive(Debug, Clone, PartialEq)]
pub struct Header {
    /// Frames a second. A signal with several samples a frame is that many times faster.
    pub frame_rate: Hertz,
    /// `None` if the length follows from the signal files.
    pub frames: Option<usize>,
    /// Empty in a multi-segment header.
    pub signals: Vec<SignalSpec>,
    pub segments: Vec<Segment>,
    pub comments: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SignalSpec {
    pub file: String,
    pub format: Format,
    pub samples_per_frame: usize,
    /// Frames by which the signal comes late in its file.
    pub skew: usize,
    pub byte_offset: u64,
    /// Stored units per physical unit.
    pub gain: f64,
    pub baseline: i64,
    pub unit: String,
    pub initial_value: i32,
    pub checksum: Option<i64>,
    pub name: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    /// `~` for a gap.
    pub name: String,
    pub frames: usize,
}

type Parsed<T> = std::result::Result<T, String>;

impl Header {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &files::read(path, limits::HEADER_BYTES)?)
    }

    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let content = text::decode(path, bytes)?;
        let lines = || (1..).zip(content.lines().map(str::trim));
        let comments = lines().filter_map(|(_, line)| Some(line.strip_prefix('#')?.trim().to_owned())).collect();
        let mut lines = lines().filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let Some((number, line)) = lines.next() else {
            return Err(Error::new(path, "is empty; a WFDB header starts with the record's name and signal count"));
        };
        let at = |number| move |problem| Error::at_line(path, number, problem);
        let (mut header, signals, segments) = parse_record_line(line).map_err(at(number))?;
        limits::check(path, "signals", signals, limits::LEADS)?;
        limits::check(path, "segments", segments.unwrap_or(0), limits::SEGMENTS)?;

        let (expected, what) = segments.map_or((signals, "signals"), |segments| (segments, "segments"));
        for index in 0..expected {
            let Some((number, line)) = lines.next() else {
                let problem = format!("announces {expected} {what} but describes {index}; the file may be cut short");
                return Err(Error::new(path, problem));
            };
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

fn number<T: FromStr>(field: &str, what: &str) -> Parsed<T> {
    field.parse().map_err(|_| format!("`{}` is not a valid {what}; correct the header", excerpt(field)))
}

/// `name[/segments] signals [rate[/counter[(base)]] [frames [time [date]]]]`. The time and date are of no use here,
/// and come in too many spellings to be worth refusing a record for.
fn parse_record_line(line: &str) -> Parsed<(Header, usize, Option<usize>)> {
    let mut fields = line.split_whitespace().take_while(|field| !field.starts_with('#'));
    let segments = fields.next().and_then(|name| name.split_once('/')).map(|(_, count)| number(count, "segment count"));
    let signals = number(fields.next().ok_or("the signal count is missing; is this a WFDB header?")?, "signal count")?;
    let rate =
        fields.next().map(|field| number::<f64>(field.split(['/', '(']).next().unwrap_or(field), "sampling rate"));
    let frame_rate = match rate.transpose()? {
        None | Some(0.0) => DEFAULT_RATE,
        Some(rate) if (1e-6..1e9).contains(&rate) => Hertz(rate),
        Some(rate) => return Err(format!("{rate} Hz is not a usable sampling rate; correct the header")),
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
    let mut rest = line;
    let mut next = || {
        let (field, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        rest = after.trim_start();
        Some(field).filter(|field| !field.is_empty())
    };
    let file = inside_folder(next().unwrap_or_default())?;
    let storage = next().ok_or("the signal's format is missing; correct the header")?;
    let modifier = |mark: char, what: &str| {
        let value = storage.split_once(mark).and_then(|(_, after)| after.split(['x', ':', '+']).next());
        value.map(|value| number::<usize>(value, what)).transpose()
    };
    let format = Format::from_code(number(storage.split(['x', ':', '+']).next().unwrap_or(storage), "format")?)?;
    let samples_per_frame = modifier('x', "number of samples a frame")?.unwrap_or(1).max(1);
    if samples_per_frame > MOST_SAMPLES_PER_FRAME {
        return Err(format!("{samples_per_frame} samples a frame is over the limit of {MOST_SAMPLES_PER_FRAME}"));
    }

    let calibration = next().unwrap_or("0");
    let (calibration, unit) = calibration.split_once('/').unwrap_or((calibration, "mV"));
    let (gain, baseline) = calibration.split_once('(').unwrap_or((calibration, ""));
    let gain = match number::<f64>(gain, "gain")? {
        0.0 => DEFAULT_GAIN,
        gain if gain.is_normal() => gain,
        _ => return Err(format!("`{}` is not a valid gain; correct the header", excerpt(gain))),
    };

    // Writers leave out numeric fields from the right, some of them even when a name follows.
    let mut numbers = [None; 5];
    for slot in &mut numbers {
        let (field, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let Ok(value) = field.parse::<i64>() else { break };
        (*slot, rest) = (Some(value), after.trim_start());
    }
    let [_bits, zero, first, checksum, _block] = numbers;
    let zero = zero.unwrap_or(0);
    Ok(SignalSpec {
        file,
        format,
        samples_per_frame,
        skew: modifier(':', "skew")?.unwrap_or(0),
        byte_offset: modifier('+', "byte offset")?.unwrap_or(0) as u64,
        gain,
        baseline: if baseline.is_empty() { zero } else { number(baseline.trim_end_matches(')'), "baseline")? },
        unit: unit.to_owned(),
        initial_value: first.unwrap_or(zero) as i32,
        checksum,
        name: if rest.is_empty() { format!("signal {index}") } else { rest.to_owned() },
    })
}

fn inside_folder(name: &str) -> Parsed<String> {
    if files::stays_inside(name) {
        Ok(name.to_owned())
    } else {
        Err(format!("`{}` lies outside the record's folder; put the file beside the header", excerpt(name)))
    }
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
    fn faults_name_the_line() {
        let message = |text| parse(text).unwrap_err().to_string();
        assert!(message("r 1\n\nr.dat 17").starts_with("r.hea: line 3: signal format 17"));
        assert!(message("r 2\nr.dat 16").contains("announces 2 signals but describes 1"));
        assert!(message("r 1\n../r.dat 16").contains("outside the record's folder"));
        assert!(message("r 4000000000").contains("over the limit"));
    }
}
