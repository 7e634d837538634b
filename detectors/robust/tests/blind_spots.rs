//! Beats that anyone can see, of kinds that a network can overlook.

use qrsbench_api::{Algorithm, Assessment, Hertz, Millis, Signal, Trace};
use qrsbench_noise::{Kind, Schedule};
use qrsbench_records::synthetic::{Morphology, Qrs, Recipe, Rhythm};
use qrsbench_robust::{Params, Robust};

const FS: Hertz = Hertz(500.0);
const TOLERANCE: Millis = Millis(75.0);

fn assess(samples: &[f32]) -> Assessment {
    Robust::new(Params::default()).unwrap().assess(&[Signal::new(samples, FS)], &mut Trace::off()).unwrap()
}

fn assert_finds_and_reads(samples: &[f32], beats: &[usize], case: &str) {
    let found = assess(samples);
    assert_eq!((found.beats.len(), found.unreadable), (beats.len(), vec![]), "{case}");
    for (found, &beat) in found.beats.iter().zip(beats) {
        assert!(found.sample.abs_diff(beat) <= FS.samples(TOLERANCE), "{case}: {found:?} for {beat}");
    }
}

fn assert_finds_and_reads_recipe(recipe: Recipe, case: &str) {
    let ecg = Recipe { fs: FS, ..recipe }.generate();
    assert_finds_and_reads(&ecg.samples, &ecg.marks.detections(), case);
}

/// Twenty seconds with a complex at this rate, and the sample of each. `shape` takes its number and the ms from it.
fn complexes(bpm: f64, noise_mv: f32, shape: impl Fn(usize, f32) -> f32) -> (Vec<f32>, Vec<usize>) {
    let (len, margin) = (FS.sample_at(20.0), FS.sample_at(0.4));
    let beats: Vec<usize> = (margin..len - margin).step_by(FS.sample_at(60.0 / bpm)).collect();
    let noise = Kind::White.generate(len, FS, 0, Schedule::Continuous, 1).samples;
    let mut samples: Vec<f32> = noise.iter().map(|noise| noise_mv * noise).collect();
    for (number, &beat) in beats.iter().enumerate() {
        for (offset, sample) in samples[beat - margin..beat + margin].iter_mut().enumerate() {
            *sample += shape(number, (offset as f32 - margin as f32) * 1000.0 / FS.0 as f32);
        }
    }
    (samples, beats)
}

fn bell(ms: f32, centre_ms: f32, width_ms: f32) -> f32 {
    (-((ms - centre_ms) / width_ms).powi(2)).exp()
}

#[test]
fn the_pulses_of_a_test_generator_are_beats() {
    type Pulse = fn(f32) -> f32;
    let pulses: [(&str, Pulse); 3] = [
        ("triangle", |distance| (1.0 - distance).max(0.0)),
        ("arch", |distance| (1.0 - distance * distance).max(0.0)),
        ("square", |distance| f32::from(distance < 1.0)),
    ];
    for (name, pulse) in pulses {
        for (width_ms, bpm, noise_mv) in [(50.0, 60.0, 0.0), (80.0, 160.0, 0.01), (100.0, 80.0, 0.005)] {
            let (samples, beats) = complexes(bpm, noise_mv, |_, ms| pulse(2.0 * ms.abs() / width_ms));
            assert_finds_and_reads(&samples, &beats, &format!("{name}s of {width_ms} ms at {bpm} a minute"));
        }
    }
}

#[test]
fn narrow_and_small_beats_are_found_between_large_ventricular_ones() {
    for (width_ms, r_mv) in [(35.0, 1.5), (45.0, 0.7), (80.0, 0.35)] {
        for seconds in [12.0, 120.0] {
            let qrs = Qrs { width_ms, r_mv, q_mv: 0.0, s_mv: -0.2 * r_mv, ..Morphology::NORMAL.qrs };
            let normal = Morphology { qrs, ..Morphology::NORMAL };
            let ventricular = Morphology::VENTRICULAR.scaled(2.0);
            let recipe = Recipe { seconds, rhythm: Rhythm::Bigeminy, normal, ventricular, ..Recipe::default() };
            assert_finds_and_reads_recipe(recipe, &format!("{width_ms} ms and {r_mv} mV for {seconds} s"));
        }
    }
}

#[test]
fn fast_beats_are_found_even_where_their_rate_is_new() {
    for bpm in [150.0, 200.0, 240.0] {
        let recipe = Recipe { seconds: 120.0, rhythm: Rhythm::VentricularRuns(bpm), ..Recipe::default() };
        assert_finds_and_reads_recipe(recipe, &format!("runs at {bpm} a minute"));
    }
    let (samples, beats) =
        complexes(290.0, 0.01, |_, ms| bell(ms, 0.0, 8.0) - 0.3 * bell(ms, 16.0, 6.0) + 0.2 * bell(ms, 90.0, 25.0));
    assert_finds_and_reads(&samples, &beats, "290 a minute");
}

#[test]
fn blocked_p_waves_are_no_beats_although_they_repeat() {
    let is_conducted = |number: usize| number.is_multiple_of(3);
    let (samples, waves) = complexes(90.0, 0.005, |number, ms| {
        let qrst = bell(ms, 0.0, 14.0) - 0.2 * bell(ms, 30.0, 10.0) + 0.3 * bell(ms, 260.0, 55.0);
        0.2 * bell(ms, -160.0, 28.0) + if is_conducted(number) { qrst } else { 0.0 }
    });
    let beats: Vec<usize> = waves.into_iter().step_by(3).collect();
    assert_finds_and_reads(&samples, &beats, "a block of two in three");
}

#[test]
fn pacing_spikes_that_no_beat_follows_are_no_beats() {
    let is_captured = |number: usize| !(8..16).contains(&number);
    let (samples, paced) = complexes(70.0, 0.005, |number, ms| {
        let qrst = bell(ms, 0.0, 16.0) - 0.2 * bell(ms, 32.0, 10.0) + 0.3 * bell(ms, 260.0, 55.0);
        3.0 * bell(ms, -220.0, 6.0) + if is_captured(number) { qrst } else { 0.0 }
    });
    let found: Vec<usize> = assess(&samples).beats.iter().map(|beat| beat.sample).collect();
    let beats: Vec<usize> =
        (0..paced.len()).filter(|&number| is_captured(number)).map(|number| paced[number]).collect();
    assert_eq!(found, beats);
}

#[test]
fn a_mark_keeps_to_one_notch_of_an_s_wave() {
    let (samples, beats) = complexes(65.0, 0.003, |number, ms| {
        let second_depth = if number % 3 == 1 { 0.53 } else { 0.47 };
        let qrs = 0.25 * bell(ms, -26.0, 10.0) - 0.5 * bell(ms, 0.0, 11.0) - second_depth * bell(ms, 26.0, 11.0);
        0.05 * bell(ms, -170.0, 30.0) + qrs + 0.2 * bell(ms, 280.0, 60.0)
    });
    let found = assess(&samples).beats;
    assert_eq!(found.len(), beats.len());
    assert!(found.iter().zip(&beats).all(|(found, &beat)| found.sample.abs_diff(beat) <= 2), "{found:?}");
}

#[test]
fn a_lost_packet_makes_nothing_else_unreadable() {
    let clean = Recipe { fs: FS, seconds: 20.0, ..Recipe::default() }.generate().samples;
    for start in (FS.sample_at(8.0)..FS.sample_at(9.0)).step_by(10) {
        let packet = start..start + FS.sample_at(0.6);
        for filling in [f32::NAN, 0.0, -1.0] {
            let mut samples = clean.clone();
            samples[packet.clone()].fill(filling);
            let unreadable = assess(&samples).unreadable;
            assert!(unreadable.iter().all(|stretch| *stretch == packet), "{filling} in {packet:?}: {unreadable:?}");
            assert_eq!(unreadable.len(), usize::from(filling.is_nan()));
        }
    }
}
