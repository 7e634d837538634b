//! Examples as the inputs and targets of one step of training.

use qrsbench_network::Planes;
use qrsbench_neural::predictor;
use qrsbench_robust::frames;
use rand::Rng;

use crate::corpus::Corpus;
use crate::example::{Example, FRAMES, SAMPLES};
use crate::hearts::random_heart;
use crate::task::Task;
use crate::waves::WaveExample;

/// A frame this many samples from a beat holds it for certain. From there its target fades, until it is 0 at the second.
const BEAT_CORE_SAMPLES: f32 = 4.0;
const BEAT_EDGE_SAMPLES: f32 = 9.0;
/// Annotators differ on where in a QRS its mark goes, so frames between its core and this distance count for little.
const FLANK_END_SAMPLES: f32 = 11.0;
const FLANK_WEIGHT: f32 = 0.2;
/// The predictor is not asked to predict this close to a beat.
const QRS_REACH_SAMPLES: f32 = 9.0;
/// The predictor learns the background of an ECG, so it gets weaker artefacts.
const PREDICTOR_HARSHNESS: f32 = 0.25;

/// Examples side by side, indexed by example, channel and frame.
#[derive(Default, PartialEq)]
pub struct Batch {
    /// What the network is given.
    pub inputs: Vec<f32>,
    /// What it should answer.
    pub targets: Vec<f32>,
    /// How much each frame's loss counts.
    pub weights: Vec<f32>,
}

impl Task {
    /// `size` random examples for this task.
    pub fn batch(self, corpus: &Corpus, size: usize, rng: &mut impl Rng) -> Batch {
        let mut batch = Batch::default();
        for _ in 0..size {
            match (self, &corpus.beat_finder) {
                (Self::Neural, _) => batch.push_prediction(&Example::random(corpus, PREDICTOR_HARSHNESS, rng)),
                (Self::Robust, None) => batch.push_detection(&random_heart(corpus, rng)),
                (Self::Robust, Some(detector)) => batch.push_waves(WaveExample::random(corpus, detector, rng)),
            }
        }
        batch
    }
}

impl Batch {
    /// Asks for each sample that lies outside the QRS complexes.
    fn push_prediction(&mut self, example: &Example) {
        let prepared = predictor::prepare(&example.samples);
        self.push_inputs(&predictor::inputs(&prepared));
        self.targets.extend(prepared.iter());
        for sample in (0..SAMPLES).map(|sample| sample as f32) {
            let is_background = example.is_known(sample) && example.distance_to_beat(sample) > QRS_REACH_SAMPLES;
            self.weights.push(f32::from(is_background));
        }
    }

    /// Asks whether each frame holds a beat.
    fn push_detection(&mut self, example: &Example) {
        self.push_inputs(&frames::split(&frames::prepare(&example.samples)));
        for frame in 0..FRAMES {
            let centre = frames::centre(frame as f32);
            let distance = example.distance_to_beat(centre);
            let target = (BEAT_EDGE_SAMPLES - distance) / (BEAT_EDGE_SAMPLES - BEAT_CORE_SAMPLES);
            self.targets.push(target.clamp(0.0, 1.0));
            self.weights.push(if !example.is_known(centre) {
                0.0
            } else if (BEAT_CORE_SAMPLES..FLANK_END_SAMPLES).contains(&distance) {
                FLANK_WEIGHT
            } else {
                1.0
            });
        }
    }

    fn push_waves(&mut self, example: WaveExample) {
        self.inputs.extend(example.inputs);
        self.targets.extend(example.targets);
        self.weights.extend(example.weights);
    }

    fn push_inputs(&mut self, planes: &Planes) {
        for channel in 0..planes.channels() {
            self.inputs.extend(planes.channel(channel));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::config::TrainConfig;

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

    #[test]
    fn wave_examples_follow_their_seed_and_put_each_beat_into_a_qrs() {
        let config = TrainConfig::parse(Path::new("t.yaml"), b"{detector: robust, marks: waves, steps: 1}").unwrap();
        let corpus = Corpus::load(&config, Path::new("")).unwrap();
        let batch = |seed| config.task.batch(&corpus, 60, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let first = batch(1);
        assert!(first == batch(1) && first.inputs.iter().all(|value| value.is_finite()));
        assert!(first.targets.iter().all(|target| (0.0..=1.0).contains(target)));

        let (inputs, outputs) = (config.layers[0].inputs, config.layers[config.layers.len() - 1].outputs);
        let mut in_qrs = Vec::new();
        for (input, targets) in first.inputs.chunks(inputs * FRAMES).zip(first.targets.chunks(outputs * FRAMES)) {
            let (has_beat, qrs) = (&input[(inputs - 1) * FRAMES..], &targets[(frames::FRAME + 1) * FRAMES..]);
            in_qrs.extend((0..FRAMES).filter(|&frame| has_beat[frame] == 1.0).map(|frame| qrs[frame]));
        }
        assert!(qrsbench_dsp::stats::mean(&in_qrs) > 0.9);
    }
}
