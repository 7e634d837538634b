//! The docs that are made from the code or from `reports/` stay in step with them.
//!
//! With `QRSBENCH_UPDATE_DOCS` set, these tests rewrite the pages instead.

mod links;
mod matching;
mod tables;
mod tutorial;

use crate::support::{DETECTORS, Sandbox, in_repository};

fn read(path: &str) -> String {
    let text = std::fs::read_to_string(in_repository(path)).unwrap_or_else(|error| panic!("{path}: {error}"));
    text.replace("\r\n", "\n")
}

fn check_or_update(path: &str, expected: &str) {
    if std::env::var_os("QRSBENCH_UPDATE_DOCS").is_some() {
        // Another test may be reading the page, so it is replaced in one step.
        qrsbench::records::files::write(&in_repository(path), expected).unwrap();
    } else {
        assert!(read(path) == expected, "{path} is out of date; run this test with QRSBENCH_UPDATE_DOCS=1");
    }
}

#[test]
fn the_detectors_page_has_each_crates_departures_and_presets() {
    const PAGE: &str = "docs/detectors.md";
    let sandbox = Sandbox::new();
    let mut expected = read(PAGE).split_inclusive("-->\n").next().unwrap().to_owned();
    for name in DETECTORS {
        let prose = read(&format!("detectors/{name}/README.md"));
        expected += &format!("\n#{}", prose.replace("\n## ", "\n### "));
        let tables = sandbox.run(&format!("list {name} --markdown")).stdout;
        if tables.starts_with("| Preset") {
            expected += "\n### Presets\n\n| Preset | What it is |\n|---|---|\n";
            for row in tables.lines().skip(2).take_while(|row| !row.is_empty()) {
                expected += &format!("{}\n", row.split_inclusive('|').take(3).collect::<String>());
            }
        }
    }
    check_or_update(PAGE, &expected);
}
