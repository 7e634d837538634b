//! The scores that the project stands by, on real recordings.

use crate::support::{DETECTORS, Row, Sandbox, find, stand_in, test_data};

fn run(config: &str) -> (Sandbox, Vec<Row>) {
    let sandbox = Sandbox::with_real_data();
    let path = if config.contains(':') { sandbox.write("c.yaml", config).path("c.yaml") } else { config.into() };
    sandbox.run(&format!(
        "run {} --out out",
        path.file_name().filter(|_| path.is_absolute()).unwrap_or(path.as_os_str()).display()
    ));
    let summary = sandbox.rows("out/summary.csv");
    (sandbox, summary)
}

#[test]
#[ignore = "needs fetched databases"]
fn mitdb_meets_its_targets() {
    let (_, summary) = run("%configs/mitdb.yaml");
    assert!(
        summary.iter().all(|row| row.number("tp") + row.number("fn") == 109_494.0 && row.text("partial") == "false")
    );
    let of = |detector, column| find(&summary, &[("detector", detector)]).number(column);
    let lowest_f1: [f64; DETECTORS.len()] = [99.83, 99.79, 99.80, 99.79, 99.76, 99.93];
    for (detector, least) in DETECTORS.into_iter().zip(lowest_f1) {
        assert!(of(detector, "f1") >= least && of("robust", "jitter_ms") <= of(detector, "jitter_ms"), "{detector}");
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn robust_meets_its_targets_under_electrode_motion() {
    let (_, summary) = run("{datasets: [nstdb, {name: nstdb, label: both, leads: all}], detectors: robust}");
    assert!(summary[0].number("f1") >= 96.0 && summary[1].number("f1") >= 97.0);
    assert!(summary.iter().all(|row| row.number("trained_records") == 0.0));
}

#[test]
#[ignore = "needs fetched databases"]
fn every_default_holds_under_drift_that_dwarfs_the_beats() {
    let (_, summary) = run(&format!(
        "{{datasets: [{{name: mitdb, records: [100, 107, 119, 209], duration_s: 300}}], detectors: [{}], \
         noise: [{{kind: drift, snr_db: [-9, -24]}}]}}",
        DETECTORS.join(",")
    ));
    assert_eq!(summary.len(), 3 * DETECTORS.len());
    for row in &summary {
        assert!(row.number("f1") >= 99.7, "{:?}", row.0);
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn every_default_holds_on_other_databases_and_rates() {
    use qrsbench::api::Hertz;
    use qrsbench::records::wfdb::{AnnotationFile, write_record};
    let sandbox = Sandbox::with_real_data();
    for path in test_data("physionet/qtdb")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("atr".as_ref()))
    {
        let lead = qrsbench::records::Source::open(&path.with_extension(""), &Default::default())
            .unwrap()
            .read::<f32>(&[0])
            .unwrap()
            .leads
            .remove(0);
        let marks = AnnotationFile {
            resolution: Some(lead.info.fs),
            ..AnnotationFile::parse(&path, &std::fs::read(&path).unwrap()).unwrap()
        };
        for fs in [128.0, 1000.0] {
            let (mut lead, stem) = (lead.clone(), sandbox.path(&format!("at{fs}")).join(path.file_stem().unwrap()));
            lead.samples = qrsbench::dsp::resample::resample(
                &lead.samples,
                std::mem::replace(&mut lead.info.fs, Hertz(fs)),
                Hertz(fs),
            )
            .to_vec();
            write_record(&stem, &[lead], &[]).unwrap();
            std::fs::write(stem.with_extension("atr"), marks.to_bytes()).unwrap();
        }
    }
    let datasets = "[qtdb, {name: ludb, leads: ii}, {path: at128}, {path: at1000}]";
    sandbox
        .write("c.yaml", format!("{{datasets: {datasets}, detectors: [{}]}}", DETECTORS.join(",")))
        .run("run c.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    assert_eq!(summary.len(), 4 * DETECTORS.len());
    for row in &summary {
        println!("{} {} {}", row.text("dataset"), row.text("detector"), row.text("f1"));
        assert!(row.number("f1") >= 99.0, "{:?}", row.0);
    }
    assert_eq!(find(&summary, &[("dataset", "qtdb"), ("detector", "robust")]).number("trained_records"), 41.0);
}

#[test]
#[ignore = "needs fetched databases"]
fn the_wavelet_beats_the_best_peer_on_the_records_that_it_was_not_tuned_on() {
    let held_out: Vec<String> = (3..200).step_by(4).map(|record| record.to_string()).collect();
    let (sandbox, _) = run(&format!(
        "{{datasets: [{{name: ludb, leads: ii, records: [{}]}}], detectors: wavelet}}",
        held_out.join(",")
    ));
    let waves = sandbox.rows("out/wave-summary.csv");
    assert!(waves.len() == 9 && waves.iter().all(|row| row.number("se") >= 95.0));
    for (point, peer) in [("p_on", 16.6), ("p_off", 15.5), ("qrs_on", 14.5), ("qrs_off", 21.8), ("t_off", 28.3)] {
        assert!(find(&waves, &[("point", point)]).number("sd_ms") < peer, "{point}");
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn ptb_has_an_automatic_reference_and_qtdb_its_comparison_rows() {
    let (_, summary) = run("%configs/ptbdb.yaml");
    assert!(summary.iter().all(|row| row.text("reference") == "automatic"));
    assert!(find(&summary, &[("detector", "wavelet")]).number("qt_rms_ms") < 20.0);
    let (sandbox, summary) = run("%configs/qtdb.yaml");
    assert_eq!(find(&summary, &[("detector", "second-cardiologist")]).number("records"), 6.0);
    assert_eq!(
        find(&sandbox.rows("out/wave-summary.csv"), &[("detector", "ecgpuwave"), ("point", "t_off")]).text("ppv"),
        ""
    );
}

#[test]
#[ignore = "needs fetched databases"]
fn the_theses_tables_are_reproduced() {
    let (sandbox, summary) = run("%configs/thesis/bardak.yaml");
    for table in [2, 3] {
        let rows = sandbox.rows(&format!("out/tables/printed-table-{table}.csv"));
        let is_close =
            |row: &&Row| (row.number("FP diff.") + row.number("FN diff.")).abs() <= 0.01 * row.number("Total printed");
        assert!(rows.len() == 46 && rows.iter().all(|row| row.number("Total diff.").abs() <= 1.0));
        println!("table {table}: {} records within a point", rows.iter().filter(is_close).count());
        assert!(rows.iter().filter(is_close).count() >= 36);
    }
    let errors = |ms: u32| {
        find(&summary, &[("protocol", "bardak"), ("detector", &format!("pan-tompkins[preset=bardak,window_ms={ms}]"))])
            .number("error_rate")
    };
    assert!(errors(97) < errors(150));

    let rows = run("%configs/thesis/antesic.yaml").0.rows("out/tables/printed-table-1.csv");
    assert!(rows[..2].iter().all(|row| row.number("Se diff.").abs() <= 0.5 && row.number("PPV diff.").abs() <= 0.5));
    assert!(rows[2..].iter().all(|row| row.text("Se ours") == "not run"));
    for (config, file) in [
        ("lisiecki", "tables/printed-table-6-6.csv"),
        ("marek", "figures/drawn-207-mitdb.png"),
        ("lab", "figures/filters-pan-tompkins-preset-lab.svg"),
    ] {
        assert!(run(&format!("%configs/thesis/{config}.yaml")).0.path("out").join(file).exists(), "{config}");
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn on_day_long_records_the_last_hour_scores_as_the_first() {
    let sandbox = Sandbox::new();
    for (name, leads) in [("s20011", 2), ("s30661", 3)] {
        stand_in::write(&test_data("physionet"), &sandbox.path("data"), name, leads, 96);
    }
    sandbox.run("run %configs/ltstdb.yaml --out out");
    for row in sandbox.rows("out/summary.csv") {
        assert_eq!((row.number("records"), row.number("failed")), (2.0, 0.0));
        assert!(row.number("f1") > 99.8 || row.text("kind") == "published", "{:?}", row.0);
    }
    let datasets = "[{name: ltstdb, label: first, duration_s: 3600}, {name: ltstdb, label: last}]";
    sandbox.write(
        "c.yaml",
        format!(
            "{{datasets: {datasets}, detectors: [{}], scoring: [ec57, {{name: late, start_s: 82800}}]}}",
            DETECTORS.join(",")
        ),
    );
    sandbox.run("run c.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    for detector in DETECTORS {
        let f1 = |dataset, protocol| {
            find(&summary, &[("dataset", dataset), ("protocol", protocol), ("detector", detector)]).number("f1")
        };
        assert!((f1("first", "ec57") - f1("last", "late")).abs() < 0.05, "{detector}");
    }
}

#[test]
#[ignore = "needs fetched databases, and Python with configs/peers/requirements.txt"]
fn the_functions_of_the_peers_script_work() {
    let sandbox = Sandbox::with_real_data();
    sandbox.run("configs --out .");
    let mut config = sandbox.read("peers.yaml").replace("ludb, leads", "ludb, records: [3, 5], leads");
    for function in ["sleepecg_beats", "xqrs_beats", "neurokit_beats"] {
        config += &format!("  - {{name: {function}, python: peers/adapters.py:{function}}}\n");
    }
    sandbox.write("peers.yaml", config).run("run peers.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let of_functions = summary.iter().filter(|row| row.text("detector").ends_with("_beats"));
    assert_eq!(of_functions.filter(|row| row.number("f1") > 90.0).count(), 3);
    assert!(
        find(&sandbox.rows("out/wave-summary.csv"), &[("detector", "neurokit-prominence"), ("point", "p_on")])
            .number("se")
            > 90.0
    );
}
