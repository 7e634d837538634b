//! The commands that work on one record, and fetching.

use crate::support::mirror::{Fault, Mirror};
use crate::support::{Sandbox, find};

#[test]
fn detections_score_alike_as_csv_and_as_annotations() {
    let sandbox = Sandbox::new();
    let detected = sandbox.record("ectopic", "r").run("detect r.hea --detector chen --lead ii --annotations r.qrs");
    assert!(detected.stdout.starts_with("sample,time_s\n"));
    let scored = sandbox.write("r.csv", &detected.stdout).run("score r --test r.csv");
    assert_eq!(scored.stdout, sandbox.run("score r.dat --test r.qrs").stdout);
    assert_eq!(
        ["tp", "fp", "fn", "f1"].map(|column| scored.rows()[0].number(column)),
        [detected.rows().len() as f64, 0.0, 0.0, 100.0]
    );

    let nothing = sandbox.write("none.qrs", "").run("score r --test none.qrs --start 60").rows();
    assert_eq!(["tp", "se", "ppv"].map(|column| nothing[0].text(column)), ["0", "0.0000", ""]);
    sandbox.refuses("detect r --detector chen --annotations r.atr", &["r.atr", "not overwritten"]);
}

#[test]
fn marks_never_replace_the_recording_however_its_path_is_spelled() {
    let sandbox = Sandbox::new();
    let recording = sandbox.run("export synthetic:normal").stdout;
    sandbox.write("r.csv", &recording).refuses("detect r.csv -d chen --annotations ./r.csv", &["not overwritten"]);
    assert_eq!(sandbox.read("r.csv"), recording);
}

#[test]
fn an_exported_record_gives_the_same_beats() {
    let sandbox = Sandbox::new();
    let exported = sandbox.record("irregular", "r").run("export r --lead all").stdout;
    assert!(exported.starts_with("time_s,II,V1\n0.000000,"));
    let from_csv = sandbox.write("r.csv", exported).run("detect r.csv --detector wavelet --lead v1");
    assert_eq!(from_csv.stdout, sandbox.run("detect r --detector wavelet --lead 1").stdout);
    assert!(
        from_csv.stderr.contains("rate 360 Hz") && from_csv.stderr.contains("`V1`") && from_csv.stderr.contains("mV")
    );
}

#[test]
fn all_leads_are_combined_or_taken_in_turn() {
    let sandbox = Sandbox::new();
    let [combined, in_turn] =
        ["robust", "chen"].map(|name| sandbox.run(&format!("detect synthetic:normal --lead all -d {name}")));
    assert!(combined.stdout.starts_with("sample,time_s,confidence\n"));
    assert!(in_turn.stdout.starts_with("sample,time_s,lead\n"));
    assert_eq!(2 * combined.rows().len(), in_turn.rows().len());
}

#[test]
fn delineate_prints_waves_and_intervals() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("delineate synthetic:inverted --detector wavelet");
    assert!(
        ran.stdout
            .starts_with("p_on,p,p_off,qrs_on,q,r,s,qrs_off,t_on,t,t_off,t_shape,rr_ms,qt_ms,qtp_ms,qtc_ms,qtpc_ms,")
    );
    let beat = &ran.rows()[5];
    assert_eq!((beat.text("t_shape"), beat.number("qt_ms")), ("down-up", beat.number("t_off") - beat.number("qrs_on")));
    assert_eq!(sandbox.run("delineate synthetic:normal --detector laguna-thakor").rows()[5].text("p_on"), "");
    sandbox.refuses("delineate synthetic:normal --detector chen", &["marks no waves"]);
}

#[test]
fn the_noise_command_makes_the_signal_that_a_run_meets() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "set/a").run("noise set/a --kind white --snr 0 --seed 7 --out noisy");
    let by_hand =
        sandbox.write("n.csv", sandbox.run("detect noisy -d chen").stdout).run("score noisy --test n.csv").rows();
    sandbox
        .write("c.yaml", "{datasets: [{path: set}], detectors: chen, noise: [{kind: white, snr_db: 0}], seed: 7}")
        .run("run c.yaml --out out");
    let results = sandbox.rows("out/results.csv");
    let in_run = find(&results, &[("noise", "white")]);
    // The written record is rounded to 16 bits, which can tip a borderline peak.
    assert!(in_run.number("fp") > 5.0 && (in_run.number("fp") - by_hand[0].number("fp")).abs() <= 1.0);
    sandbox.refuses("noise set/a --kind white --snr 6 --out set/a", &["not overwritten"]);
    sandbox.refuses("noise set/a --kind em --snr 6 --out b", &["qrsbench fetch nstdb --records em"]);
}

#[test]
fn mistakes_get_a_way_forward() {
    let sandbox = Sandbox::new();
    sandbox.refuses("detect nowhere -d chen", &["nowhere: no such record"]);
    sandbox.refuses("detect synthetic:normal -d pantompkins", &["did you mean `pan-tompkins`?"]);
    sandbox.refuses("detect synthetic:normal -d chen[gama=1]", &["did you mean `gamma`?"]);
    sandbox.refuses("detect synthetic:normal -d chen[gamma=7]", &["from 0.01 to 1"]);
    sandbox.refuses("detect synthetic:normal -d chen --lead 5", &["its leads are 0 II, 1 V1"]);
    sandbox.write("w", "text").refuses("detect synthetic:normal -d neural[weights=w]", &["is not a weights file"]);
    sandbox.refuses("inspect synthetic:normal -d chen --from 500", &["lasts 120.0 s"]);
    sandbox.refuses("run mitbd", &["did you mean `mitdb`?"]);
}

#[test]
fn a_missing_database_is_fetched_by_the_command_that_is_shown() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "100").write("c.yaml", "{datasets: [{name: mitdb, records: [100]}], detectors: chen}");
    sandbox.refuses("run c.yaml", &["qrsbench fetch mitdb --records 100 --data"]);
    let files =
        ["100.hea", "100.dat", "100.atr"].map(|name| (name.to_owned(), std::fs::read(sandbox.path(name)).unwrap()));
    let mirror = Mirror::serve(
        [&files[..], &[("RECORDS".into(), b"100\n101\n".to_vec())]].concat(),
        "100.dat",
        Fault::CutAfter(50_000),
    );

    let line = format!("run c.yaml --fetch --mirror {} --out out", mirror.address);
    assert!(sandbox.run(&line).stderr.contains("4 files, 173."));
    let requests = mirror.requests().len();
    sandbox.run(&line);
    assert_eq!(mirror.requests().len(), requests);
    assert!(sandbox.run("list").stdout.contains("partial: 1 of 48"));
    assert!(sandbox.run("run mitdb").stdout.contains("mitdb (partial: 1 of 48 records)"));
}

#[test]
fn a_shard_does_not_start_without_marks_that_another_is_still_fetching() {
    let sandbox = Sandbox::new();
    sandbox.record("normal", "data/qtdb/sel30");
    sandbox.write("c.yaml", "{datasets: [{name: qtdb, records: [sel30]}], detectors: chen}");
    let mirror = Mirror::serve(Vec::new(), "", Fault::None);
    let line = format!("run c.yaml --data data --fetch --mirror {}", mirror.address);
    sandbox.run(&line);
    assert!(mirror.requests().is_empty());
    sandbox.write("data/qtdb/sel30.q1c.lock", "").refuses(&line, &["qtdb/1.0.0/SHA256SUMS.txt", "answered 404"]);
}

#[test]
fn a_table_of_marks_with_no_number_is_not_read_in_silence() {
    let sandbox = Sandbox::new();
    let scored = sandbox.write("marks.csv", "sample\nnonsense\n").run("score synthetic:slow --test marks.csv");
    assert!(scored.stderr.contains("is read as no beats"), "{}", scored.stderr);
}

#[test]
fn annotations_replace_only_what_the_command_has_written() {
    let sandbox = Sandbox::new();
    let atr = std::fs::read(sandbox.record("ectopic", "a").path("a.atr")).unwrap();
    // WFDB's programs write a word of no meaning after the time resolution.
    let from_wfdb = b"\x00\x58\x17\xfc## time resolution: 500\0\x00\xec\xff\xff\xff\xff\x01\x00\xbc\x04\0\0";
    for (name, content) in [("a.q1c", &atr[..]), ("a.qrs", from_wfdb), ("a.expert", from_wfdb), ("notes.txt", b"mine")]
    {
        for flag in ["--annotations", "--unreadable"] {
            sandbox.write(name, content).refuses(&format!("detect a {flag} {name}"), &[name, "not overwritten"]);
            assert_eq!(std::fs::read(sandbox.path(name)).unwrap(), content);
        }
    }
    for command in ["delineate", "detect", "detect"] {
        sandbox.run(&format!("{command} a --annotations own.qrs --unreadable own.csv"));
    }
}

#[test]
fn a_setting_without_effect_runs_with_a_warning_beside_its_scores() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("detect synthetic:normal --quick -d chen[learning_blocks=3]");
    assert!(ran.stderr.contains("warning: In chen: `learning_blocks` has no effect with"), "{}", ran.stderr);
    assert_eq!(ran.stdout, sandbox.run("detect synthetic:normal --quick -d chen").stdout);

    let detectors = "{name: chen, params: {learning_blocks: [3, 4]}}";
    sandbox.write("c.yaml", format!("{{datasets: {{name: synthetic, records: slow}}, detectors: {detectors}}}"));
    sandbox.run("run c.yaml --out out");
    assert_eq!(sandbox.read("out/report.md").matches("has no effect with").count(), 1);
}
