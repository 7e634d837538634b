//! Joining the published field by its stored counts.

use crate::support::{Row, Sandbox, find, in_repository, rows};

const CUDB: &str = "name: cudb, leads: [0], records: [cu04, cu08, cu14, cu20, cu26, cu32]";

fn run(sandbox: &Sandbox, config: &str) -> Vec<Row> {
    let mut command = sandbox.write("c.yaml", config).command("run c.yaml --out out");
    let ran = crate::support::finish(command.env("QRSBENCH_PYTHON", "no-such-python"));
    assert_eq!(ran.code, 0, "{}", ran.stderr);
    sandbox.rows("out/results.csv")
}

#[test]
fn on_other_samples_the_field_is_not_run_and_says_why() {
    let sandbox = Sandbox::new();
    let results = run(&sandbox, "datasets: [{name: synthetic, records: normal}]\ndetectors: [chen, field]");
    assert_eq!((results.len(), find(&results, &[("detector", "chen")]).text("status")), (51, "ok"));
    assert!(
        results[1..]
            .iter()
            .all(|row| row.text("status").starts_with("not run: the field was not run on these samples"))
    );
    sandbox.write("c.yaml", "detectors: [{name: field, label: x}]").refuses("run c.yaml", &["takes no settings"]);
}

#[test]
#[ignore = "needs fetched databases"]
fn the_stored_counts_are_those_of_the_report_and_of_todays_detectors() {
    let sandbox = Sandbox::with_real_data();
    let config = format!("datasets: [{{{CUDB}, gaps: fill}}]\ndetectors: ['robust[preset=default]', field]");
    run(&sandbox, &config);
    let (summary, published) =
        (sandbox.rows("out/summary.csv"), std::fs::read_to_string(in_repository("reports/field/summary.csv")));
    let published = rows(&published.unwrap());
    assert_eq!(summary.len(), 52);
    for row in &summary {
        let spec = row.text("detector").replace("[preset=default]", "");
        let own = find(&published, &[("dataset", "held-out-cudb"), ("detector", &spec)]);
        assert_eq!(
            ["tp", "fp", "fn"].map(|column| row.text(column)),
            ["tp", "fp", "fn"].map(|column| own.text(column)),
            "{spec}"
        );
    }
    let report = sandbox.read("out/report.md");
    assert!(
        report.contains("SleepECG (stored)")
            && report.contains("sleepecg 0.")
            && sandbox.rows("out/timings.csv").len() == 6
    );

    for (dataset, scoring, reason) in
        [("gaps: fill", "{start_s: 1}", "default rules"), ("duration_s: 60", "ec57", "these samples")]
    {
        let config = format!("datasets: [{{{CUDB}, {dataset}}}]\ndetectors: [chen, field]\nscoring: {scoring}");
        let results = run(&sandbox, &config);
        assert!(find(&results, &[("detector", "sleepecg"), ("record", "cu04")]).text("status").contains(reason));
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn the_whole_field_has_counts_for_mitdb_as_a_config_usually_names_it() {
    let results = run(&Sandbox::with_real_data(), "datasets: [mitdb]\ndetectors: ['chen[preset=default]', field]");
    assert_eq!(results.len(), 48 * 52);
    assert!(results.iter().all(|row| row.text("status") == "ok"));
    let counts =
        |spec| ["tp", "fp", "fn"].map(|column| find(&results, &[("detector", spec), ("record", "203")]).text(column));
    assert_eq!(counts("chen"), counts("chen[preset=default]"));
}
