//! What people read: result files, the report in its several forms, and the viewer.
//!
//! ```text
//! a run's folder -> results (sums) -> sections -> content -> formats (HTML, Markdown, LaTeX, CSV, SVG, PNG, PDF)
//! ```
//!
//! [`render`] does all of that for a run.
#![warn(missing_docs)]

mod bibliography;
mod chart;
#[doc(hidden)]
pub mod content;
mod csv_files;
#[doc(hidden)]
pub mod formats;
mod glossary;
mod released;
mod results;
mod sections;
mod spectrum;
mod text;
pub mod viewer;

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_experiment::stored::{RunFolder, StoredRun};
use qrsbench_records::files;
use rayon::prelude::*;

use self::chart::Width;
use self::content::Figure;
use self::csv_files::JobFiles;
pub use self::released::{document, output};
use self::results::Results;
use self::sections::{Methods, Report, Strips};
#[doc(hidden)]
pub use self::text::{printable, slug};

/// Further rows and failures are left to the report.
const MAX_TERMINAL_ROWS: usize = 60;
const MAX_TERMINAL_FAILURES: usize = 5;
const WORKBOOK: &str = "tables.xlsx";

/// What the terminal should say of a report.
pub struct Rendered {
    /// The main tables, the meaning of their flags, and the warnings.
    pub headline: String,
    /// How many jobs the run had.
    pub jobs: usize,
    /// The first few failed jobs, each with its cause.
    pub failures: Vec<String>,
    /// How many jobs failed.
    pub failed: usize,
}

/// Writes every result file and the report into a finished run's folder, from nothing but what is stored there.
pub fn render(folder: &RunFolder) -> Result<Rendered> {
    let path = folder.path();
    let run = StoredRun::open(path)?;
    let outcomes = run.outcomes()?;
    let mut results = Results::new(&run);
    let mut job_files = JobFiles::create(path, &run)?;
    for outcome in outcomes {
        let outcome = outcome?;
        job_files.push(&outcome)?;
        results.add(outcome);
    }
    results.finish();
    let mut written = job_files.commit()?;
    written.extend(csv_files::write_summaries(path, &results)?);

    let report = sections::report(&results, Strips::Shown);
    let document = &report.document;
    let svgs: Vec<String> =
        document.figures().par_iter().map(|figure| write_figure(path, figure)).collect::<Result<_>>()?;
    for figure in document.figures() {
        written.extend(["svg", "png", "pdf"].map(|ending| figure_file(figure, ending)));
    }
    for table in document.tables() {
        let latex = formats::latex(table, &run.description.study.latex_columns);
        for (ending, content) in [("csv", formats::csv(table)?), ("tex", latex)] {
            let name = format!("tables/{}.{ending}", table.id);
            files::write(&path.join(&name), content)?;
            written.push(name);
        }
    }
    files::write(&path.join(WORKBOOK), formats::workbook(&document.tables())?)?;
    written.push(WORKBOOK.to_owned());
    written.extend(write_methods(path, &report.methods)?);
    files::write(&path.join("report.md"), formats::markdown(document))?;
    files::write(&path.join("report.html"), formats::html(document, &svgs, &report.folds, report.open_sections)?)?;
    folder.replace_rendered(&written)?;
    Ok(for_terminal(&results, &report))
}

/// Writes a small copy of the report into a new folder: Markdown, summaries, methods and SVG, with none of the recordings'
/// samples in it, so that it can be published whatever their licence.
pub fn export(run: &Path, out: &Path) -> Result<Rendered> {
    let is_empty = out
        .read_dir()
        .map_or(!out.exists(), |entries| entries.flatten().all(|entry| files::is_incidental(&entry.path())));
    ensure!(is_empty, "{} is not empty, so nothing is written there; give --export a new folder", out.display());
    let run = StoredRun::open(run)?;
    let mut results = Results::new(&run);
    for outcome in run.outcomes()? {
        results.add(outcome?);
    }
    results.finish();
    csv_files::write_summaries(out, &results)?;
    let report = sections::report(&results, Strips::LeftOut);
    write_methods(out, &report.methods)?;
    for figure in report.document.figures() {
        files::write(&out.join(figure_file(figure, "svg")), figure.chart.svg(Width::Page)?)?;
    }
    files::write(&out.join("report.md"), formats::markdown(&report.document))?;
    Ok(for_terminal(&results, &report))
}

fn figure_file(figure: &Figure, ending: &str) -> String {
    format!("figures/{}.{ending}", figure.id)
}

/// Returns the SVG, which the page holds too.
fn write_figure(folder: &Path, figure: &Figure) -> Result<String> {
    let svg = figure.chart.svg(Width::Page)?;
    files::write(&folder.join(figure_file(figure, "svg")), &svg)?;
    files::write(&folder.join(figure_file(figure, "png")), figure.chart.png()?)?;
    files::write(&folder.join(figure_file(figure, "pdf")), figure.chart.pdf()?)?;
    Ok(svg)
}

/// Returns the names of the files.
fn write_methods(folder: &Path, Methods { paragraph, bibliography }: &Methods) -> Result<[String; 3]> {
    let names = ["methods.tex", "references.bib", "methods.txt"];
    files::write(&folder.join(names[0]), formats::latex_paragraph(paragraph, bibliography))?;
    files::write(&folder.join(names[1]), formats::bibtex(bibliography))?;
    files::write(
        &folder.join(names[2]),
        format!("{}\n\n{}", bibliography.plain(paragraph), bibliography.plain_list()),
    )?;
    Ok(names.map(str::to_owned))
}

fn for_terminal(results: &Results<'_>, Report { document, cautions, .. }: &Report) -> Rendered {
    let tables = document.tables().into_iter().filter(|table| table.headline);
    let mut paragraphs: Vec<String> = tables.map(|table| formats::terminal(table, MAX_TERMINAL_ROWS)).collect();
    let flags = glossary::flags(paragraphs.iter().map(String::as_str));
    paragraphs.push(flags.iter().map(|flag| format!("{flag}\n")).collect());
    paragraphs.push(cautions.iter().map(|caution| format!("Warning: {}\n", printable(caution))).collect());
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let headline = paragraphs.join("\n");
    let failures = results.failures.iter().take(MAX_TERMINAL_FAILURES).map(|outcome| {
        let [dataset, record, detector, cause] = results.describe_failure(outcome);
        printable(&format!("{detector} on {dataset} {record}: {cause}"))
    });
    Rendered { headline, jobs: results.description.jobs, failures: failures.collect(), failed: results.failed }
}
