//! A detector that is connected wrongly is told so, and one that is merely bad is not.

use crate::support::Sandbox;

const HINT: &str = "how it is connected";
const RECORDS: [&str; 3] = ["normal", "ectopic", "irregular"];

/// The run's messages, if the true beats at 360 Hz are stored as `written` has them.
fn with_marks(written: impl Fn(&[f64]) -> Vec<f64>, keys: &str) -> (String, Sandbox) {
    let sandbox = Sandbox::new();
    for record in RECORDS {
        let beats = sandbox.run(&format!("detect synthetic:{record} -d pan-tompkins")).rows();
        let beats: Vec<f64> = beats.iter().map(|row| row.number("sample")).collect();
        let lines: String = written(&beats).iter().map(|mark| format!("{mark}\n")).collect();
        sandbox.write(&format!("marks/{record}.txt"), lines);
    }
    let detector = format!("{{name: mine, annotations: marks, {keys}}}");
    sandbox.write("c.yaml", format!("datasets: [{{name: synthetic, records: {RECORDS:?}}}]\ndetectors: [{detector}]"));
    (sandbox.run("run c.yaml --out out").stderr, sandbox)
}

fn f1(sandbox: &Sandbox) -> f64 {
    sandbox.rows("out/summary.csv")[0].number("f1")
}

#[test]
fn the_key_that_a_warning_names_gives_the_score_that_it_names() {
    type Mistake = fn(f64) -> f64;
    let cases: [(Mistake, &str); 2] = [
        (|beat| (beat + 131.0).min(43_199.0), "returns: {delay_ms: 364}"),
        (|beat| (beat * 250.0 / 360.0).round(), "expects: {fs: 250}"),
    ];
    for (mistake, key) in cases {
        let written = |beats: &[f64]| beats.iter().copied().map(mistake).collect();
        let (warned, wrong) = with_marks(written, "");
        let (silent, right) = with_marks(written, key);
        assert!(f1(&wrong) < 50.0 && f1(&right) > 99.0 && !silent.contains(HINT), "{silent}");
        let scores = format!("would be {:.1} instead of {:.1}", f1(&right), f1(&wrong));
        assert!(warned.contains(key) && warned.contains(&scores), "{key} and {scores} in {warned}");
        assert!(wrong.read("out/report.html").contains(&scores));
    }
}

#[test]
fn a_time_of_learning_is_named() {
    let (said, _) = with_marks(|beats| beats.iter().copied().filter(|&beat| beat > 8.0 * 360.0).collect(), "");
    assert!(said.contains("start_s: 8"), "{said}");
}

#[test]
fn beats_that_are_merely_missed_or_false_get_no_hint() {
    let every_other: fn(&[f64]) -> Vec<f64> = |beats| beats.iter().copied().step_by(2).collect();
    let with_t_waves: fn(&[f64]) -> Vec<f64> =
        |beats| beats[..beats.len() - 1].iter().flat_map(|&beat| [beat, beat + 90.0]).collect();
    let metronome: fn(&[f64]) -> Vec<f64> = |_| (1..140).map(|beat| f64::from(beat) * 301.0).collect();
    for bad in [every_other, with_t_waves, metronome] {
        let (said, sandbox) = with_marks(bad, "");
        assert!(f1(&sandbox) < 70.0 && !said.contains(HINT), "{said}");
    }
}

#[test]
#[ignore = "needs Python"]
fn each_mistake_of_a_function_is_named() {
    let script = "\
def find(signal, fs, limit=0.5):
    beats, span = [], round(0.02 * fs)
    for index in range(span, len(signal)):
        if abs(signal[index] - signal[index - span]) > limit and (not beats or index - beats[-1] > 0.25 * fs):
            beats.append(index)
    return beats
def mask(signal, fs):
    beats = set(find(signal, fs))
    return [int(index in beats) for index in range(len(signal))]
def amplitudes(signal, fs):
    return [float(signal[beat]) for beat in find(signal, fs)]
def both(signal, fs):
    return amplitudes(signal, fs), find(signal, fs)
def counts(signal, fs):
    return find(signal, fs, limit=100)
def seconds(signal, fs):
    return [beat / fs for beat in find(signal, fs)]
";
    let cases = [
        ("mask", "", "returns: {unit: mask}"),
        ("amplitudes", "", "look like the amplitudes"),
        ("both", "output: 1", "`output: 2`"),
        ("both", "", "`output:` picks one"),
        ("counts", "", "expects: {gain: 200, integers: true}"),
        ("seconds", "", "returns: {unit: seconds}"),
    ];
    for (function, keys, hint) in cases {
        let sandbox = Sandbox::new();
        let detector = format!("{{name: mine, python: 'mine.py:{function}', {keys}}}");
        let config = format!("datasets: [{{name: synthetic, records: [normal, irregular]}}]\ndetectors: [{detector}]");
        sandbox.write("mine.py", script).write("c.yaml", config);
        for _ in 0..2 {
            let said = crate::support::finish(&mut sandbox.command("run c.yaml --out out")).stderr;
            assert!(said.contains(hint), "{function}: {said}");
        }
    }
}

/// The presets come through `input:`, as a visitor's program would.
#[cfg(unix)]
#[test]
#[ignore = "needs fetched databases"]
fn published_detectors_in_heavy_noise_get_no_hint() {
    let sandbox = Sandbox::with_real_data();
    let detector = |spec: &str| {
        let command = format!("['{}', detect, '{{input}}', -d, '{spec}']", env!("CARGO_BIN_EXE_qrsbench"));
        format!("{{name: 'my-{}', command: {command}, input: wfdb}}", spec.split('[').next().unwrap())
    };
    let presets =
        ["pan-tompkins", "chen", "laguna-thakor", "wavelet"].map(|name| detector(&format!("{name}[preset=paper]")));
    let dataset = "{name: nstdb, records: [118e_6, 118e00, 119e_6, 119e00], duration_s: 420}";
    sandbox.write("c.yaml", format!("datasets: [{dataset}]\ndetectors: [{}]", presets.join(", ")));
    let said = sandbox.run("run c.yaml --out out").stderr;
    assert!(sandbox.rows("out/summary.csv").iter().all(|row| row.number("f1") < 98.0));
    assert!(!said.contains(HINT), "{said}");
}
