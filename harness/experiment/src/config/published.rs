//! The table of printed figures that a config can be compared with.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use qrsbench_api::suggestion;
use qrsbench_records::text;

use crate::stored::{Measure, Metric, PublishedFigure, PublishedRow};

const KEY_COLUMNS: [&str; 7] = ["table", "dataset", "record", "detector", "protocol", "noise", "level"];
const MAX_DECIMALS: usize = 6;

/// What the config calls the things that a row can be about.
pub(super) struct Names {
    pub datasets: Vec<String>,
    pub detectors: Vec<String>,
    pub protocols: Vec<String>,
    pub noises: Vec<String>,
}

pub(super) fn parse(path: &Path, bytes: &[u8], names: &Names, warnings: &mut Vec<String>) -> Result<Vec<PublishedRow>> {
    let rows = text::rows_of_text(&text::decode(path, bytes)?);
    let place = |line: usize| format!("{}: line {line}", path.display());
    // Anything above the row of column names is a title.
    let heading = rows.iter().position(|row| row.1.iter().any(|cell| is_known_column(cell))).unwrap_or(0);
    let Some(((line, columns), rows)) = rows[heading..].split_first() else {
        bail!("{}: is empty; expected columns such as detector,record,se,ppv", path.display());
    };
    let has_figures = columns.iter().any(|column| Measure::parse(&column.to_lowercase()).is_some());
    for unknown in columns.iter().filter(|column| !column.is_empty() && !is_known_column(column)) {
        let hint = suggestion(unknown, KEY_COLUMNS.iter().chain(&Metric::NAMES));
        ensure!(has_figures, "{}: unknown column `{unknown}`; {hint}", place(*line));
        warnings.push(format!("{}: the unknown column `{unknown}` is left out; {hint}", place(*line)));
    }
    let columns: Vec<String> = columns.iter().map(|column| column.to_lowercase()).collect();
    rows.iter().map(|(line, cells)| parse_row(&columns, cells, names).with_context(|| place(*line))).collect()
}

fn is_known_column(cell: &str) -> bool {
    let name = cell.to_lowercase();
    KEY_COLUMNS.contains(&name.as_str()) || Measure::parse(&name).is_some()
}

fn parse_row(columns: &[String], cells: &[String], names: &Names) -> Result<PublishedRow> {
    let has_extra_cells = cells.iter().skip(columns.len()).any(|cell| !cell.is_empty());
    ensure!(!has_extra_cells, "has more cells than there are columns; put quotes around a cell that holds a comma");
    let filled: Vec<(&String, &String)> = columns.iter().zip(cells).filter(|(_, cell)| !cell.is_empty()).collect();
    let cell = |name: &str| filled.iter().find(|(column, _)| *column == name).map(|(_, cell)| cell.as_str());

    let noise = match cell("noise") {
        None | Some("none") => "none".to_owned(),
        given => pick("noise", given, &names.noises)?,
    };
    let protocol = match cell("protocol") {
        None => names.protocols[0].clone(),
        given => pick("protocol", given, &names.protocols)?,
    };
    let mut figures = Vec::new();
    for (column, cell) in &filled {
        if let Some(Measure { metric, .. }) = Measure::parse(column) {
            figures.push(parse_figure(column, metric, cell)?);
        }
    }
    Ok(PublishedRow {
        table: cell("table").unwrap_or("Published figures").to_owned(),
        dataset: pick("dataset", cell("dataset"), &names.datasets)?,
        detector: pick("detector", cell("detector"), &names.detectors)?,
        protocol,
        record: cell("record").map(str::to_owned),
        noise,
        level: cell("level").map(parse_number).transpose()?,
        figures,
    })
}

/// The name that a cell gives, or the only one that there is.
fn pick(column: &str, given: Option<&str>, known: &[String]) -> Result<String> {
    match (given, known) {
        (None, [only]) => Ok(only.clone()),
        (None, _) => bail!("the config has several {column}s; say which in a column `{column}`"),
        (Some(name), _) if known.iter().any(|known| known == name) => Ok(name.to_owned()),
        (Some(name), _) => bail!("the config has no {column} `{name}`; {}", suggestion(name, known)),
    }
}

fn parse_figure(column: &str, metric: Metric, cell: &str) -> Result<PublishedFigure> {
    // A count has no decimals, so a mark in it can only group thousands.
    let is_grouped = metric.is_count() && !cell.ends_with(".0");
    let printed = if is_grouped { cell.replace([',', '.', ' ', '\u{a0}'], "") } else { cell.to_owned() };
    let decimals =
        printed.trim_end_matches(['%', ' ']).rsplit_once([',', '.']).map_or(0, |(_, decimals)| decimals.len());
    Ok(PublishedFigure {
        metric: column.to_owned(),
        value: parse_number(&printed)?,
        decimals: decimals.min(MAX_DECIMALS),
    })
}

fn parse_number(cell: &str) -> Result<f64> {
    let value = cell.trim_end_matches(['%', ' ']).replace(',', ".").parse::<f64>().ok();
    value
        .filter(|value| value.is_finite())
        .ok_or_else(|| anyhow!("`{cell}` is not a number; correct it or leave the cell empty"))
}
