//! Whatever would change a finished run's results keeps that run first, and says so.

use crate::support::{Sandbox, in_repository};

const STUDY: &str =
    "{datasets: [{path: set}, {name: synthetic, records: slow, duration_s: 20}], detectors: [{name: chen}]}";

fn finished_run() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").record("ectopic", "set/b");
    sandbox.write("c.yaml", STUDY).run("run c.yaml --out out");
    sandbox
}

fn assert_keeps(sandbox: &Sandbox, line: &str) {
    let before = sandbox.read("out/results.csv");
    let said = sandbox.run(line).stderr;
    assert!(said.contains("are kept in"), "{line}: {said}");
    assert_eq!(sandbox.read("out/earlier/1/results.csv"), before);
    sandbox.run("report out/earlier/1 --out again");
    assert_eq!(sandbox.rows("again/results.csv").len(), sandbox.rows("out/earlier/1/results.csv").len());
}

#[test]
fn a_change_to_the_config_that_changes_a_result_keeps_the_run() {
    for (from, to) in [
        ("name: chen", "name: chen, skip: set"),
        ("name: chen", "name: chen, tuned_on: set"),
        ("path: set", "path: set, species: dog"),
        ("path: set", "path: set, patients: {ann: [a, b]}"),
        ("duration_s: 20", "duration_s: 21"),
        ("detectors:", "scoring: {name: ec57, window_ms: 149}, detectors:"),
    ] {
        let sandbox = finished_run();
        assert_keeps(sandbox.write("c.yaml", STUDY.replace(from, to)), "run c.yaml --out out");
    }
}

#[test]
fn an_option_that_changes_a_result_keeps_the_run() {
    assert_keeps(&finished_run(), "run c.yaml --out out --species dog");
    assert_keeps(&finished_run(), "run c.yaml --out out --shard 1/2");
}

#[test]
fn less_data_or_other_data_keeps_the_run() {
    let sandbox = finished_run();
    std::fs::remove_file(sandbox.path("set/b.hea")).unwrap();
    assert_keeps(&sandbox, "run c.yaml --out out");
    assert_keeps(finished_run().record("bigeminy", "set/b"), "run c.yaml --out out");
}

#[test]
fn two_shards_in_one_folder_can_still_be_merged() {
    let sandbox = finished_run();
    sandbox.run("run c.yaml --shard 1/2 --out both");
    assert!(sandbox.run("run c.yaml --shard 2/2 --out both").stderr.contains("are kept in"));
    sandbox.run("report both both/earlier/1 --out merged");
    assert_eq!(sandbox.read("merged/results.csv"), sandbox.read("out/results.csv"));
}

#[test]
fn a_report_into_another_runs_folder_keeps_that_run() {
    let sandbox = finished_run();
    sandbox.write("d.yaml", STUDY.replace("chen", "wavelet")).run("run d.yaml --out other");
    assert_keeps(&sandbox, "report other --out out");
}

#[test]
fn a_rerun_after_an_upgrade_keeps_the_run() {
    let sandbox = Sandbox::new();
    let fixture = |name: &str| std::fs::read(in_repository("tests/fixtures/format-1").join(name)).unwrap();
    sandbox.write("out/manifest.json", fixture("run/manifest.json")).write("out/jobs.jsonl", fixture("run/jobs.jsonl"));
    assert_keeps(
        sandbox.write("out/results.csv", fixture("results.csv")),
        "run %tests/fixtures/format-1/config.yaml --out out",
    );
}

#[test]
fn the_same_results_or_more_of_them_need_no_copy() {
    let sandbox = finished_run();
    sandbox.run("run c.yaml --out out --force");
    let more = STUDY.replace("[{name: chen}]", "[wavelet, {name: chen, label: Mine}], noise: {kind: white, snr_db: 6}");
    sandbox.record("slow", "set/0").write("c.yaml", more).run("run c.yaml --out out");
    assert!(!sandbox.path("out/earlier").exists());
}

#[test]
fn a_rerun_that_stops_leaves_the_finished_run_whole() {
    let sandbox = finished_run();
    let before = sandbox.read("out/results.csv");
    std::fs::remove_dir(sandbox.path("out/store/spool")).unwrap();
    sandbox
        .write("out/store/spool", "in the way")
        .refuses("run c.yaml --out out --species dog", &["cannot be written"]);
    sandbox.run("report out");
    assert_eq!(sandbox.read("out/results.csv"), before);
}
