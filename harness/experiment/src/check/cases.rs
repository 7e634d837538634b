//! The signals of the suite.

use std::ops::Range;

use qrsbench_api::{Hertz, Point, Waves};
use qrsbench_noise::{Kind, Schedule};
use qrsbench_records::synthetic::{Generated, Heart, Morphology, Recipe, Rhythm};

use crate::species::Species;

pub struct Case {
    pub samples: Vec<f32>,
    pub fs: Hertz,
    /// The beats that must be found; no others may be.
    pub waves: Vec<Waves>,
    /// Where any answer passes: inside an artefact, and while a detector recovers from one.
    pub unjudged: Vec<Range<usize>>,
    /// A detector that marks T waves must find these.
    pub t_waves: bool,
    /// The time must grow no faster than the length.
    pub timed: bool,
    /// Only one thing is judged: that the answer is the same each time.
    pub repeated: bool,
}

/// A case's name, what it is, and how to make it.
type Entry = (&'static str, &'static str, fn() -> Case);

/// The case that shows a constant delay.
pub const CLEAN: &str = "clean";

pub const ALL: &[Entry] = &[
    (CLEAN, "A normal ECG at 360 Hz; marks must be on R, not late", || Case::usual()),
    ("inverted", "The lead upside down", || Case::shaped(Morphology::NORMAL.scaled(-1.0)).with_t_waves()),
    ("inverted-t", "Inverted T waves", || {
        Case::shaped(Morphology { t_mv: -0.35, ..Morphology::NORMAL }).with_t_waves()
    }),
    ("tall-t", "T 1.4 times as tall as R", || Case::shaped(Morphology { t_mv: 1.54, ..Morphology::NORMAL })),
    ("ectopic", "Premature atrial and wide ventricular beats", || {
        Case::of(Recipe { rhythm: Rhythm::Ectopic(0.15), ..Recipe::default() })
    }),
    ("irregular", "Atrial fibrillation", || {
        Case::of(Recipe { rhythm: Rhythm::Irregular, bpm: 90.0, ..Recipe::default() })
    }),
    ("slow", "35 beats per minute", || Case::of(Recipe { bpm: 35.0, ..Recipe::default() })),
    ("fast", "190 beats per minute", || Case::of(Recipe { bpm: 190.0, ..Recipe::default() })),
    ("narrow-fast", "QRS complexes of 40 ms at 160 beats per minute", || Case::heart(Heart::NarrowAndFast)),
    ("infant", "260 beats per minute", || Case::heart(Heart::Infant)),
    ("very-wide-qrs", "QRS complexes of 200 ms", || Case::heart(Heart::VeryWideQrs)),
    ("giant-t", "T three times as tall as R", || Case::heart(Heart::GiantT)),
    ("atrial-pacing", "A pacing spike of 15 mV before each P wave", || Case::heart(Heart::AtrialPacing)),
    ("ventricular-pacing", "A pacing spike of 8 mV before each wide QRS", || Case::heart(Heart::VentricularPacing)),
    ("coarse-fibrillation", "Atrial fibrillation with tall waves", || Case::heart(Heart::CoarseFibrillation)),
    ("standstill-p-waves", "No beat for 30 s, while the P waves go on", || Case::heart(Heart::StandstillWithPWaves)),
    ("standstill-flat", "No beat for 30 s, and 20 µV of noise", || Case::heart(Heart::FlatStandstill)),
    ("mouse", "600 beats per minute, run as with --species mouse", || {
        Case::generated(Heart::Mouse.generate(), Species::MOUSE.apparent_rate(Heart::Mouse.fs()))
    }),
    ("one-nan", "One missing sample", || Case::usual().edit(20.0..20.003, |_, _| f32::NAN)),
    ("glitches", "One sample in a thousand is -9999", || {
        Case::usual().edit(0.0..60.0, |x, index| if index % 1000 == 0 { -9999.0 } else { x })
    }),
    ("nan-run", "5 s of missing samples", || Case::usual().blank(20.0..25.0, f32::NAN)),
    ("flat-start", "Zero for the first 15 s", || Case::usual().blank(0.0..15.0, 0.0)),
    ("constant-gap", "Stuck at 3 mV for 20 s", || Case::usual().blank(20.0..40.0, 3.0)),
    ("artefact-start", "A 30 mV artefact in the first second", || Case::usual().artefact(0.3..1.0)),
    ("artefact-middle", "A 30 mV artefact for 2 s", || Case::usual().artefact(29.0..31.0)),
    ("amplitude-drop", "A tenth of the amplitude from 30 s on", || {
        Case::usual().edit(30.0..60.0, |x, _| 0.1 * x).excuse(29.5..32.0)
    }),
    ("flat", "No beats: a constant", || Case::usual().blank(0.0..60.0, 0.5)),
    ("all-nan", "No beats: nothing but missing samples", || Case::usual().blank(0.0..60.0, f32::NAN)),
    ("empty", "No samples at all", || Case::usual().cut(0.0..0.0)),
    ("one-beat", "One beat in 10 s of faint noise", || {
        Case::of(Recipe { bpm: 4.0, seconds: 10.0, ..Recipe::default() })
    }),
    ("one-second", "A signal of 1 s", || Case::usual().cut(0.0..1.0)),
    ("cut-waves", "The record starts and ends inside a QRS complex", Case::cut_through_beats),
    ("noise-burst", "Nothing but noise for 20 s", || {
        Case::usual().blank(20.0..40.0, 0.0).noise(20.0..40.0).excuse(19.5..20.5).excuse(39.5..40.5)
    }),
    ("hours-of-noise", "A minute of ECG, then two hours of noise", Case::hours_of_noise),
    ("volts", "In volts", || Case::usual().edit(0.0..60.0, |x, _| x / 1000.0)),
    ("microvolts", "In µV", || Case::usual().edit(0.0..60.0, |x, _| x * 1000.0)),
    ("adc-counts", "Raw integers from the converter, around 1024", || {
        Case::usual().edit(0.0..60.0, |x, _| (200.0 * x + 1024.0).round())
    }),
    ("offset", "An offset of 1000 mV", || Case::usual().edit(0.0..60.0, |x, _| x + 1000.0)),
    ("100-hz", "Sampled at 100 Hz", || Case::at(100.0)),
    ("128-hz", "Sampled at 128 Hz", || Case::at(128.0)),
    ("1000-hz", "Sampled at 1000 Hz", || Case::at(1000.0)),
    ("2000-hz", "Sampled at 2000 Hz", || Case::at(2000.0)),
    ("hum-50", "2 mV of 50 Hz hum, with harmonics", || {
        Case::usual().add(&Kind::Mains { frequency: Hertz(50.0), harmonics: 3 }, 2.0)
    }),
    ("hum-60", "2 mV of 60 Hz hum, with harmonics", || {
        Case::usual().add(&Kind::Mains { frequency: Hertz(60.0), harmonics: 3 }, 2.0)
    }),
    ("drift", "2 mV of drift at 0.3 Hz", || Case::usual().add(&Kind::Drift(Some(Hertz(0.3))), 2.0)),
    ("repeatable", "The same noisy signal several times; the answer must not change", || Case {
        repeated: true,
        ..Case::usual().add(&Kind::White, 0.2)
    }),
];

impl Case {
    fn of(recipe: Recipe) -> Self {
        Self::generated(recipe.generate(), recipe.fs)
    }

    fn heart(heart: Heart) -> Self {
        Self::generated(heart.generate(), heart.fs())
    }

    fn generated(generated: Generated, fs: Hertz) -> Self {
        Self {
            samples: generated.samples,
            fs,
            waves: generated.marks.waves,
            unjudged: Vec::new(),
            t_waves: false,
            timed: false,
            repeated: false,
        }
    }

    pub fn usual() -> Self {
        Self::of(Recipe::default())
    }

    fn shaped(normal: Morphology) -> Self {
        Self::of(Recipe { normal, ..Recipe::default() })
    }

    fn at(hz: f64) -> Self {
        Self::of(Recipe { fs: Hertz(hz), ..Recipe::default() })
    }

    fn with_t_waves(self) -> Self {
        Self { t_waves: true, ..self }
    }

    pub fn beats(&self) -> impl Iterator<Item = usize> + '_ {
        self.waves.iter().filter_map(|waves| waves[Point::R])
    }

    pub fn judges(&self, sample: usize) -> bool {
        !self.unjudged.iter().any(|span| span.contains(&sample))
    }

    fn span(&self, seconds: &Range<f64>) -> Range<usize> {
        self.fs.sample_at(seconds.start)..self.fs.sample_at(seconds.end).min(self.samples.len())
    }

    /// Replaces each sample within `seconds` by `change(sample, index)`.
    fn edit(mut self, seconds: Range<f64>, change: impl Fn(f32, usize) -> f32) -> Self {
        self.span(&seconds).for_each(|index| self.samples[index] = change(self.samples[index], index));
        self
    }

    fn excuse(mut self, seconds: Range<f64>) -> Self {
        self.unjudged.push(self.span(&seconds));
        self
    }

    /// Wipes out the beats within `seconds`. One that the edge cuts through may be found or not.
    fn blank(mut self, seconds: Range<f64>, value: f32) -> Self {
        let (span, half_qrs) = (self.span(&seconds), self.fs.sample_at(0.06));
        let is_cut = |&beat: &usize| beat.abs_diff(span.start).min(beat.abs_diff(span.end)) < half_qrs;
        self.unjudged.extend(
            self.beats().filter(is_cut).map(|beat| beat - 2 * half_qrs..beat + 2 * half_qrs).collect::<Vec<_>>(),
        );
        self.waves.retain(|waves| waves[Point::R].is_none_or(|beat| !span.contains(&beat)));
        self.edit(seconds, |_, _| value)
    }

    fn artefact(self, seconds: Range<f64>) -> Self {
        let (start, step) = (self.span(&seconds).start, (std::f64::consts::TAU * 10.0 / self.fs.0) as f32);
        let excused = seconds.start - 0.5..seconds.end + 1.0;
        self.edit(seconds, |x, index| x + 30.0 * (step * (index - start) as f32).sin()).excuse(excused)
    }

    fn add(self, kind: &Kind, mv: f32) -> Self {
        let noise = kind.generate(self.samples.len(), self.fs, 0, Schedule::Continuous, 1).samples;
        self.edit(0.0..f64::MAX, |x, index| x + mv * noise[index])
    }

    fn noise(self, seconds: Range<f64>) -> Self {
        let noise = Kind::White.generate(self.samples.len(), self.fs, 0, Schedule::Continuous, 2).samples;
        self.edit(seconds, |_, index| 0.1 * noise[index])
    }

    fn cut(self, seconds: Range<f64>) -> Self {
        let span = self.span(&seconds);
        let moved =
            self.waves.iter().map(|waves| waves.map(|sample| span.contains(&sample).then(|| sample - span.start)));
        Self {
            samples: self.samples[span.clone()].to_vec(),
            waves: moved.filter(|waves| waves.beat().is_some()).collect(),
            ..self
        }
    }

    fn cut_through_beats() -> Self {
        let case = Self::usual();
        let times: Vec<f64> = case.beats().map(|beat| case.fs.seconds(beat)).collect();
        let length = times[30] - times[1];
        case.cut(times[1]..times[30]).excuse(0.0..0.1).excuse(length - 0.1..length)
    }

    fn hours_of_noise() -> Self {
        const END_S: f64 = 2.0 * 3600.0 + 60.0;
        let mut case = Self::at(250.0);
        case.samples.resize(case.fs.sample_at(END_S), 0.0);
        Self { timed: true, ..case.noise(60.0..END_S).excuse(59.5..60.5) }
    }
}
