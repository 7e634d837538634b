//! Animals, wrong sampling rates and unreadable signals.

use crate::support::{Sandbox, find};

/// `synthetic:normal` as a table with no times, and its beats.
fn untimed_record(sandbox: &Sandbox) {
    let source = qrsbench::records::Source::open("synthetic:normal".as_ref(), &Default::default()).unwrap();
    let samples = source.read::<f32>(&[0]).unwrap().leads.remove(0).samples;
    sandbox.write("set/r.csv", format!("ecg\n{}", samples.iter().map(|mv| format!("{mv}\n")).collect::<String>()));
    let marks = source.own_marks(&source.leads()[0]).unwrap().unwrap();
    let beats: String = marks.beats().map(|beat| format!("{}\n", beat.sample)).collect();
    sandbox.write("marks/r.csv", format!("sample\n{beats}"));
}

fn samples(sandbox: &Sandbox, line: &str) -> Vec<f64> {
    sandbox.run(line).rows().iter().map(|row| row.number("sample")).collect()
}

#[test]
fn a_mouse_is_a_human_played_eight_times_as_fast() {
    let sandbox = Sandbox::new();
    untimed_record(&sandbox);
    for detector in ["chen", "robust"] {
        let human = samples(&sandbox, &format!("detect set/r.csv --fs 360 -d {detector}"));
        let mouse = sandbox.run(&format!("detect set/r.csv --fs 2880 --species mouse -d {detector}"));
        assert_eq!(mouse.rows().iter().map(|row| row.number("sample")).collect::<Vec<_>>(), human);
        assert!((mouse.rows()[5].number("time_s") - human[5] / 2880.0).abs() < 1e-6);
        assert!(!mouse.stderr.contains("warning"), "{}", mouse.stderr);
    }
    sandbox.refuses("detect set/r.csv --fs 360 --species cat", &["rabbit", "how many times faster"]);
}

#[test]
fn an_implausible_rhythm_gets_a_warning_that_names_both_options() {
    let sandbox = Sandbox::new();
    untimed_record(&sandbox);
    for (options, fault) in [
        ("--fs 2880", "too fast for this detector"),
        ("--fs 100", "very slow for a human"),
        ("--fs 1000 --species mouse", "very slow for species `mouse`"),
    ] {
        let warned = sandbox.run(&format!("detect set/r.csv -d chen {options}")).stderr;
        assert!([fault, "--species", "--fs"].iter().all(|part| warned.contains(part)), "{options}: {warned}");
    }
    assert!(!sandbox.run("detect set/r.csv -d chen --fs 360").stderr.contains("warning"));
}

#[test]
fn a_run_scales_the_detectors_and_the_window_and_says_so() {
    let sandbox = Sandbox::new();
    untimed_record(&sandbox);
    // At 2880 Hz these marks are 35 ms late: well inside a human's window, and outside a mouse's.
    let late: String =
        sandbox.rows("marks/r.csv").iter().map(|row| format!("{}\n", row.number("sample") + 100.0)).collect();
    sandbox.write("late/r.csv", format!("sample\n{late}"));
    let config = |species: &str| {
        format!(
            "datasets: [{{path: set, marks: marks, fs: 2880{species}}}]\ndetectors: [chen, {{name: late, annotations: late}}]"
        )
    };
    let f1 = |detector| find(&sandbox.rows("out/summary.csv"), &[("detector", detector)]).number("f1");

    sandbox.write("c.yaml", config("")).run("run c.yaml --out out");
    assert!(f1("chen") < 70.0 && f1("late") > 99.0);
    assert!(sandbox.read("out/report.md").contains("very fast for a human"));

    for (species, option) in [("", "--species 8"), (", species: mouse", "")] {
        sandbox.write("c.yaml", config(species)).run(&format!("run c.yaml --out out {option}"));
        assert_eq!((f1("chen"), f1("late")), (100.0, 0.0));
        let report = sandbox.read("out/report.md");
        assert!(report.contains("8 times as fast as a human") && !report.contains("very fast for"));
    }
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn the_default_detectors_follow_real_animals_in_extra_files() {
    let sandbox = Sandbox::with_real_data();
    let datasets =
        [("dog", "Dog_01, Dog_03"), ("rabbit", "Rabbit_02_part_2"), ("mouse", "Mouse_24")].map(|(species, records)| {
            let path = crate::support::test_data("physionet/physiozoo");
            format!(
                "{{path: '{}', label: {species}, species: {species}, records: [{records}], reference: qrs}}",
                path.display()
            )
        });
    let detectors = "[pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]";
    sandbox
        .write("c.yaml", format!("datasets: [{}]\ndetectors: {detectors}", datasets.join(", ")))
        .run("run c.yaml --out out");
    let rows = sandbox.rows("out/results.csv");
    assert_eq!(rows.len(), 24);
    for row in rows {
        // Dog_03 has 23 s of heavy artefact in which its reference marks almost no beats.
        let figure = if row.text("record") == "Dog_03" { "se" } else { "f1" };
        assert!(row.number(figure) >= 99.7, "{:?}", row.0);
    }
}

#[test]
fn noise_is_called_unreadable_whichever_detector_reports_beats_in_it() {
    use qrsbench_noise::{Kind, Schedule};
    let sandbox = Sandbox::new();
    let recipe = qrsbench::records::synthetic::Recipe { seconds: 120.0, ..Default::default() };
    let mut samples = recipe.generate().samples;
    let noise = Kind::Muscle.generate(40 * 360, recipe.fs, 0, Schedule::Continuous, 1).samples;
    samples[40 * 360..80 * 360].copy_from_slice(&noise);
    sandbox.write("r.csv", format!("ecg\n{}", samples.iter().map(|mv| format!("{mv}\n")).collect::<String>()));

    for detector in ["chen[preset=paper]", "robust"] {
        let ran = sandbox.run(&format!("detect r.csv --fs 360 -d {detector} --unreadable u.csv"));
        assert!(ran.stderr.contains("is unreadable for"), "{}", ran.stderr);
        let stretches = sandbox.rows("u.csv");
        assert_eq!(stretches.len(), 1);
        assert!(
            (stretches[0].number("start_s") - 40.0).abs() < 6.0 && (stretches[0].number("end_s") - 80.0).abs() < 6.0
        );
    }
    assert!(!sandbox.run("detect r.csv --fs 360 -d chen --quick").stderr.contains("unreadable"));

    let by_default = sandbox.run("detect r.csv --fs 360");
    assert!(
        by_default.stdout.starts_with("sample,time_s,confidence\n") && by_default.rows()[5].number("confidence") > 0.9
    );
    sandbox.run("inspect r.csv --fs 360 -d chen --out page.html");
    assert!(sandbox.read("page.html").contains("\"unreadable\":[["));
}
