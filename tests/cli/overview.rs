//! What a report opens with, and the overview of several datasets.

use crate::support::{Sandbox, find};

/// Marks for each record of `synthetic:normal` that a detector has. Each misses every nth beat.
fn write_detector(sandbox: &Sandbox, name: &str, records: &[(&str, usize)]) {
    let source = qrsbench::records::Source::open("synthetic:normal".as_ref(), &Default::default()).unwrap();
    let marks = source.own_marks(&source.leads()[0]).unwrap().unwrap();
    for (record, nth) in records {
        let kept = marks.beats().enumerate().filter(|(index, _)| (index + 1) % nth != 0);
        let lines: String = kept.map(|(_, beat)| format!("{}\n", beat.sample)).collect();
        sandbox.write(&format!("{name}/{record}.csv"), format!("sample\n{lines}"));
    }
}

/// The datasets `easy` and `hard`, with one record each.
fn two_datasets() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "easy/e").record("normal", "hard/h");
    write_detector(&sandbox, "good", &[("e", 999), ("h", 5)]);
    write_detector(&sandbox, "fair", &[("e", 50), ("h", 4)]);
    write_detector(&sandbox, "poor", &[("e", 20), ("h", 3)]);
    sandbox
}

fn run(sandbox: &Sandbox, code: i32, detectors: &str) {
    let config = format!("datasets: [{{path: easy}}, {{path: hard}}]\ndetectors: [{detectors}]");
    sandbox.write("c.yaml", config).exits(code, "run c.yaml --out out");
}

fn column(sandbox: &Sandbox, name: &str) -> Vec<String> {
    sandbox.rows("out/tables/overview.csv").iter().map(|row| row.text(name).to_owned()).collect()
}

fn first_heading(sandbox: &Sandbox) -> String {
    sandbox.read("out/report.md").lines().find_map(|line| line.strip_prefix("## ")).unwrap().to_owned()
}

#[test]
fn the_mean_rank_is_the_mean_of_the_ranks_and_a_tie_shares_them() {
    let sandbox = two_datasets();
    write_detector(&sandbox, "mixed", &[("e", 999), ("h", 2)]);
    let detectors = "{name: mixed, annotations: mixed}, {name: fair, annotations: fair, tuned_on: hard}, \
                     {name: good, annotations: good}";
    run(&sandbox, 0, detectors);
    assert_eq!(column(&sandbox, "Detector"), ["good", "mixed", "fair"]);
    assert_eq!(column(&sandbox, "Mean rank"), ["1.25", "2.25", "2.50"]);
    assert!(column(&sandbox, "hard")[2].starts_with('‡') && !column(&sandbox, "easy")[2].contains('‡'));
    assert_eq!(column(&sandbox, "Worst dataset")[0], column(&sandbox, "hard")[0]);

    sandbox.run("report out --export small");
    let exported = sandbox.rows("small/overview.csv");
    let on_hard = find(&exported, &[("detector", "fair"), ("dataset", "hard")]);
    let summary = sandbox.rows("out/summary.csv");
    assert_eq!(on_hard.text("f1"), find(&summary, &[("detector", "fair"), ("dataset", "hard")]).text("f1"));
    assert_eq!(["place", "mean_rank", "tuned_records"].map(|column| on_hard.number(column)), [3.0, 2.5, 1.0]);
}

#[test]
fn a_dataset_that_was_not_run_counts_neither_for_nor_against_a_detector() {
    let sandbox = two_datasets();
    for skipped in ["easy", "hard"] {
        let fair = format!("{{name: fair, annotations: fair, skip: {skipped}}}");
        run(&sandbox, 0, &format!("{{name: poor, annotations: poor}}, {fair}, {{name: good, annotations: good}}"));
        assert_eq!(column(&sandbox, "Detector"), ["good", "fair", "poor"]);
        assert_eq!(column(&sandbox, "Mean rank"), ["1.00", "2.00", "3.00"]);
        assert_eq!(column(&sandbox, skipped)[1], "not run");
        assert_eq!(column(&sandbox, "Records not run"), ["", "1", ""]);
        let leaderboard = sandbox.rows(&format!("out/tables/leaderboard-{skipped}.csv"));
        assert_eq!(find(&leaderboard, &[("Detector", "fair"), ("#", "")]).text("F1 (%)"), "not run");
        let overview = sandbox.rows("out/overview.csv");
        assert_eq!(find(&overview, &[("status", "not run"), ("failed", "0")]).text("f1"), "");
    }
}

#[test]
fn a_failure_is_shown_and_costs_its_beats() {
    let sandbox = two_datasets();
    sandbox.write("good/h.csv", "sample\n100\nnonsense\n900\n");
    run(
        &sandbox,
        1,
        "{name: good, annotations: good}, {name: fair, annotations: fair}, {name: poor, annotations: poor}",
    );
    assert_eq!(column(&sandbox, "Detector"), ["fair", "good", "poor"]);
    assert_eq!([&column(&sandbox, "hard")[1], &column(&sandbox, "Mean rank")[1]], ["failed", "2.00"]);
    assert_eq!(column(&sandbox, "Failed jobs"), ["", "1", ""]);
}

#[test]
#[ignore = "needs Python with configs/peers/requirements.txt"]
fn a_detector_that_was_not_run_on_the_hard_records_is_compared_on_the_others() {
    let sandbox = two_datasets();
    // Nothing is found in this flat record, and its rate is too low for sleepecg.
    let flat: String = (0..6000).map(|sample| format!("{},0\n", f64::from(sample) / 50.0)).collect();
    sandbox.write("hard/low.csv", format!("time_s,ecg\n{flat}"));
    let beats: String = (1..119).map(|second| format!("{}\n", 50 * second)).collect();
    sandbox.write("marks/low.csv", format!("sample\n{beats}")).write("perfect/low.csv", "sample\n1\n");
    write_detector(&sandbox, "marks", &[("h", 999)]);
    write_detector(&sandbox, "perfect", &[("e", 999), ("h", 999)]);
    let config = "datasets: [{path: easy}, {path: hard, marks: marks}]
detectors: [sleepecg, {name: perfect, annotations: perfect}]";
    sandbox.write("c.yaml", config).run("run c.yaml --out out");

    let overview = sandbox.rows("out/overview.csv");
    let on_hard = |detector| find(&overview, &[("detector", detector), ("dataset", "hard")]);
    assert_eq!(on_hard("sleepecg").text("status"), "partly run");
    assert!(on_hard("sleepecg").number("f1") > on_hard("perfect").number("f1"));
    assert!(on_hard("sleepecg").number("mean_rank") >= on_hard("perfect").number("mean_rank"));
    assert!(column(&sandbox, "hard").iter().any(|cell| cell.starts_with('*')));
}

#[test]
fn a_report_opens_with_what_its_run_is_about_and_a_detector_keeps_its_colour() {
    let sandbox = two_datasets();
    sandbox.write("p.csv", "detector,se\nchen[gamma=0.2],99\n");
    let mut dots = Vec::new();
    for (config, heading) in [
        ("datasets: [{path: easy}]\ndetectors: ['chen[gamma=0.2]']", "Leaderboard"),
        ("datasets: [{path: easy}, {path: hard}]\ndetectors: ['chen[gamma=0.3]', 'chen[gamma=0.2]']", "Overview"),
        ("datasets: [{path: easy}]\ndetectors: ['chen[gamma=0.2]']\nnoise: [{kind: white, snr_db: 6}]", "Noise"),
        ("datasets: [{path: easy}]\ndetectors: ['chen[gamma=0.2]']\npublished: p.csv", "Printed and ours"),
    ] {
        sandbox.write("c.yaml", config).run("run c.yaml --out out");
        assert_eq!(first_heading(&sandbox), heading);
        let page = sandbox.read("out/report.html");
        let before_name = page.split_once("\"></span>Chen, tuned [gamma=0.2]").unwrap().0;
        dots.push(before_name.rsplit_once("background: ").unwrap().1.to_owned());
        assert!(page.contains("Sensitivity (Se)") && page.contains("Positive predictivity (+P)"));
    }
    assert!(dots.iter().all(|dot| *dot == dots[0]), "{dots:?}");
}

#[test]
fn the_users_own_detector_is_black_and_no_two_of_nine_share_a_colour() {
    let sandbox = two_datasets();
    let grid = "{name: chen, params: {gamma: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]}}";
    sandbox.write("c.yaml", format!("datasets: [{{path: easy}}]\ndetectors: [{grid}, {{name: mine, annotator: atr}}]"));
    sandbox.run("run c.yaml --out out");
    let page = sandbox.read("out/report.html");
    let dots = page.split("class=\"dot\" style=\"background: ").skip(1).map(|rest| &rest[..7]);
    assert_eq!(dots.collect::<std::collections::HashSet<_>>().len(), 9);
    assert!(page.contains("#000000\"></span>mine"));
}

#[test]
fn a_dataset_that_is_not_ranked_is_shown_but_counts_for_nothing() {
    let sandbox = two_datasets();
    write_detector(&sandbox, "mixed", &[("e", 999), ("h", 2)]);
    let detectors = "[{name: fair, annotations: fair}, {name: mixed, annotations: mixed}]";
    let config = format!("datasets: [{{path: easy}}, {{path: hard, ranked: false}}]\ndetectors: {detectors}");
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    assert_eq!(column(&sandbox, "Detector"), ["mixed", "fair"]);
    assert_eq!(column(&sandbox, "Worst dataset"), column(&sandbox, "easy"));
    assert!(column(&sandbox, "hard (not ranked)").iter().all(|f1| f1.parse::<f64>().unwrap() < 90.0));
    let hard = sandbox.rows("out/overview.csv");
    assert_eq!(find(&hard, &[("detector", "fair"), ("dataset", "hard")]).text("ranked"), "false");
}
