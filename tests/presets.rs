//! The exact counts of every preset of the five classic detectors.
//!
//! A published algorithm's counts change only when it is corrected. A default's also change when it is tuned.

#[path = "support/mod.rs"]
mod support;

use qrsbench::api::{Hertz, Point, Signal, Trace};
use qrsbench::records::synthetic::{Recipe, Rhythm};
use qrsbench::records::{Marks, Source};
use qrsbench::score::{Protocol, Reference};
use qrsbench_noise::{Kind, Schedule};
use support::{DETECTORS, Sandbox, find, test_data};

/// True beats found, false beats and missed beats.
type Counts = [u64; 3];

/// Each preset with its counts on the noisy synthetic signal, and on lead 0 of mitdb.
const PINNED: &[(&str, Counts, Counts)] = &[
    ("pan-tompkins", [732, 4, 1], [109305, 141, 189]),
    ("pan-tompkins[preset=paper]", [732, 94, 1], [109318, 441, 176]),
    ("pan-tompkins[preset=bardak]", [728, 8, 5], [104077, 5578, 5417]),
    ("pan-tompkins[preset=marek]", [626, 411, 107], [108932, 1257, 562]),
    ("pan-tompkins[preset=lab]", [726, 10, 7], [103471, 101, 6023]),
    ("chen", [733, 214, 0], [109279, 195, 215]),
    ("chen[preset=paper]", [660, 900, 73], [108952, 3973, 542]),
    ("chen[preset=antesic-basic]", [524, 655, 209], [106969, 3514, 2525]),
    ("chen[preset=antesic-improved]", [637, 407, 96], [107941, 1268, 1553]),
    ("laguna-thakor", [733, 239, 0], [109298, 197, 196]),
    ("laguna-thakor[preset=paper]", [637, 0, 96], [86434, 52, 23060]),
    ("laguna-thakor[preset=paper-search-back]", [725, 1, 8], [108254, 172, 1240]),
    ("laguna-thakor[preset=lisiecki]", [676, 0, 57], [90578, 47, 18916]),
    ("wavelet", [733, 335, 0], [109309, 219, 185]),
    ("wavelet[preset=paper]", [724, 145, 9], [109256, 309, 238]),
    ("neural", [729, 44, 4], [109245, 89, 249]),
    ("neural[preset=paper]", [728, 416, 5], [108856, 396, 638]),
    ("neural[preset=linear]", [731, 2, 2], [109222, 69, 272]),
];

/// The counts of `spec`, summed over `records`.
fn counts(spec: &str, records: &[(Vec<f32>, Reference)]) -> Counts {
    let detector = qrsbench::builtin().build(&spec.parse().unwrap(), "".as_ref()).unwrap();
    let mut total = [0; 3];
    for (samples, reference) in records {
        let beats = detector.detect(Signal::new(samples, reference.fs), &mut Trace::off()).unwrap();
        let beats: Vec<usize> = beats.iter().map(|beat| beat.sample).collect();
        let counts = reference.score_beats(&beats, &Protocol::default()).0.counts;
        total = [total[0] + counts.tp, total[1] + counts.fp, total[2] + counts.fn_];
    }
    total
}

/// Compares all presets before it fails, so that one run shows every change.
fn assert_pinned<'a>(pinned: impl Iterator<Item = (&'a str, Counts)>, records: &[(Vec<f32>, Reference)]) {
    let mut changes = String::new();
    for (spec, expected) in pinned {
        let found = counts(spec, records);
        if found != expected {
            changes += &format!("{spec}: {found:?}, not {expected:?}\n");
        }
    }
    assert!(changes.is_empty(), "TP, FP and FN have changed:\n{changes}");
}

fn lead_0_of(database: &str) -> Vec<(Vec<f32>, Reference)> {
    let folder = test_data("physionet").join(database);
    let read = |name: &str| {
        let source = Source::open(&folder.join(name), &Default::default()).unwrap();
        let lead = source.read::<f32>(&[0]).unwrap().leads.remove(0);
        let marks = Marks::read(&folder.join(format!("{name}.atr")), lead.info.fs, lead.info.fs).unwrap();
        (lead.samples, Reference::complete(marks, lead.info.fs))
    };
    std::fs::read_to_string(folder.join("RECORDS")).unwrap().lines().map(read).collect()
}

#[test]
fn every_preset_is_pinned() {
    let registry = qrsbench::builtin();
    for name in &DETECTORS[..5] {
        let presets = registry.find(name).unwrap().presets.iter();
        for spec in presets.map(|preset| format!("{name}[preset={}]", preset.name)).chain([name.to_string()]) {
            assert!(PINNED.iter().any(|pinned| pinned.0 == spec), "{spec} is not pinned");
        }
    }
}

/// The noise grows from nothing until every detector errs, so that each has close decisions somewhere.
#[test]
fn the_counts_on_a_synthetic_signal_in_growing_noise() {
    const LAST_NOISE_MV: f32 = 0.5;
    let fs = Hertz(360.0);
    let mut ecg = Recipe { fs, seconds: 600.0, rhythm: Rhythm::Ectopic(0.2), ..Recipe::default() }.generate();
    let len = ecg.samples.len();
    let noise = Kind::White.generate(len, fs, 0, Schedule::Continuous, 3).samples;
    for (index, sample) in ecg.samples.iter_mut().enumerate() {
        *sample += LAST_NOISE_MV * index as f32 / len as f32 * noise[index];
    }
    let pinned = PINNED.iter().map(|&(spec, synthetic, _)| (spec, synthetic));
    assert_pinned(pinned, &[(ecg.samples, Reference::complete(ecg.marks, fs))]);
}

#[test]
#[ignore = "needs fetched databases"]
fn the_counts_on_mitdb() {
    assert_pinned(PINNED.iter().map(|&(spec, _, mitdb)| (spec, mitdb)), &lead_0_of("mitdb"));
}

#[test]
#[ignore = "needs fetched databases"]
fn the_published_wavelet_holds_on_svdb_which_guided_nothing() {
    let [tp, fp, missed] = counts("wavelet[preset=paper]", &lead_0_of("svdb"));
    let f1 = 200.0 * tp as f64 / (2 * tp + fp + missed) as f64;
    assert!(f1 >= 99.4, "F1 is {f1}");
}

#[test]
#[ignore = "needs fetched databases"]
fn the_published_wavelet_finds_the_t_waves() {
    let sandbox = Sandbox::with_real_data();
    sandbox.write("c.yaml", "{datasets: [{name: ludb, leads: ii}, qtdb], detectors: ['wavelet[preset=paper]']}");
    sandbox.run("run c.yaml --out out");
    let waves = sandbox.rows("out/wave-summary.csv");
    for dataset in ["ludb", "qtdb"] {
        for point in [Point::T, Point::TOff] {
            let se = find(&waves, &[("dataset", dataset), ("point", point.name())]).number("se");
            assert!(se >= 96.0, "{dataset}, {}: Se is {se}", point.name());
        }
    }
}
