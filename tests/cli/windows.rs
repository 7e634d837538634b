//! What users of Windows write, and what Windows refuses. Most of it can be checked on any system.

use crate::support::Sandbox;

#[test]
fn backslashes_in_double_quotes_are_explained() {
    let sandbox = Sandbox::new();
    let lines = [
        r#"{detectors: chen, datasets: [{path: "C:\Users\me\ecg"}]}"#,
        r#"{detectors: chen, datasets: [{path: "D:\new\train"}]}"#,
        r#"{detectors: chen, noise: [{kind: record, path: "ecg\noise", mv: 1}]}"#,
        r#"detectors: [{name: mine, python: "code\best.py:detect"}]"#,
        r#"detectors: [{name: mine, python: "a.py:detect", interpreter: "D:\anaconda"}]"#,
        r#"detectors: [{name: mine, command: ["D:\tools\run.exe"]}]"#,
    ];
    for line in lines {
        sandbox.write("c.yaml", line).refuses("run c.yaml", &["c.yaml: line 1", "with / or in single quotes"]);
    }
}

#[test]
fn a_command_keeps_its_backslashes() {
    let line = r"detect synthetic:slow -d command:C:\tools\absent.exe";
    Sandbox::new().refuses(line, &[r"cannot find the program `C:\tools\absent.exe`"]);
}

#[test]
fn a_run_is_not_given_the_name_of_a_device() {
    let sandbox = Sandbox::new();
    sandbox.write("c.yaml", "{name: AUX, detectors: chen, datasets: [{name: synthetic, records: slow}]}");
    sandbox.run("run c.yaml");
    assert_eq!(sandbox.rows("runs/aux-run/results.csv").len(), 1);
    if cfg!(windows) {
        sandbox.refuses("run c.yaml --out runs/nul", &["keeps this name for a device"]);
    }
}

#[test]
#[cfg(windows)]
fn a_table_that_is_open_in_a_spreadsheet_is_named_and_the_run_continues_once_it_is_closed() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READING: u32 = 1;

    let sandbox = Sandbox::new();
    sandbox.write("c.yaml", "{detectors: chen, datasets: [{name: synthetic, records: slow}]}");
    sandbox.run("run c.yaml --out out");
    let open = std::fs::File::options().read(true).share_mode(SHARE_READING).open(sandbox.path("out/results.csv"));
    sandbox.refuses("run c.yaml --out out", &["results.csv", "close the program that has it open"]);
    drop(open);
    assert!(sandbox.run("run c.yaml --out out").stderr.contains("ran 0 times"));
}
