//! Marking the waves of beats that are already found.

mod bounds;
mod peaks;
pub mod view;

use qrsbench_api::{Point, Signal, Trace, Waves};
use qrsbench_dsp::guard::Mark;
use qrsbench_dsp::resample::{original_sample, resample};
use qrsbench_dsp::stats::peak_to_peak;
use qrsbench_network::Network;

use self::bounds::Chances;
use self::view::{RATE, WAVES};
use crate::frames::FRAME;
use crate::params::Params;
use crate::placement::Placed;

/// Log odds below this are a chance of 0, which saves working out most of them.
const NO_CHANCE: f32 = -7.0;
/// With several leads, a wave is under way while it shows in one of this many.
const LEADS_FOR_EACH_WITNESS: usize = 3;

/// A beat with its waves.
pub(crate) struct Marked {
    pub waves: Waves,
    is_certain: bool,
}

impl Mark for Marked {
    fn sample(&self) -> usize {
        self.waves.sample()
    }
    fn shifted(self, samples: usize) -> Self {
        Self { waves: self.waves.shifted(samples), ..self }
    }
    fn is_certain(&self) -> bool {
        self.is_certain
    }
}

/// One set of marks for each of `beats`. Onsets and ends come from all `leads`, and peaks from the `clearest`.
pub(crate) fn mark(
    network: &Network,
    (leads, clearest): (&[Signal<'_>], usize),
    beats: &[Placed],
    params: &Params,
    trace: &mut Trace,
) -> Vec<Marked> {
    if beats.is_empty() {
        return Vec::new();
    }
    let lead = leads[clearest];
    let ecgs: Vec<_> = leads.iter().map(|lead| resample(lead.samples, lead.fs, RATE)).collect();
    let at_rate = |beat: &Placed| original_sample(beat.sample() as f64, lead.fs, RATE, ecgs[0].len());
    let samples: Vec<usize> = beats.iter().map(at_rate).collect();
    // A flat lead cannot say that a wave is absent.
    let live = ecgs.iter().enumerate().filter(|&(index, ecg)| index == clearest || peak_to_peak(ecg) > 0.0);
    let chances = combine(live.map(|(_, ecg)| chances(network, ecg, &samples)).collect());
    for (name, chances) in ["P", "QRS", "T"].into_iter().zip(&chances) {
        trace.stage(&format!("chance of {name}"), RATE, chances);
    }

    let on_lead = |place: f32| original_sample(place.into(), RATE, lead.fs, lead.len());
    let mut rows: Vec<Waves> = beats.iter().map(|beat| Waves::at(beat.sample())).collect();
    for (waves, bounds) in rows.iter_mut().zip(bounds::find(&chances, &samples, params)) {
        for ([onset, _, end], bounds) in WAVES.into_iter().zip(bounds) {
            waves[onset] = bounds.and_then(|bounds| bounds.onset).map(on_lead);
            waves[end] = bounds.and_then(|bounds| bounds.end).map(on_lead);
        }
    }
    Waves::put_in_order(&mut rows);
    peaks::add(&mut rows, lead);
    rows.into_iter().zip(beats).map(|(waves, beat)| Marked { waves, is_certain: beat.is_certain() }).collect()
}

/// Removes the marks that lie where every lead is missing.
pub(crate) fn drop_unseen(beats: &mut [Waves], leads: &[Signal<'_>]) {
    let is_missing = |sample: usize| leads.iter().all(|lead| !lead.samples[sample].is_finite());
    for waves in beats {
        for point in Point::ALL.into_iter().filter(|&point| point != Point::R) {
            waves[point] = waves[point].filter(|&sample| !is_missing(sample));
        }
        waves.t_shape = waves.t_shape.filter(|_| waves[Point::T].is_some());
    }
}

fn chances(network: &Network, ecg: &[f32], beats: &[usize]) -> Chances {
    let answers = network.forward(view::input(ecg, beats));
    let chance = |log_odds: f32| if log_odds < NO_CHANCE { 0.0 } else { 1.0 / (1.0 + (-log_odds).exp()) };
    std::array::from_fn(|wave| {
        let phases: [&[f32]; FRAME] = std::array::from_fn(|phase| answers.channel(wave * FRAME + phase));
        (0..ecg.len()).map(|sample| chance(phases[sample % FRAME][sample / FRAME])).collect()
    })
}

/// The mean chance in the leads that show a wave best. So a wave lasts from about its earliest onset to about its
/// latest end, and one lead that errs moves it little.
fn combine(mut by_lead: Vec<Chances>) -> Chances {
    if by_lead.len() == 1 {
        return by_lead.remove(0);
    }
    let witnesses = by_lead.len().div_ceil(LEADS_FOR_EACH_WITNESS).max(2);
    let mut in_leads = Vec::new();
    std::array::from_fn(|wave| {
        let mean_of_highest = |sample: usize| {
            in_leads.clear();
            in_leads.extend(by_lead.iter().map(|chances| chances[wave][sample]));
            in_leads.sort_unstable_by(|a: &f32, b| b.total_cmp(a));
            in_leads[..witnesses].iter().sum::<f32>() / witnesses as f32
        };
        (0..by_lead[0][wave].len()).map(mean_of_highest).collect()
    })
}
