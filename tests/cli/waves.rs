//! The delineators, on hearts whose waves are known.

use qrsbench::api::{Detector, Hertz, Intervals, Point, Signal, TShape, Trace, Waves, median};
use qrsbench::records::synthetic::{Morphology, Qrs, Recipe, Rhythm};
use qrsbench::records::wfdb::AnnotationFile;
use qrsbench::records::{Lead, Source};

use crate::support::{Sandbox, find, test_data};

/// The delineators that mark every onset and end.
const COMPLETE: [&str; 2] = ["wavelet", "robust"];
const PR: [Point; 2] = [Point::POn, Point::QrsOn];
const QRS: [Point; 2] = [Point::QrsOn, Point::QrsOff];
const QT: [Point; 2] = [Point::QrsOn, Point::TOff];

fn detector(name: &str) -> Box<dyn Detector> {
    qrsbench::builtin().build(&name.parse().unwrap(), "".as_ref()).unwrap()
}

fn first_lead(path: &str) -> Lead {
    Source::open(&test_data(path), &Default::default()).unwrap().read::<f32>(&[0]).unwrap().leads.remove(0)
}

/// The median time between two points in ms. Nine beats in ten must have both.
fn usual(beats: &[Waves], [from, to]: [Point; 2], fs: Hertz) -> f64 {
    let mut times: Vec<f64> = beats.iter().filter_map(|waves| Some(waves.duration(from, to, fs)?.0)).collect();
    assert!(10 * times.len() >= 9 * beats.len(), "{from:?} to {to:?} in {} of {} beats", times.len(), beats.len());
    median(&mut times).unwrap()
}

fn assert_in_order(beats: &[Waves], case: &str) {
    let marks: Vec<(Point, usize)> = beats.iter().flat_map(Waves::marked).collect();
    assert_eq!(marks.windows(2).find(|pair| pair[0].1 > pair[1].1), None, "{case}");
}

fn waves_by(name: &str, signal: Signal<'_>) -> Vec<Waves> {
    detector(name).as_delineator().unwrap().delineate(signal, &mut Trace::off()).unwrap()
}

fn share_with_p(beats: &[Waves]) -> f64 {
    beats.iter().filter(|waves| waves[Point::P].is_some()).count() as f64 / beats.len() as f64
}

#[test]
fn p_waves_are_marked_among_ectopic_beats_but_not_in_atrial_fibrillation() {
    for name in ["wavelet", "laguna-thakor", "robust"] {
        let share_in = |rhythm| {
            let recipe = Recipe { rhythm, seconds: 120.0, ..Recipe::default() };
            share_with_p(&waves_by(name, Signal::new(&recipe.generate().samples, recipe.fs)))
        };
        let [sinus, ectopic, fibrillation] = [Rhythm::Sinus, Rhythm::Ectopic(0.1), Rhythm::Irregular].map(share_in);
        assert!(sinus > 0.98 && ectopic > 0.8 && fibrillation <= 0.1, "{name}: {sinus}, {ectopic}, {fibrillation}");
    }
}

#[test]
fn long_and_short_intervals_are_measured_at_any_sampling_rate() {
    for (bpm, pr_ms, qtc_ms, fs) in [
        (60.0, 340.0, 410.0, 250.0),
        (50.0, 440.0, 410.0, 500.0),
        (55.0, 160.0, 680.0, 360.0),
        (125.0, 160.0, 410.0, 1000.0),
    ] {
        let normal = Morphology { pr_ms, qtc_ms, ..Morphology::NORMAL };
        let recipe = Recipe { fs: Hertz(fs), bpm, normal, seconds: 30.0, ..Recipe::default() };
        let truth = recipe.generate();
        for name in COMPLETE {
            let beats = waves_by(name, Signal::new(&truth.samples, recipe.fs));
            for (interval, tolerance) in [(PR, 25.0), (QRS, 25.0), (QT, 45.0)] {
                let error = usual(&beats, interval, recipe.fs) - usual(&truth.marks.waves, interval, recipe.fs);
                assert!(error.abs() <= tolerance, "{name} at {bpm} a minute: {interval:?} errs by {error} ms");
            }
        }
    }
}

#[test]
fn no_mark_passes_another_in_any_rhythm_or_across_a_seam() {
    for (rhythm, bpm) in [(Rhythm::Sinus, 150.0), (Rhythm::Ectopic(0.3), 110.0), (Rhythm::VentricularRuns(190.0), 90.0)]
    {
        let recipe = Recipe { rhythm, bpm, seconds: 250.0, noise_mv: 0.05, fs: Hertz(128.0), ..Recipe::default() };
        for name in COMPLETE {
            assert_in_order(&waves_by(name, Signal::new(&recipe.generate().samples, recipe.fs)), name);
        }
    }
}

#[test]
fn robust_tells_the_shape_of_a_t_wave_and_marks_an_inverted_lead_alike() {
    for (t_mv, late_t_mv, shapes) in [
        (0.3, 0.0, [TShape::Positive, TShape::Negative]),
        (0.2, -0.2, [TShape::PositiveNegative, TShape::NegativePositive]),
    ] {
        let recipe = Recipe { normal: Morphology { t_mv, late_t_mv, ..Morphology::NORMAL }, ..Recipe::default() };
        let [upright, inverted] = [1.0, -1.0].map(|gain: f32| {
            let samples: Vec<f32> = recipe.generate().samples.iter().map(|sample| gain * sample).collect();
            waves_by("robust", Signal::new(&samples, recipe.fs))[10]
        });
        assert_eq!([upright.t_shape, inverted.t_shape], shapes.map(Some));
        assert_eq!(upright.marked().count(), Point::ALL.len());
        assert!(upright.marked().zip(inverted.marked()).all(|(a, b)| a.1.abs_diff(b.1) <= 1));
    }
}

#[test]
fn robust_puts_no_mark_into_a_gap() {
    let (recipe, mut ecg) = (Recipe::default(), Recipe::default().generate());
    let gap = ecg.marks.waves[10][Point::TOn].unwrap()..ecg.marks.waves[11][Point::P].unwrap();
    ecg.samples[gap.clone()].fill(f32::NAN);
    let beats = waves_by("robust", Signal::new(&ecg.samples, recipe.fs));
    assert_eq!(beats.len(), ecg.marks.waves.len());
    assert!(beats.iter().flat_map(Waves::marked).all(|(_, sample)| !gap.contains(&sample)));
}

#[test]
fn global_marks_follow_the_leads_with_the_longest_waves_and_ignore_a_dead_lead() {
    let lead = |width_ms, qtc_ms| {
        let normal = Morphology { qrs: Qrs { width_ms, ..Morphology::NORMAL.qrs }, qtc_ms, ..Morphology::NORMAL };
        Recipe { normal, ..Recipe::default() }.generate().samples
    };
    let (fs, short, long) = (Recipe::default().fs, lead(80.0, 380.0), lead(120.0, 450.0));
    let (dead, robust) = (vec![0.0; short.len()], detector("robust"));
    let global = |leads: &[&Vec<f32>]| {
        let leads: Vec<Signal<'_>> = leads.iter().map(|samples| Signal::new(samples, fs)).collect();
        robust.as_delineator().unwrap().delineate_leads(&leads, &mut Trace::off()).unwrap().unwrap()
    };
    let alone = global(&[&long]);
    for together in [global(&[&short, &short, &long, &dead, &long, &short]), global(&[&dead, &long])] {
        assert_in_order(&together, "global");
        for interval in [PR, QRS, QT] {
            let difference = usual(&together, interval, fs) - usual(&alone, interval, fs);
            assert!(difference.abs() <= 15.0, "{interval:?}: {difference}");
        }
    }
}

#[test]
fn delineate_adds_pr_and_qrs_last_and_gives_one_row_a_beat_for_all_leads() {
    let sandbox = Sandbox::new();
    let global = sandbox.run("delineate synthetic:normal --detector robust --lead all");
    let by_lead = sandbox.run("delineate synthetic:normal --lead all");
    assert!(global.stdout.lines().next().unwrap().ends_with(&format!("{},pr_ms,qrs_ms", Intervals::NAMES[4])));
    assert!(by_lead.stdout.lines().next().unwrap().ends_with(",lead,pr_ms,qrs_ms"));
    assert_eq!(global.rows().len(), sandbox.run("detect synthetic:normal --lead all").rows().len());

    let beat = &global.rows()[5];
    let ms_per_sample = beat.number("qt_ms") / (beat.number("t_off") - beat.number("qrs_on"));
    for (column, from, to) in [("pr_ms", "p_on", "qrs_on"), ("qrs_ms", "qrs_on", "qrs_off")] {
        assert!((beat.number(column) - ms_per_sample * (beat.number(to) - beat.number(from))).abs() < 0.2);
    }
}

#[test]
fn a_beat_network_is_refused_as_the_wave_network() {
    let sandbox = Sandbox::new();
    sandbox.copy("detectors/robust/weights/first.weights", "first.weights");
    sandbox.refuses("delineate synthetic:normal --detector robust[wave_weights=first.weights]", &["marks: waves"]);
}

#[test]
#[ignore = "needs fetched databases"]
fn few_p_waves_are_marked_in_mitdbs_atrial_fibrillation() {
    for record in ["201", "203", "210", "219", "221"] {
        let path = test_data("physionet/mitdb").join(record).with_extension("atr");
        let lead = first_lead(&format!("physionet/mitdb/{record}"));
        let file = AnnotationFile::parse(&path, &std::fs::read(&path).unwrap()).unwrap();
        let rhythms: Vec<_> = file.annotations.iter().filter(|annotation| annotation.symbol() == '+').collect();
        let in_fibrillation = |waves: &Waves| {
            let current = rhythms.iter().rfind(|rhythm| Some(rhythm.sample as usize) <= waves[Point::R]);
            current.is_some_and(|rhythm| rhythm.aux.starts_with(b"(AFIB"))
        };
        for (name, limit) in [("wavelet", 0.1), ("laguna-thakor", 0.1), ("robust", 0.05)] {
            let beats: Vec<Waves> = waves_by(name, lead.signal()).into_iter().filter(in_fibrillation).collect();
            assert!(share_with_p(&beats) <= limit, "{name} on {record}: {}", share_with_p(&beats));
        }
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn no_t_wave_ends_after_the_next_p_begins_in_mitdb_109() {
    for name in COMPLETE {
        assert_in_order(&waves_by(name, first_lead("physionet/mitdb/109").signal()), name);
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn the_p_waves_of_a_long_pr_are_found_and_the_global_qt_is_scored() {
    let sandbox = Sandbox::with_real_data();
    sandbox.write("c.yaml", "{datasets: [{name: qtdb, records: sel46, leads: [0]}], detectors: [wavelet, robust]}");
    sandbox.run("run c.yaml --out out");
    for (name, least) in [("wavelet", 65.0), ("robust", 95.0)] {
        let waves = sandbox.rows("out/wave-summary.csv");
        assert!(find(&waves, &[("detector", name), ("point", "p")]).number("se") >= least, "{name}");
    }

    sandbox.write("c.yaml", "{datasets: [{name: ptbdb, leads: all}], detectors: robust}").run("run c.yaml --out all");
    let global = &sandbox.rows("all/summary.csv")[0];
    assert!(global.number("qt_records") == 6.0 && global.number("qt_rms_ms") < 25.0);
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn the_long_pr_and_qt_are_measured_in_extra_files() {
    for (case, interval, truth) in [("long-pr-340ms", PR, 340.0), ("long-qt-660ms", QT, 660.0)] {
        let lead = first_lead(&format!("cases/blind-spots/{case}"));
        for name in COMPLETE {
            let measured = usual(&waves_by(name, lead.signal()), interval, lead.info.fs);
            assert!((measured - truth).abs() <= 20.0, "{name} on {case}: {measured}");
        }
    }
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn fast_rhythms_keep_their_waves_and_robust_keeps_its_errors_on_the_patients_set_aside_in_extra_files() {
    let sandbox = Sandbox::with_real_data();
    let datasets = "[{name: rdb-ii, label: sinus, records: 'ST*7'}, {name: rdb-ii, label: supraventricular, records: 'VT*7'}, \
        {name: rdb-ii, records: '*7'}, {name: ludb, leads: ii, records: '*7'}]";
    sandbox
        .write("c.yaml", format!("{{datasets: {datasets}, detectors: [wavelet, robust]}}"))
        .run("run c.yaml --out out");
    let waves = sandbox.rows("out/wave-summary.csv");
    let score = |dataset, name, point| find(&waves, &[("dataset", dataset), ("detector", name), ("point", point)]);
    for name in COMPLETE {
        assert!(score("sinus", name, "p").number("se") >= 88.0, "{name}");
        assert!(score("supraventricular", name, "t_off").number("se") >= 92.0, "{name}");
    }
    // The SDs of ludb's P and of rdb-ii's QRS rest on one or two hard records, so their limits are wide.
    for (dataset, limits) in [("ludb", [12.5, 11.5, 6.5, 9.8, 16.5]), ("rdb-ii", [9.0, 7.5, 7.5, 13.5, 20.0])] {
        for (point, limit) in ["p_on", "p_off", "qrs_on", "qrs_off", "t_off"].into_iter().zip(limits) {
            let own = score(dataset, "robust", point);
            assert!(own.number("se") >= 97.0 && own.number("sd_ms") <= limit, "{dataset}, {point}");
        }
    }
}
