//! When beats come.

use rand::{Rng, RngExt};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rhythm {
    /// Steady, but for breathing.
    Sinus,
    /// Speeds up by two thirds and slows down again each minute.
    Varied,
    /// This share of the beats is premature, atrial or ventricular.
    Ectopic(f64),
    /// Every second beat is premature and ventricular.
    Bigeminy,
    /// As in atrial fibrillation: no pattern and no P waves.
    Irregular,
    /// Sinus rhythm broken by runs of ventricular beats at this many a minute.
    VentricularRuns(f64),
}

/// One beat of a rhythm.
pub struct TimedBeat {
    pub seconds: f64,
    pub symbol: char,
    /// The shorter of the intervals either side, which the beat's waves have to fit in.
    pub room: f64,
}

impl Rhythm {
    /// The beats of `seconds` at a mean of about `bpm`.
    pub fn beats(self, bpm: f64, seconds: f64, rng: &mut impl Rng) -> Vec<TimedBeat> {
        use std::f64::consts::TAU;
        let mut beats: Vec<TimedBeat> = Vec::new();
        let (mut time, mut symbol, mut before) = (0.45, 'N', 60.0 / bpm);
        // The last complex is whole, as the first is.
        while time < seconds - 0.15 {
            let sinus = 60.0 / bpm * (1.0 + 0.03 * (TAU * 0.23 * time).sin() + rng.random_range(-0.015..0.015));
            let premature = |rng: &mut dyn Rng| (sinus * rng.random_range(0.58..0.75)).max(0.3);
            let (rr, next) = match self {
                Self::VentricularRuns(fast) if rng.random_bool(if symbol == 'V' { 0.9 } else { 0.12 }) => {
                    (if symbol == 'V' { 60.0 / fast * rng.random_range(0.96..1.04) } else { premature(rng) }, 'V')
                }
                Self::VentricularRuns(_) if symbol == 'V' => (1.2 * sinus, 'N'),
                // The pause after a ventricular beat makes up for its coming early.
                _ if symbol == 'V' => ((2.0 * sinus - before).max(sinus), 'N'),
                Self::Bigeminy => (premature(rng), 'V'),
                Self::Ectopic(share) if symbol == 'N' && rng.random_bool(share.clamp(0.0, 1.0)) => {
                    (premature(rng), if rng.random_bool(0.65) { 'V' } else { 'A' })
                }
                Self::Varied => (sinus / (1.0 + (1.0 - (TAU * time / 60.0).cos()) / 3.0), 'N'),
                Self::Irregular => ((sinus * (0.55 + rng.random::<f64>() * rng.random_range(0.6..1.2))).max(0.28), 'N'),
                _ => (sinus, 'N'),
            };
            beats.push(TimedBeat { seconds: time, symbol, room: rr.min(before) });
            (time, symbol, before) = (time + rr.max(0.15), next, rr);
        }
        beats
    }
}
