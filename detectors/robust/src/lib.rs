#![doc = include_str!("../README.md")]
//!
//! ## Example
//!
//! ```
//! use qrsbench_api::{Algorithm, Detector, Hertz, Signal, Trace};
//! use qrsbench_robust::{Params, Robust};
//!
//! // Ten seconds at 250 Hz, with a QRS complex and a T wave in each second.
//! let wave = |ms: f32, centre_ms: f32, width_ms: f32| (-((ms - centre_ms) / width_ms).powi(2)).exp();
//! let beat = |ms: f32| wave(ms, 400.0, 15.0) + 0.25 * wave(ms, 660.0, 60.0) + 0.02 * wave(ms, 500.0, 400.0);
//! let ecg: Vec<f32> = (0..2500).map(|sample| beat((4 * sample % 1000) as f32)).collect();
//!
//! let beats = Robust::new(Params::default())?.detect(Signal::new(&ecg, Hertz(250.0)), &mut Trace::off())?;
//! assert_eq!((beats.len(), beats[0].sample), (10, 100));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

mod candidate;
mod complex;
mod deflections;
mod delineation;
pub mod frames;
mod fusion;
mod networks;
mod origin;
mod pacing;
mod params;
mod placement;
mod repeats;
mod rhythm;
mod same_point;
mod shape;
mod shortcut;
mod spans;
mod standstill;
mod templates;
mod unreadable;

use std::cell::RefCell;

#[doc(hidden)]
pub use delineation::view as wave_view;
pub use params::Params;
use qrsbench_api::{
    Algorithm, Assessment, Beat, Delineator, DetectError, Detector, Hertz, Origin, ParamError, Parameters, Signal,
    Trace, TrainingData, Waves,
};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::guard::Mark;
use qrsbench_dsp::reduce::Reduced;
use qrsbench_dsp::resample::resample;
use qrsbench_network::Network;

use self::candidate::Candidate;
use self::deflections::Deflections;
use self::frames::{FRAME, FRAME_RATE, RATE};
use self::networks::Networks;
use self::placement::Placed;
use self::standstill::RecentBeats;

/// Down to this rate, means of whole samples do nearly as well as a proper filter, and cost much less.
const MIN_REDUCED_RATE: Hertz = Hertz(175.0);

/// The detector. Build it with [`Algorithm::new`] or [`Algorithm::from_settings`].
#[derive(Debug, Clone)]
pub struct Robust {
    params: Params,
    networks: Networks,
}

impl Robust {
    /// Finds the beats in simultaneous leads of one rate and length, and says where they can be relied on.
    ///
    /// The confidence ranks the beats, but it is not a calibrated probability. A stretch is unreadable if every lead
    /// holds noise, or missing or stuck samples. A quiet standstill is readable.
    pub fn assess(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Result<Assessment, DetectError> {
        let (beats, confidence): (Vec<_>, Vec<_>) =
            self.run(leads, trace)?.into_iter().map(|placed| (placed.beat, placed.confidence)).unzip();
        let unreadable = unreadable::find(leads, &beats, &confidence);
        Ok(Assessment::new(beats, confidence, unreadable))
    }

    fn run(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Result<Vec<Placed>, DetectError> {
        self.run_then(leads, trace, |_, beats, _| beats)
    }

    /// `finish` gets each piece of the leads with the index of the clearest lead, and the piece's beats.
    fn run_then<M: Mark>(
        &self,
        leads: &[Signal<'_>],
        trace: &mut Trace,
        finish: impl Fn((&[Signal<'_>], usize), Vec<Placed>, &mut Trace) -> Vec<M>,
    ) -> Result<Vec<M>, DetectError> {
        let recent_beats = RefCell::new(vec![RecentBeats::default(); leads.len()]);
        self.params.safeguards.run_leads(leads, trace, |leads, trace| {
            let (beats, clearest) = self.find_beats(leads, &mut recent_beats.borrow_mut(), trace);
            finish((leads, clearest), beats, trace)
        })
    }

    fn delineate_together(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Result<Vec<Waves>, DetectError> {
        let marked = self.run_then(leads, trace, |piece, beats, trace| {
            delineation::mark(self.networks.waves(), piece, &beats, &self.params, trace)
        })?;
        let mut beats: Vec<Waves> = marked.into_iter().map(|marked| marked.waves).collect();
        // The beats either side of a seam come from two pieces.
        Waves::put_in_order(&mut beats);
        delineation::drop_unseen(&mut beats, leads);
        Ok(beats)
    }

    /// The log odds of a beat in each frame.
    fn log_odds(&self, prepared: &[f32], waves: &Deflections) -> Vec<f32> {
        if self.params.shortcut {
            return shortcut::log_odds(prepared, waves, &self.networks);
        }
        let mut log_odds = vec![0.0; prepared.len().div_ceil(FRAME)];
        self.networks.judge(prepared, std::slice::from_ref(&(0..log_odds.len())), &mut log_odds);
        log_odds
    }

    /// The beats, and the index of the lead that they are placed in.
    fn find_beats(
        &self,
        leads: &[Signal<'_>],
        recent_beats: &mut [RecentBeats],
        trace: &mut Trace,
    ) -> (Vec<Placed>, usize) {
        let mut candidates_by_lead = Vec::new();
        for (index, lead) in leads.iter().enumerate() {
            let ecg = at_network_rate(*lead);
            let prepared = frames::prepare(&ecg);
            let waves = Deflections::of(&prepared);
            let log_odds = self.log_odds(&prepared, &waves);
            let mut candidates = Candidate::find_all(&log_odds);
            templates::reweigh(&mut candidates, &ecg, &self.params);
            pacing::reject_lone_spikes(&mut candidates, &waves.peaks, &ecg);
            recent_beats[index].reject_standstill(&mut candidates, &ecg);
            repeats::raise(&mut candidates, &waves.peaks, &ecg, recent_beats[index].height());

            let suffix = if leads.len() > 1 { format!(", lead {index}") } else { String::new() };
            trace.filtered(&format!("normalised{suffix}"), RATE, &prepared);
            trace.stage(&format!("log odds{suffix}"), FRAME_RATE, &log_odds);
            candidates_by_lead.push(candidates);
        }
        let candidates = fusion::fuse(&candidates_by_lead, &self.params);
        let seconds = leads[0].fs.seconds(leads[0].len());
        let beats = rhythm::without_strays(rhythm::choose(&candidates, seconds, &self.params), seconds);
        let clearest = fusion::clearest_lead(&candidates_by_lead);
        (placement::place(&beats, leads[clearest], &self.params), clearest)
    }
}

fn at_network_rate(lead: Signal<'_>) -> Buffer {
    let reduced = Reduced::of(lead, MIN_REDUCED_RATE);
    resample(reduced.signal().samples, reduced.signal().fs, RATE)
}

impl Detector for Robust {
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        self.detect_leads(&[signal], trace)
    }

    fn combines_leads(&self) -> bool {
        true
    }

    fn detect_leads(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        Ok(self.run(leads, trace)?.into_iter().map(|placed| placed.beat).collect())
    }

    fn assessment(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Option<Result<Assessment, DetectError>> {
        Some(self.assess(leads, trace))
    }

    fn as_delineator(&self) -> Option<&dyn Delineator> {
        Some(self)
    }

    fn trained_on(&self) -> Vec<TrainingData> {
        let mut data = self.networks.training_data();
        data.push(Network::training_noise());
        data
    }

    fn external_state(&self) -> Vec<u8> {
        self.networks.to_bytes()
    }
}

impl Delineator for Robust {
    fn delineate(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Waves>, DetectError> {
        self.delineate_together(&[signal], trace)
    }

    fn delineate_leads(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Option<Result<Vec<Waves>, DetectError>> {
        Some(self.delineate_together(leads, trace))
    }
}

impl Algorithm for Robust {
    type Params = Params;

    const NAME: &'static str = "robust";
    const SUMMARY: &'static str =
        "Convolutional networks, learned templates and a rhythm model; marks waves; combines leads";

    fn new(params: Params) -> Result<Self, ParamError> {
        params.check()?;
        Ok(Self { networks: Networks::load(&params, Self::NAME)?, params })
    }

    fn idle(params: &Params) -> Vec<(&'static str, &'static [&'static str])> {
        params::idle(params)
    }

    fn origin(_preset: &str) -> Option<Origin> {
        Some(origin::of_default(Self::NAME))
    }
}
