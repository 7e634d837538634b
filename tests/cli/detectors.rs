//! What every built-in detector promises.

use qrsbench::api::{Detector, Hertz, Point, Signal, Trace, Waves};
use qrsbench::dsp::simd::InstructionSet;
use qrsbench::records::synthetic::{Generated, Morphology, Qrs, Recipe, Rhythm};
use qrsbench::records::{Marks, Source};
use qrsbench::score::{Protocol, Reference};
use qrsbench_noise::{Kind, Schedule};

use crate::support::{DETECTORS, Sandbox, find, test_data};

fn build(spec: &str) -> Box<dyn Detector> {
    qrsbench::builtin().build(&spec.parse().unwrap(), "".as_ref()).unwrap()
}

fn every_preset() -> Vec<String> {
    let specs = |entry: &qrsbench::experiment::Entry| {
        let presets = entry.presets.iter().map(|preset| preset.name).chain(["default"]);
        presets.map(|preset| format!("{}[preset={preset}]", entry.name)).collect::<Vec<_>>()
    };
    qrsbench::builtin().entries().iter().flat_map(specs).collect()
}

/// An ECG noisy enough that many decisions are close.
fn noisy(fs: f64, seconds: f64) -> Vec<f32> {
    let ecg = Recipe { fs: Hertz(fs), seconds, rhythm: Rhythm::Ectopic(0.2), ..Recipe::default() }.generate().samples;
    let noise = Kind::White.generate(ecg.len(), Hertz(fs), 0, Schedule::Continuous, 3).samples;
    ecg.iter().zip(noise).map(|(ecg, noise)| ecg + 0.25 * noise).collect()
}

#[test]
fn every_default_passes_the_hard_signals_and_an_unaided_paper_does_not() {
    let sandbox = Sandbox::new();
    assert!(!sandbox.run(&format!("check {}", DETECTORS.join(" "))).stdout.contains("FAIL"));
    let paper = sandbox.exits(1, "check chen[preset=paper]").stdout;
    assert!(paper.lines().any(|line| line.contains("amplitude-drop") && line.contains("FAIL")));
}

#[test]
fn marks_do_not_depend_on_the_instruction_set_or_on_being_traced() {
    for (spec, fs) in every_preset().into_iter().zip([360.0, 128.0, 500.0].into_iter().cycle()) {
        let (detector, samples) = (build(&spec), noisy(fs, 40.0));
        let run = |trace: &mut Trace| {
            let signal = Signal::new(&samples, Hertz(fs));
            (
                detector.detect(signal, trace).unwrap(),
                detector.as_delineator().map(|delineator| delineator.delineate(signal, trace).unwrap()),
            )
        };
        let mut trace = Trace::within(0.0..40.0);
        let (beats, waves) = run(&mut trace);
        assert!(beats.len() > 10 && !trace.stages.is_empty(), "{spec}");
        assert!(
            waves
                .iter()
                .all(|waves| waves.iter().map(|waves| waves[Point::R]).eq(beats.iter().map(|beat| Some(beat.sample)))),
            "{spec}"
        );
        for set in InstructionSet::available() {
            assert!(set.force(|| run(&mut Trace::off())) == (beats.clone(), waves.clone()), "{spec} on {}", set.name);
        }
    }
}

#[test]
fn no_beat_is_lost_or_doubled_where_pieces_meet() {
    let generated = Recipe { fs: Hertz(128.0), seconds: 5000.0, bpm: 130.0, ..Recipe::default() }.generate();
    for name in DETECTORS {
        let beats = build(name).detect(Signal::new(&generated.samples, Hertz(128.0)), &mut Trace::off()).unwrap();
        assert_eq!(beats.len(), generated.marks.marks.len(), "{name}");
    }
}

#[test]
fn no_signal_makes_any_preset_panic_or_leave_it() {
    let wild = [f32::NAN, f32::INFINITY, f32::MAX, -f32::MAX, 1e-40, 0.0];
    for spec in every_preset() {
        let detector = build(&spec);
        for (case, len) in [0, 1, 2, 3, 9, 25, 60, 130, 400, 700, 1500, 3000].into_iter().cycle().take(72).enumerate() {
            let fs = [50.0, 100.0, 257.0, 360.0, 2000.0][case % 5];
            let mut samples: Vec<f32> = noisy(fs, 3100.0 / fs)[case..][..len].to_vec();
            samples.iter_mut().skip(case).step_by(5 + 9 * case).for_each(|sample| *sample = wild[case / 12]);
            let signal = Signal::new(&samples, Hertz(fs));
            let beats = detector.detect(signal, &mut Trace::within(0.0..9.0)).unwrap();
            assert!(
                beats.is_sorted_by(|a, b| a < b) && beats.iter().all(|beat| beat.sample < len),
                "{spec}, case {case}"
            );
            let waves =
                detector.as_delineator().map(|delineator| delineator.delineate(signal, &mut Trace::off()).unwrap());
            assert!(
                waves.iter().flatten().flat_map(|waves| waves.marked()).all(|mark| mark.1 < len),
                "{spec}, case {case}"
            );
        }
    }
}

#[test]
fn at_any_parameters_limit_the_marks_are_in_order_and_inside_the_signal() {
    let (registry, samples) = (qrsbench::builtin(), noisy(250.0, 12.0));
    for entry in registry.entries() {
        let limits = entry.params.iter().filter_map(|param| Some((param.name, param.allowed.split_once(" to ")?)));
        for spec in
            limits.flat_map(|(name, (low, high))| [low, high].map(|value| format!("{}[{name}={value}]", entry.name)))
        {
            let detector = match registry.build(&spec.parse().unwrap(), "".as_ref()) {
                Err(error) if format!("{error:#}").contains("must be below `high_hz`") => continue,
                built => built.unwrap(),
            };
            let signal = Signal::new(&samples, Hertz(250.0));
            let beats = detector.detect(signal, &mut Trace::off()).unwrap();
            assert!(beats.is_sorted_by(|a, b| a < b), "{spec}");
            assert!(beats.iter().all(|beat| beat.sample < samples.len()), "{spec}");
            if let Some(delineator) = detector.as_delineator() {
                let waves = delineator.delineate(signal, &mut Trace::off()).unwrap();
                assert!(waves.iter().map(Waves::beat).eq(beats.iter().copied().map(Some)), "{spec}");
                assert!(waves.iter().flat_map(Waves::marked).all(|(_, sample)| sample < samples.len()), "{spec}");
            }
        }
    }
}

/// `detectors/api/tests/settings` tries every parameter on every preset.
#[test]
fn a_setting_with_no_effect_gives_a_warning_that_names_the_cause() {
    let sandbox = Sandbox::new();
    for (spec, cause) in [
        ("wavelet[preset=paper,scale2_weight=9]", "thresholds=rms"),
        ("chen[preset=antesic-basic,high_pass_ms=200]", "high_pass_samples"),
        ("pan-tompkins[preset=marek,t_wave_ms=700]", "decision=marek"),
        ("neural[preset=linear,weights=missing]", "hidden_layer=false"),
    ] {
        let said = sandbox.run(&format!("detect synthetic:normal --quick --detector {spec}")).stderr;
        assert!(said.contains("has no effect") && said.contains(cause), "{said}");
    }
}

#[test]
fn the_embedded_networks_never_saw_mitdb_or_the_electrode_motion_noise() {
    for name in ["neural", "robust"] {
        let trained_on = build(name).trained_on();
        assert!(trained_on.iter().any(|data| data.dataset == "ludb"));
        for data in trained_on.iter().filter(|data| data.dataset != "synthetic") {
            let is_test_data = |record: &String| {
                record == "em" || qrsbench::records::catalogue::origin(&data.dataset, record).starts_with("mitdb")
            };
            assert!(!data.records.is_empty() && !data.records.iter().any(is_test_data), "{name}: {data:?}");
        }
    }
}

/// Checks that each classic default finds these beats within 75 ms, and no others.
fn assert_classics_find(case: &str, samples: &[f32], fs: Hertz, marks: &Marks) {
    let reference = Reference::complete(marks.clone(), fs);
    for name in &DETECTORS[..5] {
        let beats = build(name).detect(Signal::new(samples, fs), &mut Trace::off()).unwrap();
        let beats: Vec<usize> = beats.iter().map(|beat| beat.sample).collect();
        let counts = reference.score_beats(&beats, &Protocol { window_ms: 75.0, ..Protocol::default() }).0.counts;
        assert_eq!((counts.fp, counts.fn_), (0, 0), "false and missed beats of {name}: {case} at {} Hz", fs.0);
    }
}

/// A normal ECG whose beats with these indices give way to the same stretch of `other`.
fn with_standstill(recipe: &Recipe, other: &Recipe, beats: std::ops::Range<usize>) -> Generated {
    let mut ecg = recipe.generate();
    let cut_before = |beat: usize| ecg.marks.marks[beat].sample.saturating_sub(recipe.fs.sample_at(0.3));
    let span = cut_before(beats.start)..cut_before(beats.end);
    ecg.samples[span.clone()].copy_from_slice(&other.generate().samples[span]);
    ecg.marks.marks.drain(beats);
    ecg
}

#[test]
fn no_classic_default_finds_beats_in_a_standstill_however_long() {
    let no_qrs = Qrs { q_mv: 0.0, r_mv: 0.0, s_mv: 0.0, ..Morphology::NORMAL.qrs };
    let p_waves = Morphology { qrs: no_qrs, t_mv: 0.0, ..Morphology::NORMAL };
    for (fs, seconds, beats) in [(360.0, 60.0, 30..44), (128.0, 90.0, 0..40), (250.0, 700.0, 40..800)] {
        let recipe = Recipe { fs: Hertz(fs), seconds, ..Recipe::default() };
        let on_p_waves = Recipe { normal: p_waves, ..recipe.clone() };
        let on_noise = Recipe { normal: p_waves.scaled(0.0), noise_mv: 0.02, ..recipe.clone() };
        for (case, other) in [("P waves", on_p_waves), ("faint noise", on_noise)] {
            let ecg = with_standstill(&recipe, &other, beats.clone());
            assert_classics_find(case, &ecg.samples, recipe.fs, &ecg.marks);
        }
    }
}

#[test]
fn beats_as_small_as_p_waves_are_still_found_after_a_drop_in_amplitude() {
    for normal in [Morphology::NORMAL, Morphology::VENTRICULAR] {
        let recipe = Recipe { normal, ..Recipe::default() };
        let Generated { mut samples, marks } = recipe.generate();
        samples[recipe.fs.sample_at(30.0)..].iter_mut().for_each(|sample| *sample *= 0.1);
        let settled = recipe.fs.sample_at(33.0)..recipe.fs.sample_at(59.0);
        let expected = marks.beats().filter(|beat| settled.contains(&beat.sample)).count();
        for name in &DETECTORS[..5] {
            let beats = build(name).detect(Signal::new(&samples, recipe.fs), &mut Trace::off()).unwrap();
            assert_eq!(beats.iter().filter(|beat| settled.contains(&beat.sample)).count(), expected, "{name}");
        }
    }
}

#[test]
fn no_classic_default_marks_a_pacing_spike() {
    for (fs, before_r_s, mv) in [(1000.0, 0.2, 20.0), (500.0, 0.16, -5.0), (250.0, 0.25, 8.0)] {
        let fs = Hertz(fs);
        let Generated { mut samples, marks } = Recipe { fs, ..Recipe::default() }.generate();
        for start in marks.beats().filter_map(|beat| beat.sample.checked_sub(fs.sample_at(before_r_s))) {
            samples[start..start + fs.sample_at(0.004)].iter_mut().for_each(|sample| *sample += mv);
        }
        assert_classics_find("pacing spikes", &samples, fs, &marks);
    }
}

#[test]
fn no_classic_default_marks_a_tall_t_wave() {
    for (fs, t_mv) in [(360.0, 3.3), (128.0, 2.5), (1000.0, -4.0)] {
        let recipe = Recipe { fs: Hertz(fs), normal: Morphology { t_mv, ..Morphology::NORMAL }, ..Recipe::default() };
        let Generated { samples, marks } = recipe.generate();
        // The record may end inside a T wave, so it is cut just before its last beat.
        let end = marks.marks[marks.marks.len() - 1].sample - recipe.fs.sample_at(0.25);
        let marks = Marks::of_beats(marks.beats().map(|beat| beat.sample).filter(|&sample| sample < end));
        assert_classics_find("tall T waves", &samples[..end], recipe.fs, &marks);
    }
}

#[test]
#[ignore = "needs files that `fetch` cannot get"]
fn the_classic_defaults_find_every_beat_of_the_hard_hearts_in_extra_files() {
    let folder = test_data("cases/hearts");
    for name in std::fs::read_to_string(folder.join("RECORDS")).unwrap().lines() {
        let mut record = Source::open(&folder.join(name), &Default::default()).unwrap().read::<f32>(&[0]).unwrap();
        let lead = record.leads.remove(0);
        let marks = Marks::read(&folder.join(format!("{name}.atr")), lead.info.fs, lead.info.fs).unwrap();
        assert_classics_find(name, &lead.samples, lead.info.fs, &marks);
    }
}

#[test]
#[ignore = "needs fetched databases"]
fn neural_meets_its_targets_in_noise_and_without_its_parts_does_not() {
    let sandbox = Sandbox::with_real_data();
    sandbox.run("run %configs/neural-ablation.yaml --out out");
    let summary = sandbox.rows("out/summary.csv");
    let f1 = |dataset, noise, spec| {
        find(&summary, &[("dataset", dataset), ("noise", noise), ("detector", spec)]).number("f1")
    };
    for (dataset, noise, target) in [("nstdb", "none", 93.0), ("mitdb", "white", 97.0)] {
        let whole = f1(dataset, noise, "neural");
        assert!(whole >= target, "{dataset}: {whole}");
        assert!(f1(dataset, noise, "neural[hidden_layer=false,adapt_ms=0,matched=0]") < target - 2.0, "{dataset}");
    }
}
