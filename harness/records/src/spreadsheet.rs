//! An .xlsx file as text with tabs, so that every rule for text tables holds for it too.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use calamine::{CellErrorType, DataRef, Reader, Xlsx, XlsxError};

use crate::{Error, Result, limits};

/// What Excel itself allows.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const SECONDS_A_DAY: f64 = 86_400.0;

#[derive(Default)]
pub(crate) struct Sheet {
    /// A line for each row, so that messages give the sheet's own row numbers.
    pub text: String,
    /// Which sheet this is, if there are several.
    pub note: Option<String>,
    numbers: usize,
}

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheet that holds the most numbers.
pub(crate) fn fullest_sheet(path: &Path, bytes: &[u8]) -> Result<Sheet> {
    let mut workbook: Workbook<'_> = Xlsx::new(Cursor::new(bytes)).map_err(damaged(path))?;
    let names = workbook.sheet_names();
    limits::check(path, "sheets", names.len(), limits::ARRAYS)?;
    let mut room = limits::unpacked_bytes(bytes.len() as u64);
    let mut fullest: Option<Sheet> = None;
    for name in &names {
        let mut sheet = read_sheet(path, &mut workbook, name, room)?;
        room = room.saturating_sub(sheet.text.len() as u64);
        if fullest.as_ref().is_none_or(|fullest| sheet.numbers > fullest.numbers) {
            sheet.note = (names.len() > 1).then(|| format!("the sheet `{name}` is read, as it holds the most numbers"));
            fullest = Some(sheet);
        }
    }
    Ok(fullest.unwrap_or_default())
}

fn read_sheet(path: &Path, workbook: &mut Workbook<'_>, name: &str, max_bytes: u64) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(sheet),
        cells => cells.map_err(damaged(path))?,
    };
    let (mut row, mut next_column) = (0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged(path))? {
        let (cell_row, cell_column) = cell.get_position();
        if (cell_row, cell_column) < (row, next_column) || cell_row >= MAX_ROWS || cell_column >= MAX_COLUMNS {
            return Err(Error::new(path, format!("the cells of `{name}` are out of order or range; save it again")));
        }
        if cell_row > row {
            sheet.text.extend(std::iter::repeat_n('\n', (cell_row - row) as usize));
            (row, next_column) = (cell_row, 0);
        }
        let tabs = cell_column - next_column.saturating_sub(1);
        sheet.text.extend(std::iter::repeat_n('\t', tabs as usize));
        next_column = cell_column + 1;
        sheet.write(cell.get_value());
        if sheet.text.len() as u64 > max_bytes {
            return Err(limits::too_much_unpacked(path, max_bytes));
        }
    }
    sheet.text.push('\n');
    Ok(sheet)
}

impl Sheet {
    fn write(&mut self, value: &DataRef<'_>) {
        self.numbers += usize::from(matches!(value, DataRef::Int(_) | DataRef::Float(_)));
        let one_line = |text: &str| text.replace(char::is_control, " ");
        // Writing to a string cannot fail.
        let _ = match value {
            DataRef::Int(number) => write!(self.text, "{number}"),
            DataRef::Float(number) => write!(self.text, "{number}"),
            DataRef::Bool(truth) => write!(self.text, "{}", u8::from(*truth)),
            DataRef::DateTime(days) => write!(self.text, "0:0:{:.6}", days.as_f64().fract() * SECONDS_A_DAY),
            DataRef::SharedString(text) => write!(self.text, "{}", one_line(text)),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                write!(self.text, "{}", one_line(text))
            }
            DataRef::Error(CellErrorType::GettingData) => write!(self.text, "#N/A"),
            DataRef::Error(error) => write!(self.text, "{error}"),
            DataRef::Empty => Ok(()),
        };
    }
}

fn damaged(path: &Path) -> impl Fn(XlsxError) -> Error + '_ {
    move |error| Error::new(path, format!("is not a readable .xlsx file ({error}); save it again, or as CSV"))
}
