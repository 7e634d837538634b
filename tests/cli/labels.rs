//! Reports say who is published, who is tuned, and on what.

use crate::support::{Sandbox, find};

fn column(sandbox: &Sandbox, file: &str, name: &str) -> Vec<String> {
    sandbox.rows(file).iter().map(|row| row.text(name).to_owned()).collect()
}

#[test]
fn a_papers_name_stands_only_over_its_own_algorithm() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.yaml",
        "datasets: [{name: synthetic, records: normal}]
detectors:
  - chen[preset=paper]
  - chen
  - chen[preset=paper,gamma=0.3]
  - {name: wavelet, label: Ours, params: {threshold: [0.4, 0.5]}}",
    );
    let console = sandbox.run("run c.yaml --out out").stdout;
    assert_eq!(
        column(&sandbox, "out/summary.csv", "label"),
        ["Chen 2003", "Chen, tuned", "Chen 2003, changed [gamma=0.3]", "Ours [threshold=0.4]", "Ours [threshold=0.5]"]
    );
    assert_eq!(column(&sandbox, "out/summary.csv", "kind"), ["published", "tuned", "changed", "tuned", "tuned"]);
    assert_eq!(column(&sandbox, "out/summary.csv", "detector")[..2], ["chen[preset=paper]", "chen"]);
    let report = sandbox.read("out/report.md");
    assert!(
        ["Chen 2003", "Chen, tuned ‡", "‡ Tuned on"].iter().all(|part| console.contains(part) && report.contains(part))
    );
    assert!(report.contains("\"Tuned\" means") && report.contains("Computers in Cardiology"));
    assert_eq!(sandbox.rows("out/tables/published-and-tuned-synthetic.csv").len(), 1);

    sandbox.write("c.yaml", "detectors:\n  - {name: chen, label: A}\n  - {name: neural, label: A}");
    sandbox.refuses("run c.yaml --out out", &["line 3", "label `A` is listed twice"]);
}

#[test]
fn tuned_on_and_trained_on_take_names_and_labels_in_any_case_and_warn_of_others() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").record("normal", "set/b").record("normal", "set/c");
    sandbox.write(
        "c.yaml",
        "datasets: [{path: set, label: Ward, patients: {ann: [a, b]}}]
detectors:
  - {name: chen, tuned_on: [WARD]}
  - {name: wavelet, trained_on: [SET]}
  - {name: neural, tuned_on: [{name: ward, records: [A]}]}
  - {name: pan-tompkins, tuned_on: [wrad, {name: set, records: [z]}, MITDB]}",
    );
    let said = sandbox.run("run c.yaml --out out").stderr;
    assert_eq!(column(&sandbox, "out/summary.csv", "tuned_records"), ["3", "0", "2", "0"]);
    assert_eq!(column(&sandbox, "out/summary.csv", "trained_records"), ["0", "3", "0", "0"]);
    assert_eq!(
        find(&sandbox.rows("out/results.csv"), &[("detector", "neural"), ("record", "b")]).text("tuned_on"),
        "true"
    );
    for text in [said, sandbox.read("out/report.html")] {
        assert!(
            text.contains("`wrad` is not a dataset")
                && text.contains("did you mean `Ward`")
                && text.contains("no record `z`")
        );
        assert!(!text.contains("`MITDB` is no"));
    }
}

#[test]
fn noise_that_a_detector_has_met_is_flagged_in_the_table_and_in_the_figure() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.yaml",
        "datasets: [{name: synthetic, records: normal}]
detectors: [robust, {name: 'chen[preset=paper]', tuned_on: [Mains]}]
noise: [{kind: white, snr_db: 6}, {kind: mains, snr_db: 6}]",
    );
    sandbox.run("run c.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let flags = |detector, noise| {
        let row = find(&summary, &[("detector", detector), ("noise", noise)]);
        [row.text("trained_on_noise"), row.text("tuned_on_noise")]
    };
    assert_eq!(flags("robust", "white")[0], "true");
    assert_eq!(flags("chen[preset=paper]", "mains"), ["false", "true"]);
    assert_eq!(flags("chen[preset=paper]", "white"), ["false", "false"]);
    assert!(sandbox.read("out/figures/noise-white-synthetic.svg").contains("on this noise"));
    assert!(sandbox.read("out/tables/noise-mains-synthetic.csv").contains("tuned on this noise"));
}

#[test]
#[ignore = "needs fetched databases"]
fn tuning_is_followed_from_one_database_into_its_excerpts_and_its_noise() {
    let sandbox = Sandbox::with_real_data();
    sandbox.write(
        "c.yaml",
        "datasets:
  - {name: mitdb, records: [100, 118, 202], duration_s: 30}
  - {name: nstdb, records: 119e24, duration_s: 30, noise: false}
detectors:
  - robust
  - {name: 'chen[preset=paper]', tuned_on: [{name: MITDB, records: DS1}]}
  - {name: 'pan-tompkins[preset=marek]', tuned_on: nstdb}
noise: [{kind: em, snr_db: 12}]",
    );
    sandbox.run("run c.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let tuned = |detector| {
        ["mitdb", "nstdb"].map(|dataset| {
            find(&summary, &[("dataset", dataset), ("detector", detector), ("noise", "none")]).number("tuned_records")
        })
    };
    assert_eq!(
        [tuned("robust"), tuned("chen[preset=paper]"), tuned("pan-tompkins[preset=marek]")],
        [[3.0, 1.0], [2.0, 1.0], [1.0, 1.0]]
    );
    let under_em = find(&summary, &[("detector", "robust"), ("noise", "em")]);
    assert_eq!([under_em.text("trained_on_noise"), under_em.text("tuned_on_noise")], ["false", "true"]);
}

#[test]
fn a_flag_follows_the_database_whatever_its_patients_and_its_folder_are_called() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "data/nstdb/118e06").record("normal", "data/nstdb/119e06");
    sandbox
        .record("normal", "mit-bih-arrhythmia-database-1.0.0/118")
        .record("normal", "physionet.org/files/mitdb/1.0.0/118");
    sandbox.record("normal", "mitdb/unrelated/118");
    let datasets = "[{name: nstdb, patients: {ann: 118e06, bob: 119e06}}, {path: mit-bih-arrhythmia-database-1.0.0}, \
        {path: physionet.org/files/mitdb/1.0.0}, {path: mitdb/unrelated}]";
    for (tuned_on, expected) in
        [("mitdb", "true true true true false"), ("{name: mitdb, records: 118}", "true false true true false")]
    {
        let detector = format!("{{name: 'chen[preset=paper]', tuned_on: {tuned_on}}}");
        sandbox
            .write("c.yaml", format!("{{datasets: {datasets}, detectors: [{detector}]}}"))
            .run("run c.yaml --out out");
        let rows = sandbox.rows("out/results.csv");
        assert_eq!(rows.iter().map(|row| row.text("tuned_on")).collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn a_label_stays_as_it_was_written_in_headings_and_in_the_methods() {
    let sandbox = Sandbox::new();
    let detectors = "[{name: wavelet, label: Wavelet+PCA}, {name: chen, label: 'Ours [fitted]'}]";
    let datasets = "[{name: synthetic, records: [normal, slow], duration_s: 20}]";
    sandbox.write("c.yaml", format!("{{datasets: {datasets}, detectors: {detectors}}}")).run("run c.yaml --out out");
    assert!(sandbox.read("out/tables/records-synthetic.csv").contains("Wavelet+PCA ‡ Se,Wavelet+PCA ‡ PPV"));
    let report = sandbox.read("out/report.md");
    assert!(report.contains("“Ours [fitted]” had been tuned") && !report.contains("“Ours”"), "{report}");
}
