//! Other projects' detectors by name, and jobs that are not run.

use qrsbench::experiment::Experiment;
use qrsbench::experiment::peers::{PACKAGES, PEERS};

use crate::support::{Sandbox, find, in_repository};

fn specs(config: &str) -> Vec<String> {
    let config = Experiment::load_with("c.yaml".as_ref(), &qrsbench::builtin(), &|_| Ok(config.into())).unwrap();
    config.detectors.iter().map(|detector| detector.spec.to_string()).collect()
}

/// Writes 20 s of a made-up ECG as `set/NAME.csv`, with a beat in each second, and the marks of those beats.
fn write_record(sandbox: &Sandbox, name: &str, fs: usize) {
    let height = |sample: usize| (-(((sample % fs) as f64 / fs as f64 - 0.5) / 0.02).powi(2)).exp();
    let rows: String = (0..20 * fs).map(|at| format!("{},{:.4}\n", at as f64 / fs as f64, height(at))).collect();
    let marks: String = (0..20).map(|second| format!("{}\n", second * fs + fs / 2)).collect();
    sandbox.write(&format!("set/{name}.csv"), format!("time_s,ecg\n{rows}"));
    sandbox.write(&format!("marks/{name}.csv"), format!("sample\n{marks}"));
}

#[test]
fn one_word_stands_for_every_peer_that_has_no_entry_of_its_own() {
    let names: Vec<&str> = PEERS.iter().map(|peer| peer.name).collect();
    assert_eq!(specs("detectors: peers"), names);
    assert_eq!(specs("detectors: [{name: peers, timeout_s: 5}]"), names);
    let with_own = specs("detectors: [{name: sleepecg, label: Fast}, peers, 'mne[l_freq=3]']");
    assert_eq!((with_own.len(), with_own[0].as_str()), (names.len() + 1, "sleepecg"));
    assert_eq!(specs("detectors: [{name: peers, python: 'mine.py:detect'}]"), ["peers"]);
}

#[test]
fn a_wrong_use_of_a_peer_is_explained() {
    let sandbox = Sandbox::new();
    for (detector, expected) in [
        ("xqrs", "did you mean `wfdb-xqrs`?"),
        ("neurokit2-khamis", "did you mean `neurokit2-khamis2016`?"),
        ("{name: peers, label: All}", "takes no settings or label"),
        ("'neurokit2[method=vg]'", "each method has a name of its own"),
        ("{name: chen, skip: [synthetik]}", "did you mean `synthetic`?"),
        ("{name: chen, timeout_s: 5}", "`timeout_s` has no effect"),
        ("{name: mne, interpreter: no-such-python}", "no-such-python -m pip install"),
    ] {
        sandbox.write("c.yaml", format!("detectors: [{detector}]")).refuses("run c.yaml", &["c.yaml", expected]);
    }
    sandbox.refuses("check wfdb-gqrs --interpreter no-such-python", &["wfdb==4.3.1"]);
    sandbox.refuses("detect synthetic:normal --detector peers", &["qrsbench list peers"]);
}

#[test]
fn every_peer_is_listed_under_its_packages_name_and_pinned() {
    let sandbox = Sandbox::new();
    let (overview, table) = (sandbox.run("list").stdout, sandbox.run("list peers").stdout);
    for peer in &PEERS {
        assert!(overview.contains(peer.name) && table.contains(peer.name), "{}", peer.name);
        assert!(peer.label().starts_with(peer.package.title));
        assert!(qrsbench::builtin().find(peer.name).is_err());
    }
    assert!(sandbox.run("list wfdb-gqrs").stdout.contains("above 57 Hz"));
    let page = std::fs::read_to_string(in_repository("docs/peers.md")).unwrap().replace("\r\n", "\n");
    let is_current = page.contains(&sandbox.run("list peers --markdown").stdout);
    assert!(is_current, "docs/peers.md needs the table of `qrsbench list peers --markdown`");
    let pinned = std::fs::read_to_string(in_repository("configs/peers/requirements.txt")).unwrap();
    for requirement in PACKAGES.iter().flat_map(|package| package.requirements) {
        assert!(pinned.lines().any(|line| line == *requirement), "{requirement}");
    }
}

#[test]
fn a_job_that_is_not_run_has_no_score_and_is_no_failure() {
    let sandbox = Sandbox::new();
    let config = "
datasets:
  - {name: synthetic, label: first, records: normal}
  - {name: synthetic, label: second, records: slow}
  - {name: synthetic, label: third, records: fast}
detectors:
  - {name: chen, skip: [second, third]}
  - {name: pan-tompkins, skip: third}
baseline: chen
noise: [{kind: white, snr_db: 12}]";
    let ran = sandbox.write("c.yaml", config).run("run c.yaml --out out");
    assert!(ran.stderr.contains("ran 6 times") && ran.stdout.contains("not run"), "{}{}", ran.stdout, ran.stderr);
    sandbox.run("report out");

    let results = sandbox.rows("out/results.csv");
    let skipped = find(&results, &[("dataset", "second"), ("detector", "chen"), ("noise", "none")]);
    assert_eq!(skipped.text("status"), "not run: the config skips this dataset");
    assert_eq!([skipped.text("fn"), skipped.text("f1"), skipped.text("detections")], [""; 3]);
    let summary = sandbox.rows("out/summary.csv");
    assert_eq!(summary.iter().map(|row| row.number("failed")).collect::<Vec<_>>(), [0.0; 6]);
    assert_eq!(sandbox.rows("out/tables/not-run.csv").len(), 3);
}

#[test]
#[ignore = "needs Python with configs/peers/requirements.txt"]
fn every_peer_finds_the_beats_of_a_clean_signal() {
    let sandbox = Sandbox::new();
    // A user's file of a package's name must not be taken for the package.
    sandbox.write("sleepecg.py", "raise SystemExit");
    let config = "datasets: [{name: synthetic, records: normal, duration_s: 20}]\ndetectors: peers";
    sandbox.write("c.yaml", config).run("run c.yaml --jobs 1 --out out");
    let (summary, described) = (sandbox.rows("out/summary.csv"), sandbox.read("out/report.md"));
    for peer in &PEERS {
        let row = find(&summary, &[("detector", peer.name), ("kind", "peer")]);
        assert!(row.number("se") > 80.0 || !peer.caveat().is_empty(), "{}: {}", peer.name, row.text("se"));
        assert!(described.contains(&peer.package.requirements[0].replace("==", " ")), "{}", peer.name);
    }
}

#[test]
#[ignore = "needs Python with configs/peers/requirements.txt"]
fn a_peer_is_not_run_at_a_rate_that_it_does_not_support_and_its_results_move_with_the_study() {
    let sandbox = Sandbox::new();
    write_record(&sandbox, "low", 50);
    write_record(&sandbox, "usual", 250);
    sandbox.write("c.yaml", "datasets: [{path: set, marks: marks}]\ndetectors: [sleepecg, chen]");
    sandbox.run("run c.yaml --out out");
    let results = sandbox.rows("out/results.csv");
    let status = |record| find(&results, &[("record", record), ("detector", "sleepecg")]).text("status");
    assert_eq!(status("low"), "not run: it does not support 50 Hz, only a rate that is above 60 Hz");
    assert_eq!(status("usual"), "ok");
    assert_eq!(find(&sandbox.rows("out/summary.csv"), &[("detector", "sleepecg")]).number("records"), 1.0);

    sandbox.write("moved/c.yaml", "datasets: [{path: ../set, marks: ../marks}]\ndetectors: [sleepecg]");
    assert!(sandbox.run("run moved/c.yaml --out out").stderr.contains("ran 0 times"));
}

#[test]
#[ignore = "needs Python with configs/peers/requirements.txt"]
fn a_missing_package_costs_only_its_own_rows_unless_the_config_names_it() {
    let sandbox = Sandbox::new();
    let others = ["neurokit2", "ecgdetectors", "biosppy", "wfdb", "mne", "ecgdeli", "openecg"];
    others.iter().for_each(|name| _ = sandbox.write(&format!("broken/{name}.py"), "raise ImportError"));
    let run = |detectors: &str| {
        sandbox.write("c.yaml", format!("datasets: [{{name: synthetic, records: normal}}]\ndetectors: {detectors}"));
        crate::support::finish(sandbox.command("run c.yaml --out out").env("PYTHONPATH", sandbox.path("broken")))
    };
    assert_eq!(run("peers").code, 0);
    assert_eq!(sandbox.rows("out/summary.csv").len(), 1);
    assert!(sandbox.read("out/report.md").contains("The peers of ecgdeli are left out"));
    assert_eq!(run("[sleepecg, ecgdeli]").code, 2);
}
