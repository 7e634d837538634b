//! From a number of a run to the beats behind it.

use crate::support::{Sandbox, find};

const DETECTORS: &str = "--detector chen --detector wavelet[preset=paper]";

fn page_data(sandbox: &Sandbox, name: &str) -> serde_json::Value {
    let page = sandbox.read(name);
    serde_json::from_str(page.split_once(r#"id="data">"#).unwrap().1.split_once("</script>").unwrap().0).unwrap()
}

fn stage_names(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let stages = page_data(sandbox, name)["stages"].as_array().unwrap().clone();
    stages.iter().map(|stage| stage["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_viewer_has_the_counts_of_clean_noisy_shortened_and_resampled_jobs() {
    let sandbox = Sandbox::new();
    sandbox.record("ectopic", "study/set/a").write(
        "study/c.yaml",
        "datasets: [{path: set, duration_s: 50}, {name: synthetic, records: giant-t}]
detectors: [chen, 'wavelet[preset=paper]']
noise: [{kind: muscle, snr_db: [0, -6]}, {kind: rate, hz: 62.5}, {kind: loss, share: 0.1}]
repeats: 2
scoring: {start_s: 3, window_ms: 50, remove_delay: true}",
    );
    sandbox.run("run study/c.yaml --out study/out");
    let results = sandbox.rows("study/out/results.csv");
    assert!(results.iter().any(|row| row.number("fp") > 10.0) && results.iter().any(|row| row.number("fn") > 10.0));
    for job in results.iter().filter(|row| row.text("detector") == "chen") {
        let [record, noise, level, seed] = ["record", "noise", "level", "seed"].map(|column| job.text(column));
        let noise_flags =
            if noise == "none" { String::new() } else { format!("--noise {noise} --level {level} --seed {seed}") };
        let ran = sandbox.run(&format!("inspect {record} --run study/out {DETECTORS} {noise_flags} --out page.html"));
        let data = page_data(&sandbox, "page.html");
        assert!(ran.rows().len() == 2 && data["stages"].as_array().unwrap().len() > 2, "{}", ran.stderr);
        assert_eq!(data["stages"][0]["fs"], if noise == "rate" { 62.5 } else { 360.0 });
        for (printed, drawn) in ran.rows().iter().zip(data["detectors"].as_array().unwrap()) {
            let cells = [
                ("record", record),
                ("noise", noise),
                ("level", level),
                ("seed", seed),
                ("detector", printed.text("detector")),
            ];
            let scored = ["tp", "fp", "fn"].map(|column| find(&results, &cells).number(column));
            assert_eq!(["tp", "fp", "fn"].map(|column| printed.number(column)), scored);
            assert_eq!(["false", "missed"].map(|kind| drawn[kind].as_array().unwrap().len() as f64), scored[1..]);
        }
    }

    let report = sandbox.read("study/out/report.md");
    let commands: Vec<&str> = report.lines().filter_map(|line| line.strip_prefix("    qrsbench inspect")).collect();
    assert!(commands.iter().any(|command| command.contains("--noise muscle")), "{commands:?}");
    for command in commands {
        let mut command = sandbox.command(&format!("inspect{}", command.replace('\'', "")));
        assert!(command.current_dir(sandbox.path("study/out")).status().unwrap().success(), "{command:?}");
    }
}

#[test]
fn a_job_that_is_unclear_or_whose_record_has_changed_is_refused() {
    let sandbox = Sandbox::new();
    let config = "datasets: [{path: set}]\ndetectors: [chen]\nnoise: [{kind: white, snr_db: [6, 0]}]";
    sandbox.record("normal", "set/a").write("c.yaml", config).run("run c.yaml --out out");
    sandbox.refuses("inspect b --run out", &["no record `b`"]);
    sandbox.refuses("inspect a --run out --noise white", &["--level", "6, 0"]);
    sandbox.refuses("inspect a --run out --detector robust", &["robust", "chen"]);
    assert_eq!(sandbox.run("inspect set/a --run out --level 0").rows().len(), 1);
    sandbox.record("ectopic", "set/a").refuses("inspect a --run out", &["has changed since the run"]);
}

#[cfg(unix)]
#[test]
fn a_folder_from_elsewhere_starts_no_program() {
    let sandbox = Sandbox::new();
    let detector = "{name: mine, command: [sh, -c, 'touch started; echo {\\\"protocol\\\":1}']}";
    sandbox
        .write("c.yaml", "datasets: [{name: synthetic, records: normal}]\ndetectors: [chen]")
        .run("run c.yaml --out out");
    let mut manifest: serde_json::Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    (manifest["directory"], manifest["config_file"]) = (".".into(), "out/c.yaml".into());
    manifest["config"]["detectors"][0]["spec"] = "mine".into();
    sandbox.write("out/manifest.json", manifest.to_string()).write("out/c.yaml", format!("detectors: [{detector}]"));
    assert!(sandbox.run("inspect normal --run out").stderr.contains("no stages of mine"));
    assert!(!sandbox.path("out/started").exists());
}

#[test]
#[ignore = "needs Octave with its signal package, a C compiler, R and Python"]
fn a_users_stages_and_thresholds_are_drawn() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "mine.py",
        "def detect(signal, fs):\n    return {'beats': [162], 'stages': {'energy': signal ** 2, 'slow': signal[::4]}, 'thresholds': {'energy': 0.25}}",
    );
    sandbox.write(
        "mine.m",
        "function found = mine(signal, fs)\nfound.beats = 163;\nfound.stages.energy = signal .^ 2;\n\
         found.stages.slow = signal(1:4:end);\nfound.thresholds.energy = 0.25 * ones(size(signal));\nend",
    );
    for (key, target) in [("python", "mine.py:detect"), ("matlab", "mine.m")] {
        let config =
            format!("datasets: [{{name: synthetic, records: normal}}]\ndetectors: [{{name: mine, {key}: '{target}'}}]");
        sandbox.write("c.yaml", config).run("run c.yaml --out out");
        assert!(!sandbox.path("out/waves.csv").exists());
        for line in ["normal --run out".to_owned(), format!("synthetic:normal -d {target}")] {
            sandbox.run(&format!("inspect {line} --from 10.5 --out page.html"));
            assert_eq!(stage_names(&sandbox, "page.html"), ["II", "energy", "slow"]);
            let stages = &page_data(&sandbox, "page.html")["stages"];
            assert!(stages[1]["thresholds"][0]["steps"][0][1] == 0.25 && stages[2]["fs"] == 90.0);
        }
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn the_rhythms_share_out_every_beat_also_under_noise() {
    let sandbox = Sandbox::with_real_data();
    let config =
        "datasets: [{name: mitdb, records: [100, 201, 223]}]\ndetectors: [chen]\nnoise: [{kind: white, snr_db: 0}]";
    sandbox.write("c.yaml", config).run("run c.yaml --out out");
    let rhythms = sandbox.rows("out/rhythms.csv");
    for total in sandbox.rows("out/summary.csv") {
        let own = || rhythms.iter().filter(|row| row.text("noise") == total.text("noise"));
        for column in ["tp", "fp", "fn"] {
            assert_eq!(own().map(|row| row.number(column)).sum::<f64>(), total.number(column));
        }
        assert!(["N", "AFIB", "VT"].iter().all(|rhythm| own().any(|row| row.text("rhythm") == *rhythm)));
    }
    let report = sandbox.read("out/report.md");
    assert!(
        report.contains("VT: ventricular tachycardia") && report.contains("Class V") && report.contains("on a T wave")
    );
}

#[test]
fn the_terminal_is_brief_and_word_gets_its_tables_and_its_text() {
    let sandbox = Sandbox::new();
    let config = "datasets: [{name: synthetic, records: [normal, giant-t], label: '=1+1'}]\ndetectors: [chen, 'chen[preset=paper]']";
    let printed = sandbox.write("c.yaml", config).run("run c.yaml --out out").stdout;
    assert!(printed.split_whitespace().count() < 100 && printed.contains("‡ Tuned on"), "{printed}");
    let methods = sandbox.read("out/methods.txt");
    assert!(methods.starts_with("We evaluated 2 detectors") && methods.contains("\n[Chen 2003] Chen HC"), "{methods}");

    use calamine::{Data, Reader};
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(sandbox.path("out/tables.xlsx")).unwrap();
    assert_eq!(workbook.sheet_names().len(), sandbox.path("out/tables").read_dir().unwrap().count() / 2);
    let (name, sheet) = workbook.worksheets().remove(0);
    assert!(matches!(&sheet[(0, 0)], Data::String(caption) if caption.starts_with("=1+1")));
    assert!(workbook.worksheet_formula(&name).unwrap().is_empty());
    let best = sandbox.rows("out/summary.csv")[0].number("f1");
    assert!(matches!(sheet[(3, 2)], Data::Float(f1) if (f1 - best).abs() < 1e-3));
    assert!(sheet.rows().next_back().unwrap()[0].to_string().contains("‡ Tuned on"));
}
