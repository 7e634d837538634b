//! Our readers, writers and scorer against other programs' answers.

use qrsbench::api::Hertz;
use qrsbench::records::wfdb::{Annotation, AnnotationFile, Header};
use qrsbench::records::{Lead, Marks, Source};

use crate::support::{Row, Sandbox, finish, python, rows, test_data};

fn expected(path: &str) -> Vec<Row> {
    rows(&std::fs::read_to_string(test_data(path)).unwrap())
}

fn leads(path: &std::path::Path) -> Vec<Lead<f64>> {
    let source = Source::open(path, &Default::default()).unwrap();
    source.read(&(0..source.leads().len()).collect::<Vec<_>>()).unwrap().leads
}

#[test]
#[ignore = "needs fetched databases, and the counts of scripts/bxb_counts.py"]
fn score_equals_bxb_on_every_row() {
    let (sandbox, rows) = (Sandbox::with_real_data(), expected("reference/bxb/expected.csv"));
    assert_eq!(rows.len(), 216);
    for row in rows {
        let [dataset, record, annotator, start] =
            ["dataset", "record", "annotator", "start_s"].map(|column| row.text(column));
        let scored = sandbox
            .run(&format!(
                "score @{dataset}/{record} --test @../reference/bxb/{dataset}/{record}.{annotator} --start {start}"
            ))
            .rows();
        assert!(
            ["tp", "fp", "fn"].iter().all(|count| scored[0].text(count) == row.text(count)),
            "{:?}: {:?}",
            row.0,
            scored[0].0
        );
    }
}

fn counts(row: &Row) -> [f64; 3] {
    ["tp", "fp", "fn"].map(|count| row.number(count))
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn score_equals_other_programs_at_the_edges_of_a_record_in_extra_files() {
    let (sandbox, rows) = (Sandbox::with_real_data(), expected("cases/scoring/expected.csv"));
    assert!(rows.len() >= 5);
    for row in rows {
        let line =
            format!("score @../cases/scoring/{} --test @../cases/scoring/{}", row.text("record"), row.text("test"));
        assert_eq!(counts(&sandbox.run(&line).rows()[0]), counts(&row), "{}", row.text("what"));
    }
    let svdb = sandbox.run("score @svdb/860 --test @svdb/860.atr --start 300");
    assert_eq!(counts(&svdb.rows()[0]), [2030.0, 0.0, 0.0]);
    let sleep = Marks::read(&test_data("cases/scoring/sleep.edf"), Hertz(250.0), Hertz(250.0)).unwrap();
    assert_eq!(sleep.beats().count(), 0);
}

/// Marks, and the TP, FP and FN that `bxb` gives for them in a record of 3600 samples at 360 Hz.
type Edge = (&'static [(usize, char)], &'static [(usize, char)], [f64; 3]);
const EDGES: [Edge; 8] = [
    (&[(100, 'N'), (3600, 'N')], &[(100, 'N'), (3599, 'N')], [2.0, 0.0, 0.0]),
    (&[(100, 'N'), (3600, 'N')], &[(100, 'N')], [1.0, 0.0, 1.0]),
    (&[(100, 'N'), (3590, 'N')], &[(100, 'N'), (3605, 'N')], [2.0, 0.0, 0.0]),
    (&[(100, 'N'), (3605, 'N')], &[(100, 'N'), (3590, 'N')], [2.0, 0.0, 0.0]),
    (&[(100, 'N'), (3605, 'N')], &[(100, 'N'), (3606, 'N')], [1.0, 0.0, 0.0]),
    (&[(100, 'N'), (3590, 'N')], &[(100, 'N'), (3589, 'N'), (3605, 'N')], [2.0, 0.0, 0.0]),
    (&[(100, 'N'), (3500, 'N')], &[(100, 'N'), (3605, 'N'), (9000, 'N')], [1.0, 0.0, 1.0]),
    (&[(100, 'N'), (1000, 'N')], &[(100, 'N'), (900, '['), (1000, 'N'), (1300, 'N'), (2000, ']')], [1.0, 0.0, 1.0]),
];

fn annotation_bytes(marks: &[(usize, char)]) -> Vec<u8> {
    let annotations = marks.iter().map(|&(sample, symbol)| Annotation::new(sample, symbol)).collect();
    AnnotationFile { annotations, ..AnnotationFile::default() }.to_bytes()
}

/// A flat record `own/r` of 3600 samples with its reference marks, and the test marks `own/r.tst`.
fn edge_record(reference: &[u8], test: &[(usize, char)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("own/r.hea", "r 1 360 3600\nr.dat 16\n").write("own/r.dat", [0; 7200]);
    sandbox.write("own/r.atr", reference).write("own/r.tst", annotation_bytes(test));
    sandbox
}

#[test]
fn score_counts_marks_at_the_end_and_in_a_detectors_flutter_as_bxb_does() {
    for (reference, test, expected) in EDGES {
        let sandbox = edge_record(&annotation_bytes(reference), test);
        assert_eq!(counts(&sandbox.run("score own/r --test own/r.tst").rows()[0]), expected, "{reference:?} {test:?}");
    }
}

#[test]
fn a_mark_before_the_first_sample_counts() {
    let skip_back_17 = [0x00, 0xEC, 0xFF, 0xFF, 0xEF, 0xFF];
    let reference = [&skip_back_17[..], &annotation_bytes(&[(0, 'N'), (200, 'N')])].concat();
    let sandbox = edge_record(&reference, &[(183, 'N')]);
    sandbox.write("early.csv", "sample\n-17\n183\n");
    for reference in ["atr", "early.csv"] {
        let scored = sandbox.run(&format!("score own/r --test own/r.tst --reference {reference}"));
        assert_eq!(counts(&scored.rows()[0]), [1.0, 0.0, 1.0]);
        assert!(scored.stderr.contains("1 marks lie before the first sample"), "{}", scored.stderr);
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn the_paced_record_217_has_the_size_that_sigamp_gives() {
    let path = test_data("physionet/mitdb/217");
    let lead = Source::open(&path, &Default::default()).unwrap().read(&[0]).unwrap().leads.remove(0);
    let marks = Marks::read(&path.with_extension("atr"), lead.info.fs, lead.info.fs).unwrap();
    let size = qrsbench_noise::SignalSize::of(&lead, Some(&marks)).qrs_peak_to_peak;
    assert!((size / 2.911 - 1.0).abs() < 0.01, "{size} mV");
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn signals_and_annotations_read_as_in_wfdb_python_in_extra_files() {
    let sandbox = Sandbox::with_real_data();
    for row in expected("reference/wfdb-formats/expected-signals.csv") {
        let exported = sandbox.run(&format!(
            "export @../reference/wfdb-formats/{} --lead {}",
            row.text("record"),
            row.text("signal")
        ));
        let samples = exported.rows();
        assert!(
            exported.stderr.is_empty() && samples[1].number("time_s") == (1e6 / row.number("fs")).round() / 1e6,
            "{}",
            exported.stderr
        );
        let valid: Vec<f64> = samples.iter().filter_map(|sample| sample.text(row.text("name")).parse().ok()).collect();
        let extreme = |pick: fn(f64, f64) -> f64| valid.iter().copied().reduce(pick).unwrap();
        let mean = valid.iter().sum::<f64>() / valid.len() as f64;
        let ours =
            [samples.len() as f64, (samples.len() - valid.len()) as f64, mean, extreme(f64::min), extreme(f64::max)];
        for (column, ours) in ["samples", "invalid", "mean", "min", "max"].into_iter().zip(ours) {
            assert!((ours - row.number(column)).abs() <= 1e-8 * ours.abs(), "{column} is {ours} in {:?}", row.0);
        }
    }
    for row in expected("reference/wfdb-formats/expected-annotations.csv") {
        let path = test_data("reference/wfdb-formats").join(row.text("file"));
        let all = AnnotationFile::parse(&path, &std::fs::read(&path).unwrap()).unwrap().annotations;
        let ours = [
            all.len() as u64,
            all[0].sample,
            all[all.len() - 1].sample,
            all.iter().filter(|one| !one.aux.is_empty()).count() as u64,
        ];
        assert_eq!(
            ours,
            ["annotations", "first_sample", "last_sample", "with_aux"].map(|column| row.number(column) as u64)
        );
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn every_long_term_header_parses() {
    let files = test_data("physionet/ltstdb").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let headers: Vec<Header> = files
        .filter(|path| path.extension() == Some("hea".as_ref()))
        .map(|path| Header::read(&path).unwrap())
        .collect();
    assert_eq!(headers.len(), 86);
    assert!(headers.iter().all(|header| header.frame_rate == Hertz(250.0)
        && header.frames > Some(15_000_000)
        && header.signals.len() > 1));
}

#[test]
#[ignore = "needs Python with wfdb and pyedflib"]
fn other_programs_read_what_we_write_and_we_read_their_edf() {
    let sandbox = Sandbox::new();
    let beats = sandbox.record("slow", "r").run("detect r -d chen --annotations r.qrs");
    let script = "import wfdb\nfrom pyedflib import highlevel as edf\nmarks, record = wfdb.rdann('r', 'qrs'), wfdb.rdrecord('r')\n\
                  assert marks.fs == record.fs == 128 and set(marks.symbol) == {'N'} and record.sig_name == ['II', 'V1']\nprint(*marks.sample)\n\
                  channels = [edf.make_signal_header(name, 'mV', rate, -2, 2) for name, rate in [('EEG', 64), ('EKG', 128)]]\n\
                  header = {**edf.make_header(), 'annotations': [[sample / 128, 0, 'N'] for sample in marks.sample[:100]]}\n\
                  edf.write_edf('e.edf', [record.p_signal[::2, 1].copy(), record.p_signal[:, 0].copy()], channels, header)";
    let read = finish(python().args(["-c", script]).current_dir(sandbox.path("")));
    assert_eq!(
        read.stdout.split_whitespace().collect::<Vec<_>>(),
        beats.rows().iter().map(|beat| beat.text("sample")).collect::<Vec<_>>(),
        "{}",
        read.stderr
    );
    assert_eq!(sandbox.run("detect e.edf -d chen").stdout, beats.stdout);
    assert_eq!(sandbox.write("b.csv", &beats.stdout).run("score e.edf --test b.csv").rows()[0].number("f1"), 100.0);
}

#[test]
#[ignore = "needs fetched databases"]
fn electrode_motion_on_the_nst_schedule_gives_physionets_records() {
    let sandbox = Sandbox::with_real_data();
    for record in ["118", "119"] {
        let clean = leads(&test_data("physionet/mitdb").join(record));
        for (snr, suffix) in [(24, "24"), (18, "18"), (12, "12"), (6, "06"), (0, "00"), (-6, "_6")] {
            sandbox.run(&format!("noise @mitdb/{record} --kind em --snr {snr} --schedule nst --out noisy"));
            let [ours, theirs] = [sandbox.path("noisy"), test_data(&format!("physionet/nstdb/{record}e{suffix}"))]
                .map(|path| leads(&path));
            for lead in 0..2 {
                // Over each noisy stretch and about its mean, as the published records have another baseline.
                let added = |noisy: &[Lead<f64>]| {
                    let stretches =
                        (108_000..640_000).step_by(86_400).map(|start| start..(start + 43_200).min(648_000));
                    let centred = |span: std::ops::Range<usize>| {
                        let added: Vec<f64> = span.map(|n| noisy[lead].samples[n] - clean[lead].samples[n]).collect();
                        let mean = added.iter().sum::<f64>() / added.len() as f64;
                        added.into_iter().map(move |value| value - mean)
                    };
                    stretches.flat_map(centred).collect::<Vec<f64>>()
                };
                let (ours, theirs) = (added(&ours), added(&theirs));
                let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
                // Size and shape apart, as the published records are rounded to 5 µV, which is 3 % of the mildest noise.
                let size = (product(&ours, &ours) / product(&theirs, &theirs)).sqrt();
                let likeness = product(&ours, &theirs) / (size * product(&theirs, &theirs));
                println!("{record}e{suffix} lead {lead}: size {size:.4}, correlation {likeness:.5}");
                assert!((size - 1.0).abs() < 0.03 && likeness > 0.999, "{record}e{suffix} lead {lead}");
            }
        }
    }
}

#[test]
fn run_counts_marks_at_the_end_as_score_does() {
    for (reference, test, expected) in EDGES {
        let sandbox = edge_record(&annotation_bytes(reference), test);
        sandbox.write(
            "c.yaml",
            "datasets: [{path: own}]\ndetectors: [{name: theirs, annotations: own, annotator: tst}]\n",
        );
        sandbox.run("run c.yaml --out out");
        assert_eq!(counts(&sandbox.rows("out/results.csv")[0]), expected, "{reference:?} {test:?}");
    }
}
