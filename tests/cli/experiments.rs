//! The experiments of papers and of designers, written as configs.

use crate::support::{Sandbox, find};

const NORMAL: &str = "datasets: [{name: synthetic, records: normal}]";

fn run(sandbox: &Sandbox, config: &str) -> Vec<crate::support::Row> {
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    sandbox.rows("out/results.csv")
}

fn samples(sandbox: &Sandbox, record: &str) -> Vec<f64> {
    let exported = sandbox.run(&format!("export {record}")).stdout;
    exported.lines().skip(1).map(|line| line.split(',').nth(1).unwrap().parse().unwrap()).collect()
}

fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64
}

#[test]
fn a_power_snr_is_the_ratio_of_the_variances_and_every_axis_names_its_definition() {
    let sandbox = Sandbox::new();
    let clean = samples(&sandbox, "synthetic:normal");
    for kind in ["white", "drift", "mains"] {
        sandbox.run(&format!("noise synthetic:normal --kind {kind} --power-snr -6 --out noisy"));
        let noise: Vec<f64> =
            samples(&sandbox, "noisy").iter().zip(&clean).map(|(noisy, clean)| noisy - clean).collect();
        assert!((10.0 * (variance(&clean) / variance(&noise)).log10() + 6.0).abs() < 0.01, "{kind}");
    }

    let noise = "[{kind: white, power_snr_db: [0]}, {kind: white, snr_db: [0]}]";
    let results = run(&sandbox, &format!("{NORMAL}\ndetectors: [chen]\nnoise: {noise}"));
    let f1 = |unit| find(&results, &[("level_unit", unit)]).number("f1");
    assert!(f1("power_snr_db") > f1("snr_db"));
    assert!(sandbox.read("out/figures/noise-white-power-snr-db-synthetic.svg").contains("SNR by power (dB)"));
    assert!(sandbox.read("out/figures/noise-white-snr-db-synthetic.svg").contains("SNR as in nst (dB)"));
}

#[test]
fn rate_bits_and_loss_are_swept_as_noise_is() {
    let sandbox = Sandbox::new();
    let noise =
        "[{kind: rate, hz: [62.5, 250]}, {kind: bits, bits: [10, 1]}, {kind: loss, share: [0.3], packet_ms: 2000}]";
    let results = run(&sandbox, &format!("{NORMAL}\ndetectors: [wavelet]\nnoise: {noise}\nrepeats: 2"));
    assert_eq!(results.len(), 1 + 2 + 2 + 2, "only loss is random");
    let row = |noise, level| find(&results, &[("noise", noise), ("level", level), ("seed", "1")]);
    assert!(row("rate", "62.5").number("f1") > 99.0 && row("rate", "62.5").number("bias_ms").abs() < 16.0);
    assert!(row("rate", "62.5").number("jitter_ms") > 2.0 * row("rate", "250").number("jitter_ms"));
    assert!(row("bits", "10").number("f1") > 99.0);
    assert!(row("bits", "1").number("jitter_ms") > row("bits", "10").number("jitter_ms"));
    let lost = row("loss", "0.3");
    assert!(
        (50.0..90.0).contains(&lost.number("se"))
            && lost.number("tp") + lost.number("fn") == row("bits", "10").number("tp")
    );
    assert!(sandbox.read("out/report.md").contains("| Clean | 250 Hz | 62.5 Hz |"));
    assert!(sandbox.read("out/methods.tex").contains("We resampled synthetic to 250 and 62.5 Hz"));

    for (noise, cause) in
        [("{kind: rate, snr_db: 6}", "`hz`"), ("{kind: bits, bits: 7.5}", "7.5"), ("{kind: los}", "`loss`")]
    {
        sandbox.write("c.yaml", format!("detectors: [chen]\nnoise: [{noise}]")).refuses("run c.yaml", &[cause]);
    }
}

#[cfg(unix)]
#[test]
fn filled_gaps_reach_no_detector_as_nan() {
    let sandbox = Sandbox::new();
    let detector = "{name: strict, command: [sh, -c, '! grep -q NaN \"$0\"', '{input}']}";
    for (gaps, code) in [("keep", 1), ("fill", 0), ("keep", 1)] {
        let dataset = format!("{{name: synthetic, records: normal, gaps: {gaps}}}");
        sandbox.write(
            "c.yaml",
            format!("datasets: [{dataset}]\ndetectors: [{detector}]\nnoise: [{{kind: loss, share: 0.1}}]"),
        );
        sandbox.exits(code, "run c.yaml --out out");
    }
}

#[test]
fn one_record_can_use_another_lead() {
    let sandbox = Sandbox::new();
    let config = |lead_of| {
        format!("datasets: [{{name: synthetic, records: [normal, slow], lead_of: {lead_of}}}]\ndetectors: [chen]")
    };
    let results = run(&sandbox, &config("{slow: 1}"));
    assert_eq!(["normal", "slow"].map(|record| find(&results, &[("record", record)]).text("lead")), ["0", "1"]);
    assert!(sandbox.read("out/methods.tex").contains("(but lead 1 in record slow)"));
    sandbox.write("c.yaml", config("{slow: 7}")).refuses("run c.yaml", &["lead_of", "no lead 7"]);
    sandbox.write("c.yaml", config("{slo: 1}")).refuses("run c.yaml", &["`slow`"]);
}

#[test]
fn a_removed_delay_saves_late_marks_and_is_named() {
    let sandbox = Sandbox::new();
    let beats = sandbox.run("detect synthetic:normal -d chen").rows();
    sandbox.write(
        "late/normal.txt",
        beats.iter().map(|row| format!("{}\n", row.number("sample") + 30.0)).collect::<String>(),
    );
    let scoring = "[{window_ms: 50}, {window_ms: 50, remove_delay: true}]";
    let results =
        run(&sandbox, &format!("{NORMAL}\ndetectors: [{{name: late, annotations: late}}]\nscoring: {scoring}"));
    let f1 = |protocol| find(&results, &[("protocol", protocol)]).number("f1");
    assert_eq!([f1("ec57[window_ms=50]"), f1("ec57[window_ms=50,remove_delay=true]")], [0.0, 100.0]);
}

#[test]
fn the_nearest_lead_is_never_worse_and_intervals_are_scored_with_the_waves() {
    let sandbox = Sandbox::new();
    let dataset = "{name: synthetic, records: normal, leads: all}";
    run(
        &sandbox,
        &format!("datasets: [{dataset}]\ndetectors: [wavelet]\nscoring: [ec57, {{name: near, wave_lead: nearest}}]"),
    );
    let waves = sandbox.rows("out/wave-summary.csv");
    let point = |protocol, point| find(&waves, &[("protocol", protocol), ("point", point)]);
    let rms = |protocol| point(protocol, "t_off").number("bias_ms").hypot(point(protocol, "t_off").number("sd_ms"));
    assert!(rms("near") < rms("ec57") && point("near", "t_off").text("ppv").is_empty());

    let intervals = sandbox.rows("out/intervals.csv");
    let qt = find(&intervals, &[("protocol", "ec57"), ("interval", "qt")]).number("bias_ms");
    assert!((qt - point("ec57", "t_off").number("bias_ms") + point("ec57", "qrs_on").number("bias_ms")).abs() < 0.5);
    assert!(intervals.len() == 8 && sandbox.read("out/report.md").contains("no test of the standard"));
}

#[test]
fn a_column_can_be_the_reference_and_another_its_mask() {
    let sandbox = Sandbox::new();
    let beats: Vec<f64> =
        sandbox.run("detect synthetic:normal -d chen").rows().iter().map(|row| row.number("sample")).collect();
    // The first half has no marks, and is masked.
    let line = |(index, value): (usize, &f64)| {
        let is_masked = index < 21_600;
        format!("{value},{},{}\n", u8::from(!is_masked && beats.contains(&(index as f64))), u8::from(is_masked))
    };
    sandbox.write("mine/1.dat", samples(&sandbox, "synthetic:normal").iter().enumerate().map(line).collect::<String>());
    let config = |keys| format!("datasets: [{{path: mine, fs: 360, leads: 0, {keys}}}]\ndetectors: [chen]");
    let marked = beats.iter().filter(|&&beat| beat >= 21_600.0).count() as f64;
    for (keys, false_beats) in
        [("beat_column: 1", beats.len() as f64 - marked), ("beat_column: 1, mask_column: 2", 0.0)]
    {
        let row = &run(&sandbox, &config(keys))[0];
        assert_eq!([row.number("tp"), row.number("fp"), row.number("fn")], [marked, false_beats, 0.0]);
    }
    assert!(sandbox.read("out/report.md").contains("50.0 % of the time lies in its mask"));
    assert!(sandbox.write("c.yaml", config("beat_column: 0")).exits(1, "run c.yaml").stderr.contains("only 0 and 1"));
}

#[test]
fn the_recipe_for_lisiecki_fetches_all_its_records() {
    let path = crate::support::in_repository("configs/thesis/lisiecki.yaml");
    let config = qrsbench::experiment::Experiment::load(&path, &qrsbench::builtin()).unwrap();
    let needed = qrsbench::experiment::missing_data(&config.datasets, &config.noise, &Sandbox::new().path("data"));
    let needed: Vec<(&str, usize)> = needed.iter().map(|(database, records)| (database.name, records.len())).collect();
    assert_eq!(needed[..2], [("ptbdb", 10), ("ludb", 0)]);
}
