//! The predictor, and its adaptation to a record. Training uses the same [`prepare`] and [`inputs`].

use std::ops::Range;

use qrsbench_api::{Hertz, ParamError};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{centred, fir, fir_into};
use qrsbench_dsp::kernel::{long_dot, map, update, weighted_sum};
use qrsbench_dsp::normalise::unit_height;
use qrsbench_network::{Network, Planes};

use crate::Params;

/// The rate that the network works at.
pub const RATE: Hertz = Hertz(125.0);
/// How many samples before the predicted one each input lies. From nearer, a wide QRS is too easy to predict.
pub const LAGS: [isize; 8] = [3, 4, 5, 7, 9, 12, 16, 21];
/// An error this large, in QRS heights, halves a sample's say in the adaptation: it is probably part of a QRS.
const BACKGROUND_ERROR: f32 = 0.15;

/// An ECG at [`RATE`], smoothed and scaled as the network expects it.
pub fn prepare(ecg: &[f32]) -> Buffer {
    unit_height(&fir(ecg, &centred(&[0.25, 0.5, 0.25])), RATE)
}

/// The past samples from which each one is predicted.
pub fn inputs(prepared: &[f32]) -> Planes {
    let mut planes = Planes::scratch(LAGS.len(), prepared.len());
    for (channel, lag) in LAGS.into_iter().enumerate() {
        fir_into(prepared, &[(-lag, 1.0)], planes.channel_mut(channel));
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
        let fits = matches!(&network.layers[..], [hidden, output]
            if (hidden.shape.inputs, hidden.shape.kernel, output.shape.kernel, output.shape.outputs) == (LAGS.len(), 1, 1, 1));
        fits.then_some(Self::Nonlinear(network))
            .ok_or_else(|| ParamError::new("weights", "holds layers that do not fit this detector"))
    }

    pub fn network(&self) -> Option<&Network> {
        match self {
            Self::Nonlinear(network) => Some(network),
            Self::Linear => None,
        }
    }

    /// Each sample less its prediction.
    pub fn error(&self, prepared: &[f32], p: &Params) -> Buffer {
        let (features, trained) = match self {
            Self::Nonlinear(network) => (network.layers[0].apply(&inputs(prepared)), network.layers[1].weights.clone()),
            // Before it adapts, it predicts that nothing changes.
            Self::Linear => (inputs(prepared), (0..LAGS.len()).map(|index| f32::from(index == 0)).collect()),
        };
        let mut error = Buffer::scratch(prepared.len());
        let adapt = RATE.samples(p.adapt_ms);
        for span in stretches(prepared.len(), if adapt == 0 { usize::MAX } else { adapt }) {
            let features: Vec<&[f32]> =
                (0..trained.len()).map(|index| &features.channel(index)[span.clone()]).collect();
            let subtract = |weights: &[f32], error: &mut [f32]| {
                let prediction = features.iter().zip(weights).map(|(&feature, weight)| (feature, -weight));
                weighted_sum(&prediction.chain([(&prepared[span.clone()], 1.0)]).collect::<Vec<_>>(), error);
            };
            let error = &mut error[span.clone()];
            subtract(&trained, error);
            if adapt > 0 {
                let change = correction(&features, error, p.stiffness);
                subtract(
                    &trained.iter().zip(change).map(|(weight, change)| weight + change).collect::<Vec<_>>(),
                    error,
                );
            }
        }
        error
    }
}

/// Cuts `0..len` into equal stretches of about `target` samples.
pub(crate) fn stretches(len: usize, target: usize) -> impl Iterator<Item = Range<usize>> {
    let count = (len / target.max(1)).max(1);
    (0..count).map(move |index| len * index / count..len * (index + 1) / count)
}

/// The change of the output weights that best explains `error` outside QRS complexes: weighted ridge regression.
fn correction(features: &[&[f32]], error: &[f32], stiffness: f32) -> Vec<f32> {
    let say = map(error, |error| 1.0 / (1.0 + (error / BACKGROUND_ERROR).powi(2)).powi(2));
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        let mut weighted = Buffer::copy_of(feature);
        update(&mut weighted, &say, |feature, say| feature * say);
        let product = |other: &[f32]| f64::from(long_dot(&weighted, other));
        let mut row: Vec<f64> = rows.iter().map(|earlier| earlier[index]).collect();
        row.extend(features[index..].iter().copied().chain([error]).map(product));
        row[index] += f64::from(stiffness) * error.len() as f64;
        rows.push(row);
    }
    // Gauss-Jordan; the matrix is positive definite, so it needs no pivoting.
    for pivot in 0..rows.len() {
        let unit: Vec<f64> = rows[pivot].iter().map(|value| value / rows[pivot][pivot]).collect();
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(value, unit)| *value -= factor * unit);
        }
        rows[pivot] = unit;
    }
    rows.iter()
        .map(|row| row[features.len()] as f32)
        .map(|change| if change.is_finite() { change } else { 0.0 })
        .collect()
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
