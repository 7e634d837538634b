//! Numbers that carry someone's name, against the figures of their own programs.

use std::collections::BTreeMap;

use qrsbench::score::{Counts, Intervals};
use rand::{RngExt, SeedableRng};

use crate::support::{DETECTORS, Row, Sandbox, find};

fn run(config: &str) -> Sandbox {
    let sandbox = Sandbox::with_real_data();
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    sandbox
}

#[test]
#[ignore = "needs fetched databases"]
fn jf_and_cpsc2019_are_those_of_their_authors_programs() {
    let summary = run("datasets: [mitdb]\ndetectors: ['pan-tompkins[preset=paper]']").rows("out/summary.csv");
    let scores = [summary[0].number("jf"), summary[0].number("cpsc2019")];
    assert!((scores[0] - 95.1).abs() < 0.05 && (scores[1] - 96.8).abs() < 0.2, "{scores:?}");
}

/// Draws studies from the patients of mitdb, whose F1 over all patients is then the truth. docs/comparing.md has the table.
#[test]
#[ignore = "needs fetched databases"]
fn intervals_cover_the_truth_about_as_often_as_the_manual_says() {
    const STUDIES: usize = 2000;
    let results = run(&format!("datasets: [mitdb]\ndetectors: {DETECTORS:?}")).rows("out/results.csv");
    let patients_of = |detector: &str| {
        let mut patients: BTreeMap<&str, Counts> = BTreeMap::new();
        for row in results.iter().filter(|row| row.text("detector") == detector) {
            let [tp, fp, fn_] = ["tp", "fp", "fn"].map(|column| Row::number(row, column) as u64);
            *patients.entry(row.text("patient")).or_default() += Counts { tp, fp, fn_ };
        }
        patients.into_values().collect::<Vec<_>>()
    };
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for (size, at_least) in [(6, 80.0), (17, 86.0), (47, 90.0)] {
        let coverage = DETECTORS.map(patients_of).map(|all| {
            let truth = all.iter().copied().sum::<Counts>().f1().unwrap();
            let covers = |_: &usize| {
                let study: Vec<Counts> = (0..size).map(|_| all[rng.random_range(0..all.len())]).collect();
                Intervals::of(&study).f1.is_some_and(|interval| (interval.low..=interval.high).contains(&truth))
            };
            100.0 * (0..STUDIES).filter(covers).count() as f64 / STUDIES as f64
        });
        let mean = coverage.iter().sum::<f64>() / coverage.len() as f64;
        println!("{size} patients: {mean:.1} % on average, {coverage:?}");
        assert!(mean >= at_least);
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn the_methods_say_what_was_left_out_and_cite_the_noise() {
    let datasets = "[{name: cudb, records: [cu04, cu08, cu14, cu20, cu26, cu32], label: some}]";
    let methods = run(&format!("datasets: {datasets}\ndetectors: [chen]\nnoise: [{{kind: em, snr_db: 6}}]"))
        .read("out/methods.tex");
    let facts = [
        "Tachyarrhythmia Database''",
        "here called some",
        "In some, 24.",
        "electrode motion",
        "moody1984",
        "pollard2026",
    ];
    for fact in facts.into_iter().chain(["first five minutes"]) {
        assert!(methods.contains(fact), "{fact} in {methods}");
    }
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn databases_from_elsewhere_have_their_beats_and_their_patients_in_extra_files() {
    let datasets = "[tele, rdb-ii, challenge-2014-set-p, {name: challenge-2014, exclude: development}]";
    let sandbox = run(&format!("datasets: {datasets}\ndetectors: ['wavelet[preset=paper]']"));
    let summary = sandbox.rows("out/summary.csv");
    let row = |dataset| find(&summary, &[("dataset", dataset)]);
    assert_eq!([row("tele").number("records"), row("tele").number("tp") + row("tele").number("fn")], [250.0, 6708.0]);
    assert_eq!([row("challenge-2014").number("records"), row("challenge-2014").number("patients")], [17.0, 5.0]);
    assert!(row("rdb-ii").number("f1") > 98.0 && row("challenge-2014-set-p").number("f1") > 98.0);
    assert!(sandbox.read("out/report.md").contains("Its patients repeat and are not named"));
}

#[test]
#[ignore = "needs fetched databases"]
fn the_nearer_of_two_leads_gives_about_the_spread_that_martinez_printed() {
    let sandbox = Sandbox::with_real_data();
    sandbox.run("run martinez --out out");
    let waves = sandbox.rows("out/wave-summary.csv");
    let sd = |point| find(&waves, &[("detector", "wavelet[preset=paper]"), ("point", point)]).number("mean_sd_ms");
    assert!(
        (sd("qrs_on") - 7.7).abs() < 1.0 && (sd("t_off") - 18.1).abs() < 2.0,
        "{} and {}",
        sd("qrs_on"),
        sd("t_off")
    );
}
