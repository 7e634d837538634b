//! Writing a CSV file row by row, and the cells that several files share.

use std::path::Path;

use anyhow::Result;
use qrsbench_api::Point;
use qrsbench_records::files::AtomicFile;
use qrsbench_score::{Counts, PointScore};

use crate::content::Cell;
use crate::formats::csv_line;

pub const COUNT_COLUMNS: &str = "tp,fp,fn,se,ppv,f1,error_rate";
pub const CLASS_COLUMNS: &str = "se_n,se_s,se_v,se_f,se_q";
pub const POINT_COLUMNS: &str = "point,tp,fp,fn,se,ppv,bias_ms,sd_ms";
pub const EXTREME_COLUMNS: &str = "blind_s,phantom_s,rr_mae_ms,rmssd_error_ms,sdnn_error_ms";
pub const NORMAL_RHYTHM_COLUMNS: &str = "nn_rmssd_error_ms,nn_sdnn_error_ms";
pub const RATIOS: [fn(&Counts) -> Option<f64>; 4] = [Counts::se, Counts::ppv, Counts::f1, Counts::error_rate];

pub struct CsvFile {
    name: &'static str,
    file: AtomicFile,
    is_wanted: bool,
}

impl CsvFile {
    /// A file that every run has, even with no rows.
    pub fn always(folder: &Path, name: &'static str, columns: &str) -> Result<Self> {
        Ok(Self { is_wanted: true, ..Self::if_filled(folder, name, columns)? })
    }

    /// A file that is written only if it gets a row.
    pub fn if_filled(folder: &Path, name: &'static str, columns: &str) -> Result<Self> {
        let mut file = AtomicFile::create(&folder.join(name))?;
        file.append(format!("{}\n", columns.trim_end()).as_bytes())?;
        Ok(Self { name, file, is_wanted: false })
    }

    pub fn push(&mut self, row: &[Cell]) -> Result<()> {
        self.is_wanted = true;
        Ok(self.file.append(csv_line(row)?.as_bytes())?)
    }
}

/// Returns the names of the files that were written.
pub fn commit(files: impl IntoIterator<Item = CsvFile>) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for file in files.into_iter().filter(|file| file.is_wanted) {
        file.file.commit()?;
        names.push(file.name.to_owned());
    }
    Ok(names)
}

pub fn figure(value: Option<f64>) -> Cell {
    Cell::number(value, 4)
}

pub fn count(count: usize) -> Cell {
    Cell::count(count as u64)
}

pub fn flag(value: bool) -> Cell {
    value.to_string().into()
}

pub fn count_cells(counts: Option<Counts>) -> Vec<Cell> {
    let Some(counts) = counts else { return vec![Cell::default(); 3 + RATIOS.len()] };
    let mut cells = [counts.tp, counts.fp, counts.fn_].map(Cell::count).to_vec();
    cells.extend(RATIOS.map(|ratio| figure(ratio(&counts))));
    cells
}

pub fn point_cells(point: Point, score: &PointScore) -> Vec<Cell> {
    let Counts { tp, fp, fn_ } = score.counts;
    let fp = if score.complete { Cell::count(fp) } else { Cell::default() };
    let mut cells = vec![point.name().into(), Cell::count(tp), fp, Cell::count(fn_)];
    cells.extend([score.counts.se(), score.ppv(), score.error.mean(), score.error.sd()].map(figure));
    cells
}
