//! What people read: result files, the report in its several forms, and the viewer.
//!
//! ```text
//! a run's folder -> results (sums) -> sections -> document -> output (HTML, Markdown, LaTeX, CSV, SVG, PNG)
//! ```

mod chart;
mod csv_files;
pub mod document;
pub mod output;
mod results;
mod sections;
mod spectrum;
pub mod viewer;

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_experiment::stored::{Manifest, RunFolder, read_outcomes};
use qrsbench_records::files;
use rayon::prelude::*;

use self::csv_files::JobFiles;
use self::document::Document;
use self::results::Results;

/// Further rows are left to the report.
const MOST_TERMINAL_ROWS: usize = 50;

/// What the terminal should say of a report.
pub struct Rendered {
    pub headline: String,
    pub jobs: usize,
    /// The first few, each with its cause.
    pub failures: Vec<String>,
    pub failed: usize,
}

/// Writes every result file and the report into a finished run's folder, from nothing but what is stored there.
pub fn render(folder: &RunFolder) -> Result<Rendered> {
    let (path, manifest) = (folder.path(), Manifest::read(folder.path())?);
    let outcomes = read_outcomes(path, &manifest)?;
    let (mut results, mut job_files) = (Results::new(&manifest), JobFiles::create(path, &manifest.config)?);
    for outcome in outcomes {
        let outcome = outcome?;
        job_files.push(&outcome)?;
        results.add(outcome);
    }
    let mut written = job_files.commit()?;
    results.finish();
    written.extend(csv_files::write_summaries(path, &results)?);

    let document = sections::document(&results, true);
    let draw = |figure: &&document::Figure| {
        let svg = figure.chart.svg()?;
        files::write(&path.join(format!("figures/{}.svg", figure.id)), &svg)?;
        files::write(&path.join(format!("figures/{}.png", figure.id)), figure.chart.png()?)?;
        Ok(svg)
    };
    let svgs: Vec<String> = document.figures().par_iter().map(draw).collect::<Result<_>>()?;
    written.extend(
        document.figures().iter().flat_map(|figure| ["svg", "png"].map(|kind| format!("figures/{}.{kind}", figure.id))),
    );
    for table in document.tables() {
        for (kind, content) in [("csv", output::csv(table)?), ("tex", output::latex(table))] {
            written.push(format!("tables/{}.{kind}", table.id));
            files::write(&path.join(&written[written.len() - 1]), content)?;
        }
    }
    files::write(&path.join("report.md"), output::markdown(&document))?;
    files::write(&path.join("report.html"), output::html(&document, &svgs)?)?;
    folder.replace_rendered(&written)?;
    Ok(rendered(&results, &document))
}

/// Writes a small copy of the report into a new folder: Markdown, summaries and SVG, with none of the recordings'
/// samples in it, so that it can be published whatever their licence.
pub fn export(run: &Path, out: &Path) -> Result<Rendered> {
    let is_empty = out.read_dir().map_or(!out.exists(), |mut entries| entries.next().is_none());
    ensure!(is_empty, "{} is not empty, so nothing is written there; give --export a new folder", out.display());
    let manifest = Manifest::read(run)?;
    let mut results = Results::new(&manifest);
    for outcome in read_outcomes(run, &manifest)? {
        results.add(outcome?);
    }
    results.finish();
    csv_files::write_summaries(out, &results)?;
    let document = sections::document(&results, false);
    for figure in document.figures() {
        files::write(&out.join(format!("figures/{}.svg", figure.id)), figure.chart.svg()?)?;
    }
    files::write(&out.join("report.md"), output::markdown(&document))?;
    Ok(rendered(&results, &document))
}

fn rendered(results: &Results<'_>, document: &Document) -> Rendered {
    let mut headline = output::printable(&document.summary) + "\n";
    for table in document.tables().into_iter().filter(|table| table.headline) {
        headline += &format!("\n{}", output::terminal(table, MOST_TERMINAL_ROWS));
    }
    let failures = results.failures.iter().take(5).map(|outcome| {
        let [dataset, record, detector, cause] = results.describe_failure(outcome);
        output::printable(&format!("{detector} on {dataset} {record}: {cause}"))
    });
    Rendered { headline, jobs: results.manifest.jobs, failures: failures.collect(), failed: results.failed }
}
