//! Choosing a grid's setting on other patients.

use crate::support::{Row, Sandbox, find};

const GRID: &str = "name: chen, params: {gamma: [0.02, 0.22, 0.9], safeguards: repair}";

/// Three patients with two noisy records each, so that the settings differ.
fn ward() -> Sandbox {
    let sandbox = Sandbox::new();
    let records = [
        ("ann/1", "normal", 0),
        ("ann/2", "slow", 3),
        ("bob/1", "ectopic", 12),
        ("bob/2", "fast", 6),
        ("cy/1", "bigeminy", 3),
        ("cy/2", "normal", 9),
    ];
    for (name, synthetic, snr) in records {
        sandbox.run(&format!("noise synthetic:{synthetic} --kind white --snr {snr} --out ward/{name}"));
    }
    sandbox
}

/// The grid's SPEC with the highest gross F1 on the clean rows that pass `is_used`.
fn best(results: &[Row], is_used: impl Fn(&Row) -> bool) -> String {
    let f1 = |spec: &String| {
        let rows =
            results.iter().filter(|row| row.text("detector") == spec && row.text("noise") == "none" && is_used(row));
        let [tp, fp, fn_] = ["tp", "fp", "fn"].map(|column| rows.clone().map(|row| row.number(column)).sum::<f64>());
        2.0 * tp / (2.0 * tp + fp + fn_)
    };
    let specs = ["0.9", "0.22", "0.02"].map(|gamma| format!("chen[gamma={gamma},safeguards=repair]"));
    specs.into_iter().max_by(|a, b| f1(a).total_cmp(&f1(b))).unwrap()
}

#[test]
fn folds_are_by_patient_and_choosing_runs_no_detector() {
    let sandbox = ward();
    let config = |choose: &str| {
        format!(
            "datasets: [{{path: ward, patients: folder}}]\nnoise: [{{kind: drift, mv: 1}}]\ndetectors: [{{{GRID}{choose}}}]"
        )
    };
    let plain = sandbox.write("c.yaml", config("")).run("run c.yaml --out out").stdout;
    assert!(plain.contains("] §") && plain.contains("chosen on these patients"));
    let marked: Vec<_> =
        sandbox.rows("out/summary.csv").into_iter().filter(|row| row.text("best_of_grid") == "true").collect();
    assert!(marked.len() == 2 && marked[0].text("detector") == best(&sandbox.rows("out/results.csv"), |_| true));

    let ran = sandbox.write("c.yaml", config(", choose: {folds: 3}")).run("run c.yaml --out out");
    assert!(ran.stderr.contains("ran 0 times") && ran.stdout.contains("chosen on the other folds"));
    let (results, chosen) = (sandbox.rows("out/results.csv"), sandbox.rows("out/chosen.csv"));
    assert_eq!(chosen.len(), 6);
    for choice in &chosen {
        let expected = best(&results, |row| row.text("patient") != choice.text("patient"));
        assert_eq!((choice.text("chosen"), choice.number("chosen_on_patients")), (expected.as_str(), 2.0));
        for noise in ["none", "drift"] {
            let counts = |detector| {
                let row =
                    find(&results, &[("record", choice.text("record")), ("detector", detector), ("noise", noise)]);
                ["tp", "fp", "fn"].map(|column| row.number(column))
            };
            assert_eq!(counts("chen[chosen]"), counts(&expected));
        }
    }
    let summary = sandbox.rows("out/summary.csv");
    assert_eq!(find(&summary, &[("detector", "chen[chosen]"), ("noise", "none")]).number("patients"), 3.0);
    let parameters = sandbox.rows("out/parameters.csv");
    assert_eq!(parameters.iter().map(|row| row.number("gamma")).collect::<Vec<_>>(), [0.02, 0.22, 0.9]);

    for shard in 1..=2 {
        sandbox.run(&format!("run c.yaml --shard {shard}/2 --out s{shard}"));
    }
    sandbox.run("report s1 s2 --out merged");
    assert_eq!(sandbox.read("merged/results.csv"), sandbox.read("out/results.csv"));
}

#[test]
fn a_setting_chosen_on_one_dataset_is_reported_on_the_others_and_never_on_its_own_patient() {
    let sandbox = ward();
    let datasets = "[{path: ward, label: dev, records: [ann, bob/1], patients: folder}, \
                    {path: ward, label: test, records: [bob/2, cy], patients: folder}]";
    sandbox.write("c.yaml", format!("datasets: {datasets}\ndetectors: [{{{GRID}, choose: {{dataset: dev}}}}]"));
    sandbox.run("run c.yaml --out out");
    let (results, chosen) = (sandbox.rows("out/results.csv"), sandbox.rows("out/chosen.csv"));
    assert_eq!(find(&sandbox.rows("out/summary.csv"), &[("detector", "chen[chosen]")]).text("dataset"), "test");
    assert_eq!(chosen.iter().map(|row| row.number("chosen_on_patients")).collect::<Vec<_>>(), [1.0, 2.0, 2.0]);
    assert_eq!(chosen[0].text("chosen"), best(&results, |row| row.text("record").starts_with("ann")));
    assert_eq!(chosen[1].text("chosen"), best(&results, |row| row.text("dataset") == "dev"));
}

#[test]
fn a_choice_that_cannot_be_made_is_explained() {
    let sandbox = Sandbox::new();
    let cases = [
        ("detectors: [{name: chen, choose: {folds: 5}}]".to_owned(), "needs a grid"),
        (format!("detectors: [{{{GRID}, choose: {{folds: 1}}}}]"), "from 2 to"),
        (format!("detectors: [{{{GRID}, choose: {{dataset: synthetc}}}}]"), "did you mean `synthetic`"),
        (format!("detectors: [{{{GRID}, choose: {{dataset: synthetic}}}}]"), "no other dataset"),
        ("{datasets: [{name: synthetic, patients: {a: [slwo]}}], detectors: chen}".to_owned(), "did you mean `slow`"),
        ("{datasets: [{name: synthetic, patients: [[slow], [slow]]}], detectors: chen}".to_owned(), "listed twice"),
    ];
    for (text, expected) in cases {
        sandbox.write("c.yaml", text).refuses("run c.yaml", &["c.yaml: line 1", expected]);
    }
    let one_patient =
        format!("datasets: [{{name: synthetic, records: slow}}]\ndetectors: [{{{GRID}, choose: {{folds: 5}}}}]");
    assert!(sandbox.write("c.yaml", one_patient).run("run c.yaml --out out").stdout.contains("no other patient"));
    assert!(!sandbox.read("out/summary.csv").contains("[chosen]"));
}

#[test]
#[ignore = "needs fetched databases"]
fn the_example_tunes_on_ds1_and_reports_on_ds2() {
    let sandbox = Sandbox::with_real_data();
    sandbox.run("run %configs/tune-on-ds1.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let chosen = find(&summary, &[("detector", "chen[chosen]")]);
    assert_eq!((chosen.text("dataset"), chosen.number("records"), chosen.number("tuned_records")), ("DS2", 22.0, 0.0));
    // Record 202 is of the patient of DS1's record 201.
    for row in sandbox.rows("out/chosen.csv") {
        assert_eq!(row.number("chosen_on_patients"), if row.text("record") == "202" { 21.0 } else { 22.0 });
    }
}
