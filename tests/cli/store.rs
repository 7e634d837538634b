//! Nothing is lost, nothing is computed twice, and nothing stale is served.

use std::process::Stdio;

use crate::support::{Sandbox, wait_for};

fn config(detectors: &str, levels: &str, more: &str) -> String {
    format!("datasets: [{{path: set}}]\ndetectors: [{detectors}]\nnoise: [{{kind: white, snr_db: [{levels}]}}]\n{more}")
}

fn two_records() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").record("ectopic", "set/b");
    sandbox
}

#[test]
fn only_what_is_new_or_changed_runs() {
    let sandbox = two_records();
    let runs = |text: String, expected: usize| {
        let said = sandbox.write("c.yaml", text).run("run c.yaml --out out").stderr;
        assert!(said.contains(&format!("detectors ran {expected} times")), "expected {expected}: {said}");
    };
    runs(config("chen", "6", ""), 4);
    runs(config("chen", "6", "scoring: [{window_ms: 20}, {start_s: 30}]"), 0);
    runs(config("neural, chen", "6", ""), 4);
    runs(config("neural, chen", "12, 6", ""), 4);
    runs(config("'chen[gamma=0.2]'", "6", ""), 4);
    runs(config("chen", "6", "seed: 2"), 2);
    sandbox.record("bigeminy", "set/b");
    runs(config("chen", "6", ""), 2);
    sandbox.run("run c.yaml --out fresh");
    assert_eq!(sandbox.read("out/results.csv"), sandbox.read("fresh/results.csv"));
}

#[test]
fn another_build_reuses_nothing() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("chen", "6", "")).run("run c.yaml --out out");
    let other = sandbox.path("other.exe");
    std::fs::copy(env!("CARGO_BIN_EXE_qrsbench"), &other).unwrap();
    std::io::Write::write_all(&mut std::fs::OpenOptions::new().append(true).open(&other).unwrap(), b"changed").unwrap();
    let mut output = None;
    // A process that another test is starting can hold the new file open for a moment.
    wait_for("the copy to start", || {
        output = crate::support::start(&other)
            .args(["run", "c.yaml", "--out", "out"])
            .current_dir(sandbox.path(""))
            .output()
            .ok();
        output.is_some()
    });
    assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("detectors ran 4 times"));
    let version =
        |binary: &std::path::Path| crate::support::finish(crate::support::start(binary).arg("--version")).stdout;
    assert_ne!(version(&other), sandbox.run("--version").stdout);
    assert!(sandbox.read("out/report.md").contains(version(&other).trim()));
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_and_keeps_others_out_meanwhile() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("neural, wavelet", "6, 3, 0", "repeats: 60")).run("run c.yaml --out unbroken");
    let mut child =
        sandbox.command("run c.yaml --out out --jobs 1").stderr(Stdio::null()).stdout(Stdio::null()).spawn().unwrap();
    wait_for("some stored jobs", || {
        sandbox.path("out/store/detections").read_dir().is_ok_and(|entries| entries.count() > 3)
    });
    let second =
        qrsbench::experiment::stored::RunFolder::claim(&sandbox.path("out")).err().map(|error| error.to_string());
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(second.is_some_and(|message| message.contains("in use by another run")));
    sandbox.refuses("report out", &["did not finish", "qrsbench run c.yaml"]);
    assert!(!sandbox.run("run c.yaml --out out").stderr.contains(" and 0 stored"));
    assert_eq!(sandbox.read("out/results.csv"), sandbox.read("unbroken/results.csv"));
}

#[test]
fn a_folder_that_cannot_be_written_stops_the_run_and_loses_nothing() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("chen", "6", "")).run("run c.yaml --out out");
    let before = sandbox.read("out/results.csv");
    std::fs::remove_dir(sandbox.path("out/store/spool")).unwrap();
    sandbox.write("out/store/spool", "in the way").refuses("run c.yaml --out out", &["cannot be written"]);
    std::fs::remove_file(sandbox.path("out/store/spool")).unwrap();
    assert!(sandbox.run("run c.yaml --out out").stderr.contains("ran 0 times"));
    assert_eq!(sandbox.read("out/results.csv"), before);
}

#[test]
fn a_folder_that_is_not_a_runs_is_left_alone() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("chen", "6", "")).write("mine/results.csv", "mine").write("web/manifest.json", "{}");
    for folder in ["mine", "web"] {
        sandbox.refuses(&format!("run c.yaml --out {folder}"), &["not a run's folder"]);
        assert_eq!(sandbox.path(folder).read_dir().unwrap().count(), 1);
    }
    sandbox.run("run c.yaml --out out");
    sandbox
        .write("out/figures/mine.svg", "mine")
        .write("c.yaml", "{datasets: [{path: set}], detectors: chen}")
        .run("run c.yaml --out out");
    assert!(sandbox.path("out/figures/mine.svg").exists() && !sandbox.path("out/figures/noise-white-set.svg").exists());
}

#[test]
fn shards_merge_into_what_one_run_gives() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("chen, wavelet", "6, 0", "")).run("run c.yaml --out whole");
    for count in [3, 8] {
        (1..=count).for_each(|index| drop(sandbox.run(&format!("run c.yaml --shard {index}/{count} --out s{index}"))));
        let folders: String = (1..=count).rev().map(|index| format!(" s{index}")).collect();
        sandbox.run(&format!("report{folders} --out merged"));
        for file in ["results.csv", "summary.csv"] {
            assert_eq!(sandbox.read(&format!("merged/{file}")), sandbox.read(&format!("whole/{file}")));
        }
    }
    assert!(sandbox.run("run c.yaml --out merged").stderr.contains("ran 0 times"));
    sandbox.refuses("report s1 s2 s3 s5 s6 s8 --out m", &["missing shard 4/8, 7/8"]);
    sandbox.write("c.yaml", config("chen", "6, 0", "")).run("run c.yaml --shard 2/8 --out other");
    sandbox.refuses("report s1 other s3 --out m", &["other and s1 were made with different configs"]);
    assert!(!sandbox.path("m").exists());
}

#[test]
fn shards_of_other_species_or_builds_do_not_merge() {
    let sandbox = two_records();
    sandbox.write("c.yaml", config("chen", "6", "")).run("run c.yaml --shard 1/2 --out a");
    sandbox.run("run c.yaml --shard 2/2 --species dog --out b");
    sandbox.refuses("report a b --out m", &["different configs, species"]);

    // Another build has another fingerprint for the same detector.
    sandbox.run("run c.yaml --shard 2/2 --out c");
    let other = sandbox.read("c/manifest.json").replace(r#""tool_build": ""#, r#""tool_build": "0"#);
    sandbox.write("c/manifest.json", other.replace(r#""fingerprint": ""#, r#""fingerprint": "0"#));
    sandbox.refuses("report a c --out m", &["different builds"]);
}

#[test]
fn a_report_needs_nothing_but_the_stored_results() {
    let sandbox = two_records();
    sandbox
        .write("c.yaml", config("chen, wavelet", "0", "draw: {records: a, stages: true}"))
        .run("run c.yaml --out out");
    for file in ["manifest.json", "jobs.jsonl"] {
        sandbox.write(&format!("copy/{file}"), sandbox.read(&format!("out/{file}")));
    }
    std::fs::remove_dir_all(sandbox.path("set")).unwrap();
    sandbox.run("report copy");
    assert_eq!(sandbox.read("copy/report.html"), sandbox.read("out/report.html"));
    sandbox.run("report copy --export small");
    assert!(
        sandbox.read("out/report.md").contains("Records drawn")
            && !sandbox.read("small/report.md").contains("Records drawn")
    );

    let jobs = sandbox.read("copy/jobs.jsonl");
    sandbox
        .write("copy/jobs.jsonl", jobs.split_inclusive('\n').next().unwrap())
        .refuses("report copy", &["jobs.jsonl", "damaged"]);
    sandbox.write(
        "copy/manifest.json",
        sandbox.read("out/manifest.json").replace("\"format_version\": 1", "\"format_version\": 2"),
    );
    sandbox.refuses("report copy", &["upgrade qrsbench"]);
}

#[test]
fn another_config_of_the_same_name_does_not_replace_a_run() {
    let sandbox = Sandbox::new();
    let study =
        |detectors: &str| format!("{{datasets: [{{name: synthetic, records: slow}}], detectors: [{detectors}]}}");
    let detectors = |folder: &str| -> Vec<String> {
        sandbox.rows(&format!("{folder}/summary.csv")).iter().map(|row| row.text("detector").to_owned()).collect()
    };
    sandbox.write("a/study.yaml", study("chen")).run("run a/study.yaml");
    assert!(sandbox.write("b/study.yaml", study("wavelet")).run("run b/study.yaml").stderr.contains("is kept"));
    assert!(sandbox.run("run ./b/study.yaml").stderr.contains("ran 0 times"));
    assert_eq!([detectors("runs/study"), detectors("runs/study-2")], [["chen"], ["wavelet"]]);

    // Adding to a config loses nothing, so nothing needs to be kept.
    sandbox.write("a/study.yaml", study("chen, neural")).run("run a/study.yaml");
    assert!(!sandbox.path("runs/study/earlier").exists());
    sandbox.write("a/study.yaml", study("wavelet")).run("run a/study.yaml");
    sandbox.run("report runs/study/earlier/1");
    assert_eq!(detectors("runs/study/earlier/1"), ["chen", "neural"]);
    assert_eq!(detectors("runs/study"), ["wavelet"]);
}
