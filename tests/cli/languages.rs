//! Detectors in MATLAB, C, R and Python, called in the ways that published ones are.

use std::process::Command;

use crate::support::{Sandbox, find, finish, in_repository};

fn compile(sandbox: &Sandbox, folder: &str, line: &str) {
    let compiled = finish(Command::new("cc").args(line.split(' ')).current_dir(sandbox.path(folder)));
    assert_eq!(compiled.code, 0, "{}", compiled.stderr);
}

fn with_conventions() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/conventions", "study");
    for starter in ["main.c", "main.R", "detector.R"] {
        sandbox.copy(&format!("examples/own/{starter}"), &format!("study/{starter}"));
    }
    sandbox
}

fn with_function(source: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let config = format!(
        "datasets: [{{name: synthetic, records: normal}}]\ndetectors: [{{name: mine, matlab: mine.m, {keys}}}]"
    );
    sandbox.write("mine.m", source).write("c.yaml", config);
    sandbox
}

#[test]
#[ignore = "needs Octave with its signal package, a C compiler, R and Python"]
fn a_detector_of_each_convention_is_ranked_in_one_sweep() {
    let sandbox = with_conventions();
    compile(&sandbox, "study", "-o sample_by_sample main.c sample_by_sample.c");
    compile(&sandbox, "study", "-o mask mask.c");
    let said = sandbox.run("run study/study.yaml --out out").stderr;
    assert!(!said.contains("how it is connected"), "{said}");

    let summary = sandbox.rows("out/summary.csv");
    assert_eq!(summary.len(), 8 * 2);
    for row in &summary {
        assert!(row.number("f1") > 97.0, "{:?}", row.0);
    }
    let methods = sandbox.read("out/methods.tex");
    for fact in ["Octave", "worked at 250 Hz", "200 counts", "365 ms", "author2002"] {
        assert!(methods.contains(fact), "{fact} in {methods}");
    }
    let page = std::fs::read_to_string(in_repository("docs/own-detector.md")).unwrap();
    assert!(page.contains(&sandbox.read("study/by_name/wrapper.m")), "the manual shows this wrapper");
}

#[test]
#[ignore = "needs Octave with its signal package, a C compiler, R and Python"]
fn each_starter_works_with_every_command() {
    for language in ["matlab", "c", "r"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("init mine --language {language}"));
        if language == "c" {
            compile(&sandbox, "mine", "-O2 -o detect main.c detector.c -lm");
        }
        let config = sandbox.read("mine/study.yaml").replace("- synthetic", "- {name: synthetic, records: normal}");
        sandbox.write("mine/study.yaml", config).run("run mine/study.yaml --out out");
        let results = sandbox.rows("out/results.csv");
        let mine = results.iter().find(|row| row.text("detector").starts_with("mine")).unwrap();
        assert!(mine.number("f1") > 99.0, "{language}");

        let spec = match language {
            "matlab" => "mine/detector.m".to_owned(),
            _ => format!("{} --config mine/study.yaml", mine.text("detector")),
        };
        assert!(sandbox.run(&format!("detect synthetic:normal -d {spec}")).rows().len() > 140);
        sandbox.run(&format!("inspect synthetic:normal -d {spec} --out page.html"));
        let checked = sandbox.exits(1, &format!("check {spec}")).stdout;
        assert!(checked.contains("pass") && checked.contains("FAIL"), "{checked}");
    }
}

#[test]
#[ignore = "needs Octave with its signal package"]
fn a_change_to_a_function_that_it_calls_runs_it_again() {
    let sandbox = Sandbox::new();
    let caller = "function beats = mine(signal, fs)\naddpath('elsewhere');\nbeats = [beside(), far_away()];\nend";
    let config = "datasets: [{name: synthetic, records: normal}]\ndetectors: [{name: mine, matlab: code/mine.m}]";
    sandbox.write("code/mine.m", caller).write("c.yaml", config);
    let steps = [(163, 463, 1, 2.0), (163, 463, 0, 2.0), (999, 463, 1, 1.0), (999, 1299, 1, 0.0)];
    for (beside, far_away, runs, found) in steps {
        sandbox.write("code/private/beside.m", format!("function beat = beside()\nbeat = {beside};\nend"));
        sandbox.write("elsewhere/far_away.m", format!("function beat = far_away()\nbeat = {far_away};\nend"));
        let said = sandbox.run("run c.yaml --out out").stderr;
        assert!(said.contains(&format!("ran {runs} times")), "{said}");
        assert_eq!(sandbox.rows("out/results.csv")[0].number("tp"), found);
    }
}

#[test]
#[ignore = "needs Octave with its signal package"]
fn one_interpreter_serves_many_jobs_and_positions_count_from_one() {
    let source = "function beats = mine(signal, fs)\npersistent calls\ncalls(end + 1) = 1;\nbeats = 162.7 + 300 * (0:numel(calls) - 1);\nend";
    let sandbox = with_function(source, "");
    assert_eq!(sandbox.run("detect synthetic:normal -d mine.m").rows()[0].text("sample"), "162");
    sandbox.write("c.yaml", sandbox.read("c.yaml") + "\nnoise: [{kind: white, snr_db: [30]}]");
    sandbox.run("run c.yaml --jobs 1 --out out");
    assert!(find(&sandbox.rows("out/results.csv"), &[("noise", "white")]).number("tp") > 1.0);
}

#[test]
#[ignore = "needs Octave with its signal package"]
fn a_fault_in_the_function_is_named() {
    let cases = [
        ("function b = mine(signal, fs)\nb = signal(0);\nend", "mine.m line 2"),
        ("function b = mine(signal)\nb = 1;\nend", "`args:`"),
        ("function b = mine(signal, fs)\nb = ones(2, 3);\nend", "of size [2 3]"),
        ("function b = mine(signal, fs)\ndisp('last words');\nexit(3);\nend", "last words"),
        ("function b = mine(signal, fs)\nwhile true\nend\nend", "timeout_s"),
    ];
    for (source, cause) in cases {
        let timeout = if cause == "timeout_s" { 1 } else { 60 };
        let said = with_function(source, &format!("timeout_s: {timeout}")).exits(1, "run c.yaml").stderr;
        assert!(said.contains(cause), "{said}");
    }
    with_function("beats = [1 2 3];", "").refuses("run c.yaml", &["cannot be called as a function"]);
}

#[cfg(unix)]
#[test]
fn a_program_gets_its_signal_in_each_format_and_its_reuse_is_said() {
    for (format, given) in [("text", "{input}"), ("csv", "{input}"), ("mat", "{record}.mat"), ("wfdb", "{record}")] {
        let sandbox = Sandbox::new();
        let rate = if format == "text" { ", --fs, '{fs}'" } else { "" };
        let program = env!("CARGO_BIN_EXE_qrsbench");
        let command = format!("['{program}', detect, '{given}', --detector, pan-tompkins{rate}]");
        let detector = format!("{{name: mine, command: {command}, input: {format}, expects: {{fs: 250}}}}");
        sandbox.write("c.yaml", format!("datasets: [{{name: synthetic, records: normal}}]\ndetectors: [{detector}]"));
        assert!(!sandbox.run("run c.yaml --out out").stderr.contains("depends_on"));
        assert_eq!(sandbox.rows("out/results.csv")[0].number("f1"), 100.0, "{format}");
        assert!(sandbox.run("run c.yaml --out out").stderr.contains("depends_on"));
    }
}

#[test]
fn keys_that_would_do_nothing_are_refused() {
    let cases = [
        ("{name: chen, expects: {fs: 200}}", "expects"),
        ("{name: a, command: [x], output: 2}", "output"),
        ("{name: a, python: 'a.py:f', input: text}", "input"),
        ("{name: a, command: [x], returns: {unit: sample}}", "`samples`"),
    ];
    for (detector, named) in cases {
        let config = format!("datasets: [synthetic]\ndetectors: [{detector}]");
        Sandbox::new().write("c.yaml", config).refuses("run c.yaml", &[named]);
    }
}
