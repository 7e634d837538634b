//! MATLAB's .mat files, in version 4 and in versions 5 to 7.
//!
//! A version 5 file is a header and then elements, each with a type and a length. A variable is an element that holds
//! further elements: its class, its dimensions, its name and its content.

use std::io::Read;
use std::path::Path;

use flate2::read::ZlibDecoder;

use super::variables::NumberKind::{Float, Signed, Unsigned};
use super::variables::{Element, Variables, element_count};
use crate::{Error, Result, limits};

const HEADER_BYTES: usize = 128;
const MAX_DEPTH: usize = 16;
/// Longer text is no name or unit.
const MAX_TEXT_CHARS: usize = 1 << 16;
const MAX_NAME_BYTES: usize = 256;

const TYPE_MATRIX: u32 = 14;
const TYPE_COMPRESSED: u32 = 15;
const TYPE_UTF8: u32 = 16;
const CLASS_CELL: u32 = 1;
const CLASS_STRUCT: u32 = 2;
const CLASS_CHAR: u32 = 4;
const CLASS_OPAQUE: u32 = 17;
const CLASSES_OF_NUMBERS: std::ops::RangeInclusive<u32> = 6..=15;
const FLAG_COMPLEX: u32 = 0x800;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("it is truncated")]
    Truncated,
    #[error("a variable's size does not fit its content")]
    WrongSize,
    #[error("it has a kind of number that does not exist")]
    UnknownType,
    #[error("a compressed variable is damaged")]
    BadCompression,
    #[error("its structures are nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("it is too large when it is unpacked")]
    TooLarge,
}

type Parsed<T> = std::result::Result<T, Fault>;

pub(crate) fn read_matlab(path: &Path, bytes: &[u8]) -> Result<Variables> {
    let limit = limits::unpacked_bytes(bytes.len() as u64);
    let mut variables = Variables { counts_from_one: true, ..Variables::default() };
    // Version 4 has a zero among its first four bytes, and later versions have text there.
    let outcome = if bytes.iter().take(4).any(|&byte| byte == 0) {
        read_version_4(bytes, &mut variables)
    } else {
        read_version_5(bytes, limit, &mut variables)
    };
    match outcome {
        Ok(()) => Ok(variables),
        Err(Fault::TooLarge) => Err(limits::too_much_unpacked(path, limit)),
        Err(fault) => Err(Error::new(path, format!("is not a readable MATLAB file: {fault}; get or save it again"))),
    }
}

/// Bytes that are used up from the front.
struct Input<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Input<'a> {
    fn within<'b>(&self, bytes: &'b [u8]) -> Input<'b> {
        Input { rest: bytes, is_big_endian: self.is_big_endian }
    }

    fn take(&mut self, count: usize) -> Parsed<&'a [u8]> {
        self.rest.split_off(..count).ok_or(Fault::Truncated)
    }

    fn word(&mut self) -> Parsed<u32> {
        let element = Element { kind: Unsigned, bytes: 4, is_big_endian: self.is_big_endian };
        Ok(element.read(self.take(4)?) as u32)
    }

    /// The next element's type and content.
    fn element(&mut self) -> Parsed<(u32, &'a [u8])> {
        let first = self.word()?;
        // Up to four bytes of content share eight bytes with their type and length.
        if first >> 16 != 0 {
            return Ok((first & 0xFFFF, self.take(4)?.get(..(first >> 16) as usize).ok_or(Fault::WrongSize)?));
        }
        let len = self.word()? as usize;
        let content = self.take(len)?;
        if first != TYPE_COMPRESSED {
            self.take((len.next_multiple_of(8) - len).min(self.rest.len()))?;
        }
        Ok((first, content))
    }

    fn numbers(&self, element_type: u32, content: &'a [u8]) -> Parsed<impl ExactSizeIterator<Item = f64> + use<'a>> {
        let (kind, bytes) = match element_type {
            1 => (Signed, 1),
            2 => (Unsigned, 1),
            3 => (Signed, 2),
            4 | 17 => (Unsigned, 2),
            5 => (Signed, 4),
            6 | 18 => (Unsigned, 4),
            7 => (Float, 4),
            9 => (Float, 8),
            12 => (Signed, 8),
            13 => (Unsigned, 8),
            _ => return Err(Fault::UnknownType),
        };
        Ok(Element { kind, bytes, is_big_endian: self.is_big_endian }.read_all(content))
    }

    /// The first few numbers of the next element, which are sizes or flags.
    fn sizes(&mut self) -> Parsed<Vec<usize>> {
        let (element_type, content) = self.element()?;
        Ok(self.numbers(element_type, content)?.take(64).map(|size| size as usize).collect())
    }
}

fn name_in(bytes: &[u8]) -> String {
    let name = bytes.split(|&byte| byte == 0).next().unwrap_or(bytes);
    String::from_utf8_lossy(&name[..name.len().min(MAX_NAME_BYTES)]).into_owned()
}

/// Each variable has five integers (type, rows, columns, whether it is complex, the name's length), its name and its
/// numbers. The type's decimal digits give the byte order, the kind of number, and whether it is text or sparse.
fn read_version_4(bytes: &[u8], variables: &mut Variables) -> Parsed<()> {
    let is_big_endian = bytes.get(2..4).is_some_and(|high| high != [0, 0]);
    let mut input = Input { rest: bytes, is_big_endian };
    while !input.rest.is_empty() && !variables.is_full() {
        let (code, dimensions) = (input.word()?, [input.word()? as usize, input.word()? as usize]);
        let (is_complex, name_len) = (input.word()? != 0, input.word()? as usize);
        let name = name_in(input.take(name_len)?);
        let kinds = [(Float, 8), (Float, 4), (Signed, 4), (Signed, 2), (Unsigned, 2), (Unsigned, 1)];
        let &(kind, bytes) = kinds.get((code % 1000 / 10) as usize).ok_or(Fault::UnknownType)?;
        let len = element_count(&[dimensions[0], dimensions[1], bytes]).ok_or(Fault::WrongSize)?;
        let numbers = Element { kind, bytes, is_big_endian }.read_all(input.take(len)?);
        if is_complex {
            input.take(len)?;
            variables.skip(&name, "is complex");
        } else if code % 10 == 1 {
            add_text(variables, &name, dimensions[0], numbers.map(character));
        } else if code % 10 == 2 {
            variables.skip(&name, "is a sparse matrix");
        } else {
            variables.add_array(&name, &dimensions, numbers);
        }
    }
    Ok(())
}

fn read_version_5(bytes: &[u8], mut room: u64, variables: &mut Variables) -> Parsed<()> {
    let (header, rest) = bytes.split_at_checked(HEADER_BYTES).ok_or(Fault::Truncated)?;
    let mut input = Input { rest, is_big_endian: header.ends_with(b"MI") };
    while !input.rest.is_empty() && !variables.is_full() {
        let (mut element_type, mut content) = input.element()?;
        let mut unpacked = Vec::new();
        if element_type == TYPE_COMPRESSED {
            ZlibDecoder::new(content).take(room + 1).read_to_end(&mut unpacked).map_err(|_| Fault::BadCompression)?;
            room = room.checked_sub(unpacked.len() as u64).ok_or(Fault::TooLarge)?;
            (element_type, content) = input.within(&unpacked).element()?;
        }
        if element_type == TYPE_MATRIX {
            read_variable(input.within(content), "", 0, variables)?;
        }
    }
    Ok(())
}

/// A field or a cell has no name of its own, and takes `given_name`.
fn read_variable(mut input: Input<'_>, given_name: &str, depth: usize, variables: &mut Variables) -> Parsed<()> {
    if depth > MAX_DEPTH {
        return Err(Fault::TooDeep);
    }
    if input.rest.is_empty() {
        return Ok(());
    }
    let flags = input.sizes()?.first().copied().unwrap_or(0) as u32;
    let class = flags & 0xFF;
    let dimensions = if class == CLASS_OPAQUE { Vec::new() } else { input.sizes()? };
    let own_name = name_in(input.element()?.1);
    let name = if depth == 0 { &own_name } else { given_name };
    let count = element_count(&dimensions).ok_or(Fault::WrongSize)?;
    match class {
        // MATLAB keeps the insides of its objects in a variable with no name.
        _ if name.is_empty() => {}
        CLASS_CELL => read_members(input, count, |index| format!("{name}{{{}}}", index + 1), depth, variables)?,
        CLASS_STRUCT => read_struct(input, name, count, depth, variables)?,
        CLASS_CHAR => {
            let rows = dimensions.first().copied().unwrap_or(1);
            match input.element()? {
                (TYPE_UTF8, content) => add_text(variables, name, rows, String::from_utf8_lossy(content).chars()),
                (other, content) => add_text(variables, name, rows, input.numbers(other, content)?.map(character)),
            }
        }
        _ if flags & FLAG_COMPLEX != 0 => variables.skip(name, "is complex"),
        _ if CLASSES_OF_NUMBERS.contains(&class) => {
            let (element_type, content) = input.element()?;
            let numbers = input.numbers(element_type, content)?;
            if numbers.len() != count {
                return Err(Fault::WrongSize);
            }
            variables.add_array(name, &dimensions, numbers);
        }
        _ => variables.skip(name, "is a table, an object or a sparse matrix"),
    }
    Ok(())
}

/// The fields' names, all of one length, come first. Then come the fields of each of the `count` structures.
fn read_struct(mut input: Input<'_>, name: &str, count: usize, depth: usize, variables: &mut Variables) -> Parsed<()> {
    let name_len = input.sizes()?.first().copied().unwrap_or(0).max(1);
    let names = input.element()?.1;
    let fields = names.len() / name_len;
    let name_of = |index: usize| {
        let field = name_in(&names[index % fields * name_len..][..name_len]);
        if count == 1 { format!("{name}.{field}") } else { format!("{name}({}).{field}", index / fields + 1) }
    };
    read_members(input, count.saturating_mul(fields), name_of, depth, variables)
}

fn read_members(
    mut input: Input<'_>,
    count: usize,
    name_of: impl Fn(usize) -> String,
    depth: usize,
    variables: &mut Variables,
) -> Parsed<()> {
    for index in 0..count.min(limits::ARRAYS) {
        let (_, content) = input.element()?;
        if !content.is_empty() && !variables.is_full() {
            read_variable(input.within(content), &name_of(index), depth + 1, variables)?;
        }
    }
    Ok(())
}

fn character(code: f64) -> char {
    char::from_u32(code as u32).unwrap_or('?')
}

/// A matrix of characters is stored a column at a time, and each of its rows is one text.
fn add_text(variables: &mut Variables, name: &str, rows: usize, characters: impl Iterator<Item = char>) {
    if rows > limits::LEADS {
        return;
    }
    let mut texts = vec![String::new(); rows];
    for (row, character) in (0..rows).cycle().zip(characters.take(MAX_TEXT_CHARS)) {
        texts[row].push(character);
    }
    texts.iter().for_each(|text| variables.add_text(name, text));
}
