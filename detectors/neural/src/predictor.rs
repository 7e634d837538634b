//! The predictor, and its adaptation to a record. Training uses the same [`prepare`] and [`inputs`].

use std::ops::Range;

use qrsbench_api::{Hertz, ParamError};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{centred, fir};
use qrsbench_dsp::kernel::weighted_sum;
use qrsbench_dsp::normalise::Gain;
use qrsbench_network::{Network, Planes};

use crate::{Params, adapt};

/// The rate that the network works at.
pub const RATE: Hertz = Hertz(125.0);
/// How many samples before the predicted one each input lies. From nearer, a wide QRS is too easy to predict.
pub const LAGS: [isize; 8] = [3, 4, 5, 7, 9, 12, 16, 21];
/// The weights of the smoothing that comes first.
const SMOOTHING: [f32; 3] = [0.25, 0.5, 0.25];

/// An ECG at [`RATE`], smoothed and scaled as the network expects it.
pub fn prepare(ecg: &[f32]) -> Buffer {
    prepare_with_gain(ecg).0
}

pub(crate) fn prepare_with_gain(ecg: &[f32]) -> (Buffer, Gain) {
    let smooth = fir(ecg, &centred(&SMOOTHING));
    let gain = Gain::of(&smooth, RATE);
    (gain.normalise(&smooth), gain)
}

/// The past samples from which each one is predicted.
pub fn inputs(prepared: &[f32]) -> Planes {
    inputs_for(prepared, 0..prepared.len())
}

/// [`inputs`] for the samples of `span` alone. The first sample is held before the start.
fn inputs_for(prepared: &[f32], span: Range<usize>) -> Planes {
    let mut planes = Planes::scratch(LAGS.len(), span.len());
    for (channel, lag) in LAGS.into_iter().map(isize::unsigned_abs).enumerate() {
        let past = &prepared[span.start.saturating_sub(lag)..span.end.saturating_sub(lag)];
        let (held, rest) = planes.channel_mut(channel).split_at_mut(span.len() - past.len());
        held.fill(prepared.first().copied().unwrap_or(0.0));
        rest.copy_from_slice(past);
    }
    planes
}

#[derive(Debug, Clone)]
pub(crate) enum Predictor {
    /// A hidden layer and an output layer.
    Nonlinear(Network),
    Linear,
}

impl Predictor {
    pub fn nonlinear(network: Network) -> Result<Self, ParamError> {
        let fits = match &network.layers[..] {
            [hidden, output] => {
                let is_pointwise = hidden.shape.kernel == 1 && output.shape.kernel == 1;
                is_pointwise && hidden.shape.inputs == LAGS.len() && output.shape.outputs == 1
            }
            _ => false,
        };
        if !fits {
            return Err(ParamError::new("weights", "holds layers that do not fit this detector"));
        }
        Ok(Self::Nonlinear(network))
    }

    pub fn network(&self) -> Option<&Network> {
        match self {
            Self::Nonlinear(network) => Some(network),
            Self::Linear => None,
        }
    }

    /// What the output layer sees, and its weights before it adapts.
    fn features(&self, inputs: Planes) -> (Planes, Vec<f32>) {
        match self {
            Self::Nonlinear(network) => (network.layers[0].apply(&inputs), network.layers[1].weights.clone()),
            // Before it adapts, it predicts that nothing changes.
            Self::Linear => (inputs, (0..LAGS.len()).map(|index| f32::from(index == 0)).collect()),
        }
    }

    /// Each sample less its prediction.
    pub fn error(&self, prepared: &[f32], p: &Params) -> Buffer {
        let adapt_samples = RATE.samples(p.adapt_ms);
        let adapts = adapt_samples > 0;
        let mut error = Buffer::scratch(prepared.len());
        for span in stretches(prepared.len(), if adapts { adapt_samples } else { usize::MAX }) {
            let (planes, trained) = self.features(inputs_for(prepared, span.clone()));
            let features: Vec<&[f32]> = (0..trained.len()).map(|index| planes.channel(index)).collect();
            let (target, error) = (&prepared[span.clone()], &mut error[span]);
            subtract_prediction(target, &features, &trained, error);
            if adapts {
                let change = adapt::correction(&features, error, p.stiffness);
                let adapted: Vec<f32> = trained.iter().zip(change).map(|(weight, change)| weight + change).collect();
                subtract_prediction(target, &features, &adapted, error);
            }
        }
        error
    }
}

/// Writes `target` less the weighted sum of `features` to `error`.
fn subtract_prediction(target: &[f32], features: &[&[f32]], weights: &[f32], error: &mut [f32]) {
    let mut terms: Vec<(&[f32], f32)> =
        features.iter().zip(weights).map(|(&feature, weight)| (feature, -weight)).collect();
    terms.push((target, 1.0));
    weighted_sum(&terms, error);
}

/// Cuts `0..len` into equal stretches of about `target` samples.
pub(crate) fn stretches(len: usize, target: usize) -> impl Iterator<Item = Range<usize>> {
    let count = (len / target.max(1)).max(1);
    (0..count).map(move |index| len * index / count..len * (index + 1) / count)
}

#[cfg(test)]
mod tests {
    use qrsbench_dsp::stats::rms;

    use super::*;

    #[test]
    fn adaptation_learns_a_background_and_leaves_the_spikes() {
        let spike = |n: usize| f32::from(n % 125 == 60);
        let x: Vec<f32> = (0..2000).map(|n| 0.1 * (0.9 * n as f32).sin() + spike(n)).collect();
        let error = |adapt_ms| Predictor::Linear.error(&x, &Params { adapt_ms, stiffness: 1e-4, ..Params::default() });
        let (fixed, adapted) = (error(qrsbench_api::Millis(0.0)), error(qrsbench_api::Millis(16_000.0)));
        assert!(rms(&adapted[1090..1180]) < 0.3 * rms(&fixed[1090..1180]));
        assert!(adapted[1060] > 0.9);
    }
}
