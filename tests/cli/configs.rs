//! Reading configs.

use qrsbench::experiment::Experiment;

use crate::support::{Sandbox, find, in_repository};

#[test]
fn every_shipped_config_is_valid_and_can_be_written_out() {
    let sandbox = Sandbox::new();
    sandbox.run("configs --out configs");
    let listed = sandbox.run("configs").stdout;
    let names: Vec<&str> =
        listed.lines().filter_map(|line| line.split(' ').next()).filter(|name| !name.contains("train")).collect();
    assert!(names.len() > 20);
    for name in names {
        assert_eq!(sandbox.read(name), std::fs::read_to_string(in_repository(name)).unwrap());
        Experiment::load(&sandbox.path(name), &qrsbench::builtin()).unwrap();
    }
}

#[test]
fn an_error_has_its_line_and_the_nearest_name() {
    let cases = [
        ("detectors: [chen]\nscorng: {}", "line 2: unknown key `scorng`; did you mean `scoring`?"),
        ("detectors:\n  - chen\n  - wavlet", "line 3: unknown detector `wavlet`; did you mean `wavelet`?"),
        (
            "detectors:\n  - name: chen\n    params:\n      alpha: [0.1, 5]",
            "line 4: detector `chen`: parameter `alpha` is 5",
        ),
        ("detectors: chen\ndatasets: [mitbd]", "line 2: unknown dataset `mitbd`; did you mean `mitdb`?"),
        ("detectors: chen\ndatasets: [{name: synthetic, records: [slwo]}]", "did you mean `slow`?"),
        ("detectors: chen\nnoise: [{kind: wite, snr_db: 1}]", "line 2: unknown noise kind `wite`"),
        ("detectors: chen\nnoise: [{kind: white}]", "exactly one of `snr_db`"),
        ("detectors: chen\nnoise: [{kind: white, mv: 1, frequency_hz: 5}]", "`frequency_hz` has no effect"),
        ("detectors: [chen, chen]", "listed twice"),
        ("detectors:\n  - {name: a, command: sh run.sh}", "no shell is used"),
        ("detectors:\n\t- chen", "indent with spaces"),
        ("", "is empty"),
    ];
    let sandbox = Sandbox::new();
    for (text, expected) in cases {
        sandbox.write("c.yaml", text).refuses("run c.yaml", &["c.yaml", expected]);
    }
    assert!(!sandbox.path("runs").exists());
}

#[test]
fn what_is_too_large_is_refused() {
    let values =
        format!("[{}]", (1..=200).map(|n| (f64::from(n) / 1000.0 + 0.01).to_string()).collect::<Vec<_>>().join(","));
    let sandbox = Sandbox::new();
    let cases = [
        format!("detectors: [{{name: chen, params: {{alpha: {values}, gamma: {values}}}}}]"),
        format!("detectors: chen\nrepeats: 10000\nnoise: [{{kind: white, mv: {values}}}]"),
        format!("detectors: chen\n#{}", "x".repeat(2 << 20)),
    ];
    for text in cases {
        sandbox.write("c.yaml", text).refuses("run c.yaml", &["limit"]);
    }
}

#[test]
fn a_config_from_windows_keeps_its_record_names_as_typed() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "study/set/001").record("slow", "study/set/1").record("fast", "study/set/1e3");
    let text = "\u{feff}datasets:\r\n  - path: set\r\n    records: [001, 1e3]\r\ndetectors: [chen]\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        sandbox.write("study/c.yaml", bytes).run("run study/c.yaml --out out");
        let results = sandbox.rows("out/results.csv");
        assert_eq!(results.iter().map(|row| row.text("record")).collect::<Vec<_>>(), ["001", "1e3"]);
        assert_eq!(find(&results, &[("record", "001")]).text("dataset"), "set");
    }
}
