//! What earlier versions have stored still opens, and what they offered still works.
//!
//! The fixtures must never be made again: they are what users have on their disks.
#![expect(deprecated)]

use qrsbench::api::{Hertz, Signal, Trace};
use qrsbench::experiment::config::{DetectorConfig, Route};
use qrsbench::experiment::contender::{Builder, Wanted};
use qrsbench::experiment::stored::{FinishedRun, Manifest, RunFolder, read_outcomes};
use qrsbench::experiment::{Config, Plan, RunOptions, Spec};
use qrsbench::report::document::{Cell, Table};
use qrsbench::report::output;

use crate::support::{Sandbox, in_repository, rows};

const FIRST: &str = "tests/fixtures/format-1";
const WITH_DETAILS: &str = "tests/fixtures/format-1-with-details";

fn fixture(folder: &str, name: &str) -> String {
    std::fs::read_to_string(in_repository(folder).join(name)).unwrap().replace('\r', "")
}

/// Later versions may have more columns.
fn assert_has_every_cell(sandbox: &Sandbox, folder: &str, name: &str) {
    let (found, expected) = (sandbox.rows(&format!("out/{name}")), rows(&fixture(folder, name)));
    assert_eq!(found.len(), expected.len(), "{name}");
    for (row, expected) in found.iter().zip(&expected) {
        expected.0.iter().for_each(|(column, cell)| assert_eq!(row.text(column), cell, "{column} of {name}"));
    }
}

#[test]
fn a_folder_and_weights_of_the_first_release_open() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("report %{FIRST}/run --out out"));
    assert_has_every_cell(&sandbox, FIRST, "results.csv");
    sandbox.run(&format!("run %{FIRST}/config.yaml --out out"));
}

#[test]
fn a_folder_of_the_second_release_opens_with_all_its_details() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("report %{WITH_DETAILS}/run --out out"));
    for name in ["results.csv", "summary.csv", "chosen.csv"] {
        assert_has_every_cell(&sandbox, WITH_DETAILS, name);
    }
    assert_eq!(
        sandbox.read("out/tables/leaderboard-synthetic.tex"),
        fixture(WITH_DETAILS, "leaderboard-synthetic.tex")
    );
    let bibliography = fixture(WITH_DETAILS, "references.bib");
    assert!(bibliography.split("\n\n").skip(1).all(|entry| sandbox.read("out/references.bib").contains(entry)));
    assert!(sandbox.rows("out/tables/differences-synthetic.csv").iter().all(|row| row.text("Against") == "Theirs"));
    let report = sandbox.read("out/report.md");
    for fact in [
        "`nowhere` is not a dataset",
        "The hearts of dogs are assumed to be 1.5",
        "the config skips this",
        "0.1.0 (build ",
    ] {
        assert!(report.replace('\\', "").contains(fact), "{fact}");
    }
    sandbox.run(&format!("run %{WITH_DETAILS}/config.yaml --out out"));
}

#[test]
fn the_released_structs_show_folders_of_every_version() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("run %{WITH_DETAILS}/config.yaml --out out"));
    for folder in [in_repository(WITH_DETAILS).join("run"), sandbox.path("out")] {
        let (manifest, run) = (Manifest::read(&folder).unwrap(), FinishedRun::open(&folder).unwrap());
        assert_eq!(read_outcomes(&folder, &manifest).unwrap().filter(Result::is_ok).count(), manifest.jobs);
        assert_eq!([manifest.config.detectors.len(), run.manifest.config.detectors.len()], [3, 4]);
        assert_eq!(run.details.patients[0], ["patient ann", "patient ann", "patient bob"]);
        assert_eq!((run.details.heart_speeds["dogs"], run.details.cautions.len()), (1.5, 2));
        let theirs = &run.details.detectors[0];
        assert!(theirs.label == "Theirs" && theirs.citation.starts_with("Chen HC") && theirs.skipped_datasets == [1]);
        assert!(run.is_chosen_row(3) && run.outcomes().unwrap().count() > manifest.jobs);
    }
}

#[test]
fn a_released_config_can_be_changed_in_code_and_keeps_its_other_keys() {
    let (sandbox, registry) = (Sandbox::new(), qrsbench::builtin());
    let mut config = Config::load(&in_repository(WITH_DETAILS).join("config.yaml"), &registry).unwrap();
    config.seed = 7;
    config.detectors.push(DetectorConfig::new(Spec::named("wavelet"), Route::Registry));
    let plan = Plan::new(config, &registry, "".as_ref()).unwrap();
    let options = RunOptions { threads: 1, shard: None, command: String::new() };
    qrsbench::experiment::run(&plan, &RunFolder::claim(&sandbox.path("out")).unwrap(), &options, &()).unwrap();

    let run = FinishedRun::open(&sandbox.path("out")).unwrap();
    assert_eq!((run.manifest.config.seed, run.manifest.config.detectors[3].spec.as_str()), (7, "wavelet"));
    assert_eq!((run.details.baseline.as_deref(), run.chosen.len()), (Some("chen[preset=paper]"), 1));

    let contender = Builder::new(&registry, "".as_ref()).build(&plan.config.detectors[3]).unwrap();
    let flat = Signal::new(&[0.0; 2500], Hertz(250.0));
    assert!(contender.run(&[flat], Wanted::Beats, &mut Trace::off()).unwrap().beats.is_empty());
}

#[test]
fn a_released_table_is_written_in_every_format() {
    let row = vec![Cell::from("mine"), Cell::number(Some(99.456), 2), Cell::default()];
    let table =
        Table::new("scores".into(), "Scores".into(), ["Detector", "+P", "Note"], vec![row]).without_empty_columns();
    assert_eq!(output::csv(&table).unwrap(), "Detector,PPV\nmine,99.46\n");
    assert!(
        output::markdown_table(&table).ends_with("| mine | 99.46 |") && output::latex(&table).contains("mine & 99.46")
    );
}
