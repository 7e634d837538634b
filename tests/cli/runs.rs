//! What a run writes.

use qrsbench::api::{Algorithm, Beat, DetectError, Detector, ParamError, Signal, Trace, parameters};
use qrsbench::experiment::stored::RunFolder;
use qrsbench::experiment::{Experiment, PlannedRun, RunSettings};

use crate::support::{Sandbox, find};

#[test]
fn the_quickstart_writes_every_file_from_outside_the_checkout() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("run configs/quickstart.yaml");
    assert!(ran.stdout.contains("synthetic (generated signals"));
    assert!(ran.stdout.replace('\\', "/").contains("runs/quickstart/report.html"));
    for (file, start) in [
        ("results.csv", "dataset,record,lead,detector,noise,level,seed,protocol,status,tp,fp,fn,"),
        ("summary.csv", "dataset,detector,noise,level,protocol,records,failed,tp,fp,fn,se,ppv,f1,"),
        ("timings.csv", "dataset,record,detector,samples,detect_s,"),
        ("manifest.json", "{"),
        ("report.md", "# quickstart"),
        ("report.html", "<!doctype html>"),
        ("figures/noise-white-synthetic.svg", "<svg"),
        ("tables/leaderboard-synthetic.tex", "% Needs"),
        ("methods.tex", "% Cites"),
        ("references.bib", "@misc"),
    ] {
        assert!(sandbox.read(&format!("runs/quickstart/{file}")).starts_with(start), "{file}");
    }
    for (ending, start) in [("png", &b"\x89PNG"[..]), ("pdf", b"%PDF-")] {
        let figure = sandbox.path(&format!("runs/quickstart/figures/noise-white-synthetic.{ending}"));
        assert!(std::fs::read(figure).unwrap().starts_with(start));
    }
    let summary = sandbox.rows("runs/quickstart/summary.csv");
    let f1 = |detector, noise, level| {
        find(&summary, &[("detector", detector), ("noise", noise), ("level", level)]).number("f1")
    };
    assert!(f1("robust", "none", "") > 99.5 && f1("robust", "white", "0") < f1("robust", "none", ""));

    // The config's notes tell a reader what to look for, so it must be there.
    let records = sandbox.rows("runs/quickstart/tables/records-synthetic.csv");
    for published in ["Pan-Tompkins 1985", "Chen 2003", "Martínez 2004"] {
        let scores = || records.iter().map(|row| row.number(published));
        assert!(2 * scores().filter(|&f1| f1 == 100.0).count() > records.len() && scores().any(|f1| f1 < 70.0));
    }
    let differences = sandbox.rows("runs/quickstart/tables/differences-synthetic.csv");
    assert!(differences.iter().all(|row| row.number("F1 difference (points)") != 0.0));
    assert!(
        differences.iter().any(|row| row.number("F1 difference (points)") > 5.0 && row.text("Gap") == "within chance")
    );
}

#[test]
fn results_depend_on_neither_threads_nor_company() {
    let sandbox = Sandbox::new();
    let config = |detectors: &str, noise: &str| {
        format!(
            "datasets: [{{name: synthetic, records: [slow, ectopic], leads: all}}]\nrepeats: 2\ndetectors: [{detectors}]\nnoise: [{noise}]"
        )
    };
    let mix = "{kind: mix, parts: [{kind: muscle}, {kind: mains, weight: 2}], snr_db: [6, 0]}";
    sandbox.write(
        "a.yaml",
        config(
            "chen, robust, {name: wavelet, params: {threshold: [0.4, 0.5]}}",
            &format!("{{kind: drift, mv: 1}}, {mix}"),
        ),
    );
    sandbox.run("run a.yaml --jobs 1 --out one");
    sandbox.run("run a.yaml --jobs 5 --out five");
    for file in ["results.csv", "summary.csv", "waves.csv"] {
        assert_eq!(sandbox.read(&format!("one/{file}")), sandbox.read(&format!("five/{file}")));
    }
    // Two records and seven conditions; robust takes both leads at once.
    assert_eq!(sandbox.rows("one/results.csv").len(), 2 * 7 * (3 * 2 + 1));
    assert!(sandbox.path("one/figures/grid-wavelet-threshold-synthetic.svg").exists());
    sandbox.write("b.yaml", config("chen", mix)).run("run b.yaml --out alone");
    assert!(sandbox.read("alone/results.csv").lines().all(|line| sandbox.read("one/results.csv").contains(line)));
}

#[test]
fn a_damaged_record_is_a_row_and_its_beats_are_missed() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").record("normal", "set/b").write("set/b.dat", "short");
    let ran = sandbox.write("c.yaml", "{datasets: [{path: set}], detectors: chen}").exits(1, "run c.yaml --out out");
    assert!(ran.stderr.contains("b.dat: is truncated"));
    assert!(find(&sandbox.rows("out/results.csv"), &[("record", "b")]).text("status").contains("b.dat: is truncated"));
    assert_eq!(
        ["records", "failed", "se"].map(|column| sandbox.rows("out/summary.csv")[0].number(column)),
        [2.0, 1.0, 50.0]
    );
}

parameters! {
    struct Nothing {
        /// Unused
        unused: bool = false;
    }
}

struct PanicsAtLowRates;

impl Detector for PanicsAtLowRates {
    fn detect(&self, signal: Signal<'_>, _: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        assert!(signal.fs.0 > 200.0, "too slow for me");
        Ok(vec![Beat { sample: 162 }])
    }
}

impl Algorithm for PanicsAtLowRates {
    type Params = Nothing;
    const NAME: &'static str = "fragile";
    const SUMMARY: &'static str = "";

    fn new(_: Nothing) -> Result<Self, ParamError> {
        Ok(Self)
    }
}

#[test]
fn the_harness_is_a_library_and_a_panic_is_a_row() {
    let (sandbox, registry) = (Sandbox::new(), qrsbench::builtin().with::<PanicsAtLowRates>());
    sandbox.write("c.yaml", "{datasets: [{name: synthetic, records: [normal, slow]}], detectors: [fragile, chen]}");
    let plan =
        PlannedRun::new(Experiment::load(&sandbox.path("c.yaml"), &registry).unwrap(), &registry, "".as_ref()).unwrap();
    let folder = RunFolder::claim(&sandbox.path("out")).unwrap();
    plan.run(&folder, &RunSettings::default(), &()).unwrap();
    assert_eq!(qrsbench::report::render(&folder).unwrap().failed, 1);
    let statuses: Vec<String> =
        sandbox.rows("out/results.csv").iter().map(|row| row.text("status").to_owned()).collect();
    assert_eq!(statuses, ["ok", "ok", "failed: panicked: too slow for me", "ok"]);
}

#[test]
fn a_folder_of_tables_is_scored_against_its_marks_or_else_by_agreement() {
    let sandbox = Sandbox::new();
    let beats = sandbox.run("detect synthetic:normal -d wavelet").rows();
    sandbox.write("set/a.csv", sandbox.run("export synthetic:normal").stdout).write("set/README.txt", "About the data");
    sandbox.write("c.yaml", "{datasets: [{path: set}], detectors: [chen, neural]}");
    assert!(sandbox.run("run c.yaml --out out").stdout.contains("agreement between detectors"));
    assert_eq!(
        (sandbox.rows("out/agreement.csv")[0].number("agreement"), sandbox.rows("out/summary.csv")[0].text("se")),
        (100.0, "")
    );

    let seconds: String = beats.iter().skip(1).map(|beat| format!("{}\n", beat.text("time_s"))).collect();
    sandbox.write("set/a.ref.csv", format!("time_s\n{seconds}")).run("run c.yaml --out out");
    assert_eq!(
        ["records", "fp", "fn"].map(|column| sandbox.rows("out/summary.csv")[0].number(column)),
        [1.0, 1.0, 0.0]
    );
    assert!(!sandbox.path("out/agreement.csv").exists());

    sandbox.write("c.yaml", "{datasets: [{path: set, reference: consensus}], detectors: [chen]}");
    assert!(sandbox.run("run c.yaml --out out").stdout.contains("set (automatic reference)"));
    assert_eq!(
        ["reference", "fp"].map(|column| sandbox.rows("out/summary.csv")[0].text(column).to_owned()),
        ["automatic", "0"]
    );
}

#[test]
fn marks_made_elsewhere_are_ranked_and_a_missing_file_counts_against_them() {
    let sandbox = Sandbox::new();
    sandbox
        .record("normal", "set/a")
        .record("normal", "set/b")
        .record("normal", "set/c")
        .run("detect set/a -d chen --annotations theirs/a.qrs");
    sandbox.write("theirs/b.csv", sandbox.run("detect set/b -d chen").stdout);
    sandbox
        .write("c.yaml", "{datasets: [{path: set}], detectors: [{name: theirs, annotations: theirs}]}")
        .exits(1, "run c.yaml --out out");
    assert_eq!(
        sandbox.rows("out/results.csv").iter().map(|row| row.number("se")).collect::<Vec<_>>(),
        [100.0, 100.0, 0.0]
    );
}

#[test]
fn printed_figures_stand_beside_ours_under_each_protocol() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "dataset;record;protocol;se;total\nsynthetic;normal;late;98,5;70\nltstdb;;late;90;\n");
    let datasets = "[{name: synthetic, records: normal}, {name: ltstdb, optional: true}]";
    let scoring = "[{window_ms: 50}, {name: late, start_s: 60}]";
    sandbox
        .write("c.yaml", format!("{{datasets: {datasets}, detectors: chen, scoring: {scoring}, published: p.csv}}"))
        .run("run c.yaml --out out");
    let (summary, printed) =
        (sandbox.rows("out/summary.csv"), sandbox.rows("out/tables/printed-published-figures.csv"));
    assert_eq!(summary[0].text("protocol"), "ec57[window_ms=50]");
    assert_eq!(
        ["Se printed", "Se ours", "Se diff.", "Total ours"].map(|column| printed[0].number(column)),
        [98.5, 100.0, 1.5, summary[1].number("tp")]
    );
    assert_eq!(
        (printed[1].text("Se ours"), printed[1].text("Note")),
        ("not run", "get it with: qrsbench fetch ltstdb")
    );
}

#[test]
fn records_of_one_name_get_different_noise_and_the_others_keep_theirs() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/p1/ecg").record("normal", "set/p2/ecg").record("normal", "set/p3/other");
    sandbox.record("normal", "alone/other");
    let scores = |datasets: &str| -> Vec<String> {
        let rest = "detectors: 'chen[preset=paper]', noise: {kind: white, snr_db: -6}";
        sandbox.write("c.yaml", format!("{{datasets: [{datasets}], {rest}}}")).run("run c.yaml --out out");
        let noisy = sandbox.rows("out/results.csv").into_iter().filter(|row| row.text("noise") == "white");
        noisy.map(|row| format!("{} {}", row.text("fp"), row.text("bias_ms"))).collect()
    };
    let together = scores("{path: set}");
    assert_ne!(together[0], together[1]);
    assert_eq!(scores("{path: set/p1}, {path: set/p2}"), together[..2]);
    assert_eq!(scores("{path: set, records: p2}"), together[1..2]);
    assert_eq!(scores("{path: alone}"), together[2..]);
}

#[test]
fn at_a_records_end_each_protocol_uses_its_own_window() {
    let sandbox = Sandbox::new();
    // The record has 1000 samples. Its last beat is 200 ms before the end, and is detected 100 ms after it.
    sandbox.write("set/a.csv", "0\n1\n".repeat(500)).write("set/a.ref.csv", "sample\n500\n980\n");
    sandbox.write("found/a.csv", "sample\n500\n1010\n");
    let (narrow, wide) = ("{name: narrow, window_ms: 50}", "{name: wide, window_ms: 400}");
    for scoring in [[narrow, wide], [wide, narrow]] {
        let rest = "datasets: {path: set, fs: 100, first_value: sample}, detectors: {name: a, annotations: found}";
        sandbox.write("c.yaml", format!("{{{rest}, scoring: [{}]}}", scoring.join(", "))).run("run c.yaml --out out");
        let rows = sandbox.rows("out/results.csv");
        let counts =
            |name| ["tp", "fp", "fn"].map(|count| crate::support::find(&rows, &[("protocol", name)]).number(count));
        assert_eq!([counts("narrow"), counts("wide")], [[1.0, 0.0, 1.0], [2.0, 0.0, 0.0]]);
    }
}
