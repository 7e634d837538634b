//! A run with every kind of table, each as wide as it gets.

use super::Sandbox;

/// Names that need care in LaTeX, and some that are too long for any column.
const LABELS: [&str; 7] = [
    "Proposed (α=0.5)",
    "Antešić & Łęcki, 100% [µV] ≥ 2²",
    r"\input{x} $a_b^c$ #1 ~<|>--",
    "Иванов 心电图 🙂",
    "[starts] with a bracket",
    "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW",
    "A very long name that a student gave to the second version of the detector in the third chapter",
];

/// Runs it into `out`. Ten datasets make the overview wide, but most have one short record, to save time.
pub fn run(sandbox: &Sandbox) {
    let mut datasets = vec![
        "{name: synthetic, records: [normal, slow, fast, ectopic, bigeminy, tall-t], duration_s: 20}".to_owned(),
        "{name: synthetic, label: 'Ward α_1', records: normal, leads: all, duration_s: 10, noise: false}".to_owned(),
        "{name: synthetic, label: unmarked, records: normal, reference: none, duration_s: 10, noise: false}".to_owned(),
    ];
    let small =
        |number| format!("{{name: synthetic, label: set-{number}, records: slow, duration_s: 10, noise: false}}");
    datasets.extend((1..=8).map(small));
    let labelled = |(number, label)| format!("{{name: 'chen[gamma=0.{}]', label: '{label}'}}", 11 + number);
    let mut detectors: Vec<String> = LABELS.iter().enumerate().map(labelled).collect();
    detectors.push("{name: 'wavelet[preset=paper]', skip: set-1, tuned_on: [synthetic, white]}".to_owned());
    detectors.push("{name: pan-tompkins, params: {window_ms: [97, 150]}, choose: {folds: 2}}".to_owned());

    let mut printed = "table,dataset,detector,record,total,tp,fp,fn,se,ppv,f1,error_rate\n".to_owned();
    for record in ["normal", "slow", "fast"] {
        printed += &format!("Table 1,synthetic,wavelet[preset=paper],{record},2273,2270,12,3,99.87,99.47,99.67,0.66\n");
    }
    let config = format!(
        "datasets: [{}]\ndetectors: [{}]\npublished: printed.csv\nnoise:
  - {{kind: white, snr_db: [36, 33, 30, 27, 24, 21, 18, 15, 12, 9, 6, 3, 0, -3, -6, -9, -12, -15]}}
  - {{kind: mains, mv: 1, schedule: nst}}",
        datasets.join(", "),
        detectors.join(", ")
    );
    // The records are too short for the schedule `nst`, so those jobs fail.
    sandbox.write("printed.csv", printed).write("c.yaml", config).exits(1, "run c.yaml --out out");
}
