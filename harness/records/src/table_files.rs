//! A table from any kind of file that holds one.

use std::path::Path;

use crate::archive::Archive;
use crate::arrays::{self, Variables};
use crate::content::{Content, Kind};
use crate::files::InputFile;
use crate::options::Decimal;
use crate::table::Table;
use crate::text::{self, Chunks, Purpose};
use crate::{Error, Result, spreadsheet, wav};

/// What a file of numbers holds.
pub(crate) enum Numbers {
    Table(Table),
    /// Named arrays, of which one may be a signal and another its marks.
    Arrays(Variables),
}

/// Reads text, a spreadsheet, arrays or a WAV file.
pub(crate) fn read(
    mut content: Content<'_>,
    decimal: Option<Decimal>,
    purpose: Purpose,
) -> Result<(Numbers, InputFile)> {
    let (path, kind) = (content.path, content.kind());
    if matches!(kind, Kind::Other | Kind::Edf) {
        let table = text::read_table(path, Chunks::of_content(&mut content), decimal, purpose)?;
        return Ok((Numbers::Table(table), content.finish()?));
    }
    let (bytes, file) = content.read_all()?;
    let numbers = match kind {
        Kind::Matlab => Numbers::Arrays(arrays::read_matlab(path, &bytes)?),
        Kind::Octave => Numbers::Arrays(arrays::read_octave(path, &bytes)?),
        Kind::Wav if purpose == Purpose::Marks => {
            return Err(Error::new(path, "is a WAV file, which holds a signal; give a file of marks"));
        }
        Kind::Wav => Numbers::Table(wav::read_table(path, &bytes)?),
        Kind::Numpy => Numbers::Arrays(arrays::read_npy(path, &bytes)?),
        _ => read_zip(path, &bytes, decimal, purpose)?,
    };
    Ok((numbers, file))
}

fn read_zip(path: &Path, bytes: &[u8], decimal: Option<Decimal>, purpose: Purpose) -> Result<Numbers> {
    let mut archive = Archive::open(path, bytes)?;
    if !archive.is_spreadsheet() {
        return Ok(Numbers::Arrays(arrays::read_npz(path, &mut archive)?));
    }
    let sheet = spreadsheet::fullest_sheet(path, bytes)?;
    let mut table = text::read_table(path, Chunks::of_text(sheet.text), decimal, purpose)?;
    table.notes.extend(sheet.note);
    Ok(Numbers::Table(table))
}
