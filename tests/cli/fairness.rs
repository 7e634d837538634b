//! Like is compared with like, verdicts are sound, and the average hides nothing.

use crate::support::{Sandbox, find};

/// Writes the true beats of `synthetic:normal` that `keep` passes, each moved by `delay` samples.
fn write_marks(sandbox: &Sandbox, file: &str, delay: usize, keep: impl Fn(usize) -> bool) -> Vec<usize> {
    let source = qrsbench::records::Source::open("synthetic:normal".as_ref(), &Default::default()).unwrap();
    let marks = source.own_marks(&source.leads()[0]).unwrap().unwrap();
    let beats: Vec<usize> = marks.beats().map(|beat| beat.sample).collect();
    let kept = beats.iter().enumerate().filter(|&(index, _)| keep(index));
    sandbox.write(file, format!("sample\n{}", kept.map(|(_, beat)| format!("{}\n", beat + delay)).collect::<String>()));
    beats
}

/// Records that are all alike, with marks from a perfect detector, its twin, and one that misses every tenth beat.
fn three_detectors(records: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    for record in 0..records {
        sandbox.record("normal", &format!("set/r{record}"));
        write_marks(&sandbox, &format!("perfect/r{record}.csv"), 0, |_| true);
        write_marks(&sandbox, &format!("poor/r{record}.csv"), 0, |beat| beat % 10 != 5);
    }
    sandbox
}

const THREE: &str =
    "detectors: [{name: a, annotations: perfect}, {name: b, annotations: perfect}, {name: c, annotations: poor}]";

fn column(sandbox: &Sandbox, table: &str, name: &str) -> Vec<String> {
    sandbox.rows(&format!("out/tables/{table}.csv")).iter().map(|row| row.text(name).to_owned()).collect()
}

#[test]
fn verdicts_count_patients_and_ties_share_a_rank() {
    let sandbox = three_detectors(8);
    sandbox.write("c.yaml", format!("datasets: [{{path: set}}]\n{THREE}")).run("run c.yaml --out out");
    assert_eq!(column(&sandbox, "leaderboard-set", "#"), ["1", "1", "3"]);
    assert_eq!(column(&sandbox, "differences-set", "Gap"), ["within chance", "clear", "clear"]);

    let two_patients = "datasets: [{path: set, patients: [[r0, r1, r2, r3], [r4, r5, r6, r7]]}]";
    sandbox.write("c.yaml", format!("{two_patients}\n{THREE}")).run("run c.yaml --out out");
    assert_eq!(column(&sandbox, "differences-set", "Gap"), ["no verdict"; 3]);
    assert!(sandbox.read("out/report.md").contains("too few patients. It has 2, and a table of 3 comparisons needs 7"));
    assert_eq!(sandbox.rows("out/summary.csv")[0].text("f1_low"), "");
}

#[test]
fn a_baseline_is_compared_with_every_detector_clean_and_under_noise() {
    let sandbox = Sandbox::new();
    let config = |baseline: &str| {
        format!(
            "datasets: [{{name: synthetic, duration_s: 30}}]\nbaseline: {baseline}\n\
             detectors: [wavelet, 'chen[preset=paper,gamma=0.2]', neural]\nnoise: [{{kind: white, snr_db: [6, 0]}}]"
        )
    };
    sandbox.write("c.yaml", config("chen[gamma=0.2,preset=paper]")).run("run c.yaml --out out");
    assert_eq!(column(&sandbox, "differences-synthetic", "Against"), ["Chen 2003, changed [gamma=0.2]"; 2]);
    assert_eq!(column(&sandbox, "differences-synthetic-white", "Against"), ["Chen 2003, changed [gamma=0.2]"; 4]);
    assert_eq!(column(&sandbox, "differences-synthetic-white", "Level"), ["6", "0", "6", "0"]);
    sandbox.write("c.yaml", config("wavlet")).refuses("run c.yaml --out out", &["line 2", "did you mean `wavelet`"]);
}

#[test]
fn a_detector_that_combines_leads_is_ranked_apart() {
    let sandbox = Sandbox::new();
    let config =
        "{datasets: [{name: synthetic, records: [normal, slow], leads: all}], detectors: [robust, chen, wavelet]}";
    let console = sandbox.write("c.yaml", config).run("run c.yaml --out out").stdout;
    assert!(console.contains("leads combined") && console.contains("leads 0 and 1 one at a time"));
    assert_eq!(column(&sandbox, "leaderboard-synthetic", "#").len(), 2);
    assert_eq!(column(&sandbox, "leaderboard-synthetic-leads-combined", "#"), ["1"]);
    assert!(!sandbox.read("out/tables/differences-synthetic.csv").contains("robust"));
}

#[test]
fn a_record_without_the_named_lead_is_left_out_for_all() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("export synthetic:normal").stdout;
    let samples = table.split_once('\n').unwrap().1;
    for (record, lead) in [("a", "MLII"), ("b", "V5")] {
        sandbox.write(&format!("set/{record}.csv"), format!("time_s,{lead}\n{samples}"));
        write_marks(&sandbox, &format!("set/{record}.ref.csv"), 0, |_| true);
    }
    for config in [
        "{datasets: [{path: set, leads: [MLII]}], detectors: [chen, wavelet]}",
        "{datasets: [{path: set}], detectors: [{name: chen, leads: MLII}, wavelet]}",
    ] {
        let ran = sandbox.write("c.yaml", config).run("run c.yaml --out out");
        for row in sandbox.rows("out/summary.csv") {
            assert_eq!(["records", "failed", "f1"].map(|column| row.number(column)), [1.0, 0.0, 100.0]);
        }
        for text in [ran.stderr, sandbox.read("out/report.md")] {
            assert!(text.contains("have no lead MLII, so they are left out for all detectors: b."), "{text}");
        }
    }
    sandbox.write("c.yaml", "{datasets: [{path: set, leads: [MLI]}], detectors: chen}");
    sandbox.refuses("run c.yaml --out out", &["no record of set has this lead", "did you mean `MLII`"]);
}

#[test]
fn a_reference_that_covers_only_a_part_gets_a_warning_that_names_the_option() {
    let sandbox = Sandbox::new();
    sandbox.write("set/a.csv", sandbox.run("export synthetic:normal").stdout);
    let beats = write_marks(&sandbox, "set/a.ref.csv", 0, |beat| (40..100).contains(&beat));
    let (start, end) = ((beats[40] as f64 / 360.0).floor(), format!("{:.1}", beats[99] as f64 / 360.0 + 0.1));
    let config = |scoring: &str| format!("{{datasets: [{{path: set}}], detectors: chen, scoring: {{{scoring}}}}}");

    let ran = sandbox.write("c.yaml", config("")).run("run c.yaml --out out");
    for text in [ran.stderr, ran.stdout, sandbox.read("out/report.html")] {
        assert!(text.contains(&format!("start_s: {start}")) && text.contains(&format!("end_s: {end}")), "{text}");
    }
    for scoring in
        [format!("start_s: {}, end_s: {end}", beats[40] as f64 / 360.0 - 0.2), "marked_span: true".to_owned()]
    {
        let ran = sandbox.write("c.yaml", config(&scoring)).run("run c.yaml --out out");
        assert_eq!(
            ["tp", "fp", "fn"].map(|column| sandbox.rows("out/summary.csv")[0].number(column)),
            [60.0, 0.0, 0.0]
        );
        assert!(!ran.stderr.contains("count as false"));
    }
    sandbox.write("c.yaml", config("start_s: 9, end_s: 5")).refuses("run c.yaml", &["`end_s` must be after"]);
}

#[test]
fn the_worst_record_and_its_long_runs_of_mistakes_are_reported_with_their_places() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").record("normal", "set/b");
    write_marks(&sandbox, "blind/a.csv", 0, |_| true);
    let beats = write_marks(&sandbox, "blind/b.csv", 0, |beat| !(20..=80).contains(&beat));
    // 36 samples are 100 ms.
    for record in ["a", "b"] {
        write_marks(&sandbox, &format!("late/{record}.csv"), 36, |_| true);
    }
    sandbox.write(
        "c.yaml",
        "{datasets: [{path: set}], detectors: [{name: blind, annotations: blind}, {name: late, annotations: late}]}",
    );
    let console = sandbox.run("run c.yaml --out out").stdout;
    assert!(console.contains("blind misses every beat for"));

    let summary = sandbox.rows("out/summary.csv");
    let blind = find(&summary, &[("detector", "blind")]);
    let is_near = |column, expected: f64| (blind.number(column) - expected).abs() < 1e-3;
    assert!(
        is_near("blind_s", (beats[80] - beats[20]) as f64 / 360.0)
            && is_near("blind_start_s", beats[20] as f64 / 360.0)
    );
    assert!(is_near("worst_f1", 200.0 * (beats.len() - 61) as f64 / (2 * beats.len() - 61) as f64));
    assert_eq!(["worst_record", "blind_record", "phantom_s"].map(|column| blind.text(column)), ["b", "b", "0.0000"]);
    assert!(["rr_mae_ms", "rmssd_error_ms", "sdnn_error_ms"].iter().all(|column| blind.number(column) > 1000.0));

    let late = find(&summary, &[("detector", "late")]);
    let columns = ["delay_ms", "f1", "f1_75ms", "f1_50ms_without_delay", "cpsc2019", "jf", "rr_mae_ms", "blind_s"];
    assert_eq!(columns.map(|column| late.number(column)), [100.0, 100.0, 0.0, 100.0, 0.0, 100.0, 0.0, 0.0]);
}

#[test]
#[ignore = "needs fetched databases"]
fn on_real_data_a_missing_lead_costs_nothing_and_two_patients_give_no_verdict() {
    let sandbox = Sandbox::with_real_data();
    let datasets = "[{name: mitdb, leads: [MLII]}, nstdb, {name: ahadb, path: DATA/ahadb}]";
    let datasets = datasets.replace("DATA", &crate::support::test_data("physionet").display().to_string());
    let ran = sandbox
        .write("c.yaml", format!("{{datasets: {datasets}, detectors: [chen, pan-tompkins]}}"))
        .run("run c.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let chen = find(&summary, &[("dataset", "mitdb"), ("detector", "chen")]);
    assert_eq!(["records", "patients", "failed"].map(|column| chen.number(column)), [46.0, 45.0, 0.0]);
    assert!(chen.number("f1") > 99.75 && ran.stdout.contains("left out for all detectors: 102, 104"));
    assert_eq!(column(&sandbox, "differences-nstdb", "Gap"), ["no verdict"]);
    assert!(ran.stderr.contains("Record 0201 of ahadb") && ran.stderr.contains("start_s: 300"), "{}", ran.stderr);
}

#[test]
fn marks_that_count_from_one_are_moved_by_index_base() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/r");
    write_marks(&sandbox, "from-one/r.csv", 1, |_| true);
    let config = "datasets: [{path: set, index_base: 1}]\ndetectors: [{name: a, annotations: from-one}]";
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    assert_eq!(sandbox.rows("out/results.csv")[0].number("bias_ms"), 0.0);
}

#[test]
fn score_warns_of_a_reference_that_ends_early_and_takes_an_end() {
    let sandbox = Sandbox::new();
    let beats = write_marks(&sandbox, "all.csv", 0, |_| true);
    write_marks(&sandbox, "start.csv", 0, |beat| beat < 20);
    let line = "score synthetic:normal --test all.csv --reference start.csv";
    assert!(sandbox.run(line).stderr.contains("--end"));
    let ended = sandbox.run(&format!("{line} --end {}", (beats[19] + 100) as f64 / 360.0));
    assert_eq!((ended.rows()[0].number("tp"), ended.rows()[0].number("fp")), (20.0, 0.0));
}
