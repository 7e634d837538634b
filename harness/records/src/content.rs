//! The bytes of a file or of standard input, unpacked if they come in gzip, and what kind of file they are.

use std::io::{self, Chain, Cursor, Read};
use std::path::Path;

use crate::files::{self, HashingReader, InputFile};
use crate::gzip::Unpacker;
use crate::unread::refuse_known_format;
use crate::{Error, Result, limits};

const GZIP_START: [u8; 3] = [0x1F, 0x8B, 8];
/// Enough to tell every kind of file by.
const PEEKED_BYTES: u64 = 1024;

/// The kinds of file that have a reader of their own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Edf,
    Matlab,
    Octave,
    Numpy,
    Wav,
    /// A spreadsheet, or several NumPy arrays.
    Zip,
    /// Text or WFDB annotations.
    Other,
}

/// A reader with the bytes that were looked at put back in front.
type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

fn peek<R: Read>(mut reader: R) -> io::Result<Peeked<R>> {
    let mut start = Vec::new();
    reader.by_ref().take(PEEKED_BYTES).read_to_end(&mut start)?;
    Ok(Cursor::new(start).chain(reader))
}

enum Stream<'a> {
    Plain(Peeked<HashingReader<'a>>),
    Packed(Box<Peeked<Unpacker<Peeked<HashingReader<'a>>>>>),
}

pub(crate) struct Content<'a> {
    pub path: &'a Path,
    stream: Stream<'a>,
    limit: u64,
    bytes_read: u64,
}

impl<'a> Content<'a> {
    /// Opens `path`, or standard input for `-`. Reading more than `limit` bytes from it is an error.
    pub fn open(path: &'a Path, mut limit: u64) -> Result<Self> {
        let file = if files::is_stdin(path) { HashingReader::stdin(path) } else { HashingReader::open(path)? };
        let len = file.len;
        let raw = peek(file).map_err(Error::reading(path))?;
        let stream = if raw.get_ref().0.get_ref().starts_with(&GZIP_START) {
            limit = limit.min(limits::unpacked_bytes(len));
            Stream::Packed(Box::new(peek(Unpacker::new(raw)).map_err(damaged_gzip(path))?))
        } else {
            Stream::Plain(raw)
        };
        let content = Self { path, stream, limit, bytes_read: 0 };
        let kind = content.kind();
        if kind == Kind::Other {
            refuse_known_format(path, content.start())?;
        }
        // An EDF file on disk is read a part at a time, however long it is.
        if kind != Kind::Edf {
            files::check_size(path, len, limit)?;
        }
        Ok(content)
    }

    pub fn start(&self) -> &[u8] {
        match &self.stream {
            Stream::Plain(stream) => stream.get_ref().0.get_ref(),
            Stream::Packed(stream) => stream.get_ref().0.get_ref(),
        }
    }

    /// Whether the same bytes can be had by opening the path again.
    pub fn is_on_disk(&self) -> bool {
        matches!(self.stream, Stream::Plain(_)) && !files::is_stdin(self.path)
    }

    /// Goes by the content, and by the name where the content has no mark of its own.
    pub fn kind(&self) -> Kind {
        let (start, extension) = (self.start(), files::inner_extension(self.path));
        let is_matlab_5 = matches!(start.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"));
        // Version 4 starts with five small integers.
        let is_matlab_4 = extension == "mat" && start.get(..20).is_some_and(|head| head[..4].contains(&0));
        if start.starts_with(b"\x93NUMPY") {
            Kind::Numpy
        } else if start.starts_with(b"PK\x03\x04") {
            Kind::Zip
        } else if is_matlab_5 || is_matlab_4 {
            Kind::Matlab
        } else if starts_as_octave_text(start) {
            Kind::Octave
        } else if start.get(8..12) == Some(b"WAVE") && matches!(&start[..4], b"RIFF" | b"RIFX" | b"RF64") {
            Kind::Wav
        } else if ["edf", "bdf", "rec"].contains(&extension.as_str()) || starts_as_edf(start) {
            Kind::Edf
        } else {
            Kind::Other
        }
    }

    /// Adds up to `count` bytes to `bytes`, and says whether the content has ended.
    pub fn read_more(&mut self, count: usize, bytes: &mut Vec<u8>) -> Result<bool> {
        let read = match &mut self.stream {
            Stream::Plain(stream) => stream.take(count as u64).read_to_end(bytes).map_err(Error::reading(self.path))?,
            Stream::Packed(stream) => stream.take(count as u64).read_to_end(bytes).map_err(damaged_gzip(self.path))?,
        };
        self.bytes_read += read as u64;
        if self.bytes_read > self.limit {
            return Err(limits::too_much_unpacked(self.path, self.limit));
        }
        Ok(read < count)
    }

    pub fn read_all(mut self) -> Result<(Vec<u8>, InputFile)> {
        let mut bytes = Vec::new();
        self.read_more(usize::try_from(self.limit + 1).unwrap_or(usize::MAX), &mut bytes)?;
        Ok((bytes, self.finish()?))
    }

    /// The file with its checksum, as it is stored.
    pub fn finish(self) -> Result<InputFile> {
        let raw = match self.stream {
            Stream::Plain(raw) => raw,
            Stream::Packed(stream) => stream.into_inner().1.into_inner(),
        };
        raw.into_inner().1.finish()
    }
}

fn damaged_gzip(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
    move |error| Error::new(path, format!("is a damaged or truncated gzip file ({error}); get the file again"))
}

/// 256 characters with no line end among them. Either they state the header's length rightly, or they have the version
/// and the date in their places.
fn starts_as_edf(start: &[u8]) -> bool {
    let Some(fixed) = start.get(..256).filter(|fixed| !fixed.contains(&b'\n')) else { return false };
    let has_version = fixed.starts_with(b"0       ") || fixed.starts_with(b"\xFFBIOSEMI");
    let number = |field: &[u8]| std::str::from_utf8(field).ok()?.trim().parse::<usize>().ok();
    let stated_len = number(&fixed[184..192]);
    let has_right_len = number(&fixed[252..]).is_some_and(|signals| stated_len == Some(256 * (signals + 1)));
    (has_version && fixed[170] == b'.' && fixed[173] == b'.') || (has_right_len && fixed[168].is_ascii_digit())
}

/// Comments that give a variable's name and type.
fn starts_as_octave_text(start: &[u8]) -> bool {
    let start = String::from_utf8_lossy(start);
    let comments: Vec<&str> = start.lines().take_while(|line| line.starts_with('#')).collect();
    comments.windows(2).any(|pair| pair[0].starts_with("# name: ") && pair[1].starts_with("# type: "))
        && comments.iter().any(|line| line.starts_with("# Created by Octave") || line.starts_with("# rows: "))
}
