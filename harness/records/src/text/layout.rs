//! What a device's header says about the table under it.

use qrsbench_api::Hertz;

use super::dialect::Separator;
use crate::files::InputFile;
use crate::options::Decimal;
use crate::table::{Firmness, Heading, StatedRate, Table};

/// Turns a line under the header into cells with tabs between them, or into `None` if it belongs to another signal.
pub type Rewrite = Box<dyn Fn(&str) -> Option<String>>;

/// Whatever is left at its default is found by the general rules.
#[derive(Default)]
pub struct Layout {
    /// The device or program, to tell the user.
    pub name: &'static str,
    /// The lines at the top that are no rows, whatever they look like.
    pub header_lines: usize,
    pub rewrite: Option<Rewrite>,
    pub separator: Option<Separator>,
    pub decimal: Option<Decimal>,
    /// For the columns, from the first on.
    pub headings: Vec<Heading>,
    pub fs: Option<Hertz>,
    /// Whether the device never loses a sample, so that its time column adds nothing to `fs`.
    pub is_gapless: bool,
    /// The starts of header lines that must be the same above each block of rows.
    pub fixed_lines: &'static [&'static str],
    /// Other files that it was read from.
    pub sidecars: Vec<InputFile>,
    /// Corrects the finished table.
    pub finish: Option<fn(&mut Table)>,
}

impl Layout {
    /// Puts what the header says in place of what the general rules found.
    pub fn apply(self, table: &mut Table) {
        for (column, heading) in table.columns.iter_mut().zip(self.headings) {
            column.heading = heading;
        }
        if let Some(fs) = self.fs.filter(|fs| (1.0..=1e6).contains(&fs.0)) {
            let firmness = if self.is_gapless { Firmness::Gapless } else { Firmness::Stated };
            table.rate = Some(StatedRate { fs, source: format!("the {} header", self.name), firmness });
        }
        table.sidecars = self.sidecars;
        if let Some(finish) = self.finish {
            finish(table);
        }
    }
}

/// The rate for an interval between samples. Intervals are written with few digits, so a whole rate is preferred.
pub fn rate_of_interval(seconds: f64) -> Hertz {
    let exact = 1.0 / seconds;
    Hertz(if (exact.round() / exact - 1.0).abs() < 1e-4 { exact.round() } else { exact })
}
