//! Our readers, writers and scorer against other programs' answers.

use qrsbench::api::Hertz;
use qrsbench::records::wfdb::{AnnotationFile, Header};
use qrsbench::records::{Lead, Source};

use crate::support::{Sandbox, finish, python, rows, test_data};

fn expected(path: &str) -> Vec<crate::support::Row> {
    rows(&std::fs::read_to_string(test_data(path)).unwrap())
}

fn leads(path: &std::path::Path) -> Vec<Lead<f64>> {
    let source = Source::open(path, &Default::default()).unwrap();
    source.read(&(0..source.leads().len()).collect::<Vec<_>>()).unwrap().leads
}

#[test]
#[ignore = "needs the test data"]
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

#[test]
#[ignore = "needs the test data"]
fn signals_and_annotations_read_as_in_wfdb_python() {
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
#[ignore = "needs the test data"]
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
#[ignore = "needs the test data"]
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
