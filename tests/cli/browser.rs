//! The report and the viewer in headless Chromium.

use crate::support::{Sandbox, crowded, finish, in_repository, python};

const HOSTILE: &str = "=<img src=x onerror=alert(1)></script>&_%";

fn drive(sandbox: &Sandbox, what: &str, page: &str) {
    let ran =
        finish(python().arg(in_repository("tests/browser/drive.py")).arg(what).arg(sandbox.path(page)).arg(HOSTILE));
    assert!(ran.code == 0 && ran.stdout.contains("checked"), "{}{}", ran.stdout, ran.stderr);
}

/// A noisy record whose first lead has a hostile name.
fn with_record() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").run("noise synthetic:ectopic --kind white --snr -2 --out set/b");
    sandbox.write("set/b.hea", sandbox.read("set/b.hea").replace(" II", &format!(" {HOSTILE}")));
    sandbox
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn the_report_is_quiet_offline_and_sortable() {
    let sandbox = with_record();
    let datasets = format!("[{{path: set, label: '{HOSTILE}'}}, synthetic]");
    let config = format!(
        "{{name: '{HOSTILE}', datasets: {datasets}, detectors: [chen, wavelet, robust], noise: [{{kind: white, snr_db: [6, 0]}}]}}"
    );
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    assert!(sandbox.read("out/results.csv").contains(&format!("\n'{HOSTILE},")));
    drive(&sandbox, "report", "out/report.html");
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn no_table_is_cut_off_or_scrolls_on_a_desktop() {
    let sandbox = Sandbox::new();
    crowded::run(&sandbox);
    drive(&sandbox, "layout", "out/report.html");
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn the_viewer_of_a_run_jumps_to_where_detectors_disagree() {
    let sandbox = with_record();
    let detectors = "[chen, {name: truth, annotator: atr}]";
    sandbox.write("c.yaml", format!("datasets: [{{path: set}}]\ndetectors: {detectors}")).run("run c.yaml --out out");
    sandbox.run("inspect b --run out --out page.html");
    drive(&sandbox, "rivals", "page.html");
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn the_viewer_zooms_jumps_and_saves() {
    let sandbox = with_record();
    sandbox.run("inspect set/b --detector wavelet --out page.html");
    drive(&sandbox, "viewer", "page.html");
}
