//! The table of printed figures that a config can be compared with.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use qrsbench_api::suggestion;
use qrsbench_records::text;

use super::Config;
use crate::stored::{Metric, PublishedFigure, PublishedRow};

const KEY_COLUMNS: [&str; 7] = ["table", "dataset", "record", "detector", "protocol", "noise", "level"];

pub(super) fn parse(path: &Path, bytes: &[u8], config: &Config) -> Result<Vec<PublishedRow>> {
    let rows = text::rows_of_text(&text::decode(path, bytes)?);
    let place = |line: usize| format!("{}: line {line}", path.display());
    let is_known =
        |cell: &String| KEY_COLUMNS.contains(&&*cell.to_lowercase()) || Metric::parse(&cell.to_lowercase()).is_some();
    // Anything above the row of column names is a title.
    let heading = rows.iter().position(|row| row.1.iter().any(is_known)).unwrap_or(0);
    let Some(((line, columns), rows)) = rows[heading..].split_first() else {
        bail!("{}: is empty; expected columns such as detector,record,se,ppv", path.display());
    };
    if let Some(unknown) = columns.iter().find(|column| !column.is_empty() && !is_known(column)) {
        let hint = suggestion(unknown, KEY_COLUMNS.iter().chain(&Metric::NAMES));
        bail!("{}: unknown column `{unknown}`; {hint}", place(*line));
    }
    let columns: Vec<String> = columns.iter().map(|column| column.to_lowercase()).collect();
    rows.iter().map(|(line, cells)| parse_row(&columns, cells, config).with_context(|| place(*line))).collect()
}

fn parse_row(columns: &[String], cells: &[String], config: &Config) -> Result<PublishedRow> {
    let filled = || columns.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
    let extra = cells.iter().skip(columns.len()).any(|cell| !cell.is_empty());
    ensure!(!extra, "has more cells than there are columns; put quotes around a cell that holds a comma");
    let cell = |name: &str| filled().find(|(column, _)| *column == name).map(|(_, cell)| cell.as_str());
    let number = |cell: &str| {
        let value =
            cell.trim_end_matches(['%', ' ']).replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| anyhow!("`{cell}` is not a number; correct it or leave the cell empty"))
    };
    let pick = |column: &str, labels: Vec<String>| match cell(column) {
        None if labels.len() == 1 || column == "protocol" => Ok(labels[0].clone()),
        None => Err(anyhow!("the config has several {column}s; say which in a column `{column}`")),
        Some(label) if labels.iter().any(|known| known == label) => Ok(label.to_owned()),
        Some(label) => Err(anyhow!("the config has no {column} `{label}`; {}", suggestion(label, labels))),
    };
    let noise = match cell("noise") {
        None | Some("none") => "none".to_owned(),
        Some(_) => pick("noise", config.noise.iter().map(|noise| noise.label.clone()).collect())?,
    };
    let figure = |(metric, cell): (&String, &String)| {
        let is_count = Metric::parse(metric).is_some_and(|(_, metric)| metric.is_count());
        // A count has no decimals, so a mark in it can only group thousands.
        let printed =
            if is_count && !cell.ends_with(".0") { cell.replace([',', '.', ' ', '\u{a0}'], "") } else { cell.clone() };
        let decimals =
            printed.trim_end_matches(['%', ' ']).rsplit_once([',', '.']).map_or(0, |(_, decimals)| decimals.len());
        Ok(PublishedFigure { metric: metric.clone(), value: number(&printed)?, decimals: decimals.min(6) })
    };
    Ok(PublishedRow {
        table: cell("table").unwrap_or("Published figures").to_owned(),
        dataset: pick("dataset", config.datasets.iter().map(|dataset| dataset.label.clone()).collect())?,
        detector: pick("detector", config.detectors.iter().map(|detector| detector.spec.to_string()).collect())?,
        protocol: pick("protocol", config.protocols.iter().map(|protocol| protocol.name.clone()).collect())?,
        record: cell("record").map(str::to_owned),
        noise,
        level: cell("level").map(number).transpose()?,
        figures: filled().filter(|(column, _)| Metric::parse(column).is_some()).map(figure).collect::<Result<_>>()?,
    })
}
