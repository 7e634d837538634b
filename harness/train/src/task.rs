//! What each network is asked to learn.

use qrsbench_api::choice;
use qrsbench_network::{Activation, Planes, Shape};
use qrsbench_neural::predictor;
use qrsbench_robust::frames;
use rand::Rng;

use crate::Corpus;
use crate::example::{Example, SAMPLES};

/// A frame counts as a beat up to this many samples from one, fading out over the next few.
const BEAT_REACH: (f32, f32) = (4.0, 9.0);
/// The predictor is not asked to predict this close to a beat, in samples.
const QRS_REACH: f32 = 9.0;

choice! {
    pub enum Task {
        /// Predict the next background sample.
        Neural = "neural",
        /// Tell each frame's odds of holding a beat.
        Robust = "robust",
    }
}

/// Examples side by side, indexed by example, channel and frame.
#[derive(Default, PartialEq)]
pub struct Batch {
    pub inputs: Vec<f32>,
    pub targets: Vec<f32>,
    /// How much each frame's loss counts.
    pub weights: Vec<f32>,
}

impl Task {
    pub fn detector(self) -> &'static str {
        match self {
            Self::Neural => "neural",
            Self::Robust => "robust",
        }
    }

    pub(crate) fn default_channels(self) -> usize {
        if self == Self::Neural { 8 } else { 16 }
    }

    pub(crate) fn layers(self, channels: usize, dilations: &[usize]) -> Vec<Shape> {
        let plain = |inputs, outputs, kernel, activation| Shape {
            inputs,
            outputs,
            kernel,
            dilation: 1,
            activation,
            residual: false,
        };
        let output = plain(channels, 1, 1, Activation::None);
        if self == Self::Neural {
            return vec![plain(predictor::LAGS.len(), channels, 1, Activation::Softsign), output];
        }
        let stem = [
            plain(frames::FRAME, 2 * channels, 5, Activation::Relu),
            plain(2 * channels, channels, 1, Activation::Relu),
        ];
        let context = dilations.iter().map(|&dilation| Shape {
            dilation,
            residual: true,
            ..plain(channels, channels, 3, Activation::Relu)
        });
        stem.into_iter().chain(context).chain([output]).collect()
    }

    pub fn batch(self, corpus: &Corpus, size: usize, rng: &mut impl Rng) -> Batch {
        let mut batch = Batch::default();
        let mut push_inputs =
            |planes: Planes| (0..planes.channels()).for_each(|channel| batch.inputs.extend(planes.channel(channel)));
        for _ in 0..size {
            if self == Self::Neural {
                let example = Example::random(corpus, 0.25, rng);
                let prepared = predictor::prepare(&example.samples);
                push_inputs(predictor::inputs(&prepared));
                batch.targets.extend(prepared.iter());
                let is_background =
                    |sample: f32| example.is_known(sample) && example.distance_to_beat(sample) > QRS_REACH;
                batch.weights.extend((0..SAMPLES).map(|sample| f32::from(is_background(sample as f32))));
            } else {
                let example = Example::random(corpus, 1.0, rng);
                push_inputs(frames::split(&frames::prepare(&example.samples)));
                for centre in (0..SAMPLES / frames::FRAME).map(|frame| frames::centre(frame as f32)) {
                    let (near, far) = BEAT_REACH;
                    let distance = example.distance_to_beat(centre);
                    batch.targets.push(((far - distance) / (far - near)).clamp(0.0, 1.0));
                    // Annotators differ on where in a QRS its mark goes, so its flanks count for little.
                    let on_flank = (near..far + 2.0).contains(&distance);
                    batch.weights.push(f32::from(example.is_known(centre)) * if on_flank { 0.2 } else { 1.0 });
                }
            }
        }
        batch
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::TrainConfig;

    #[test]
    fn batches_are_finite_and_follow_their_seed() {
        let config =
            TrainConfig::parse(Path::new("t.yaml"), b"{detector: robust, steps: 1, datasets: [synthetic]}").unwrap();
        let corpus = Corpus::load(&config, Path::new("")).unwrap();
        for task in [Task::Neural, Task::Robust] {
            let batch = |seed| task.batch(&corpus, 200, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
            let first = batch(1);
            assert!(first == batch(1) && first != batch(2));
            assert!(first.inputs.iter().chain(&first.targets).all(|value| value.is_finite()));
            assert_eq!(first.inputs.len(), first.targets.len() * task.layers(4, &[1])[0].inputs);
        }
    }
}
