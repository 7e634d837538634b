//! The docs that are made from the code stay in step with it.

use crate::support::{DETECTORS, Sandbox, in_repository};

/// With QRSBENCH_UPDATE_DOCS set, this rewrites the page instead.
#[test]
fn the_detectors_page_has_each_crates_departures_and_parameters() {
    let (sandbox, path) = (Sandbox::new(), in_repository("docs/detectors.md"));
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut expected = page.split_inclusive("-->\n").next().unwrap().to_owned();
    for name in DETECTORS {
        let prose = std::fs::read_to_string(in_repository(&format!("detectors/{name}/README.md")))
            .unwrap()
            .replace("\r\n", "\n");
        let tables = sandbox.run(&format!("list {name} --markdown")).stdout;
        expected += &format!("\n#{}\n### Presets and parameters\n\n{tables}", prose.replace("\n## ", "\n### "));
    }
    if std::env::var_os("QRSBENCH_UPDATE_DOCS").is_some() {
        std::fs::write(&path, &expected).unwrap();
    } else {
        assert!(page == expected, "docs/detectors.md is out of date; run this test with QRSBENCH_UPDATE_DOCS=1");
    }
}
