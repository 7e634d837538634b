//! Gradient descent, with libtorch.

use anyhow::{Result, ensure};
use qrsbench_network::{Activation, Layer, Planes, Shape};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tch::nn::{self, OptimizerConfig};
use tch::{Device, Kind, Reduction, Tensor};

use crate::base::extends;
use crate::batch::Batch;
use crate::config::TrainConfig;
use crate::corpus::Corpus;
use crate::example::SAMPLES;
use crate::gradient::Gradient;
use crate::task::Task;

const WARM_UP_SHARE: f64 = 0.02;
const WEIGHT_DECAY: f64 = 0.01;
/// Adam's second beta.
const SQUARED_GRADIENT_MEMORY: f64 = 0.99;
/// The share of the usual size that some layers' first weights have.
const SMALL_START: f32 = 0.3;
/// A layer that is added to a trained network starts smaller still, so that it changes little at first.
const ADDED_LAYER_START: f32 = 0.1;
/// The predictor's loss is the square of an error up to this many QRS heights, and grows linearly beyond.
const MAX_SQUARED_ERROR: f64 = 0.05;

struct TorchLayer {
    shape: Shape,
    weights: Tensor,
    biases: Tensor,
}

impl TorchLayer {
    fn of(layer: &Layer) -> Self {
        let Shape { outputs, inputs, kernel, .. } = layer.shape;
        let weights = Tensor::from_slice(&layer.weights).view([outputs, inputs, kernel].map(|size| size as i64));
        Self { shape: layer.shape, weights, biases: Tensor::from_slice(&layer.biases) }
    }

    fn to_layer(&self) -> Result<Layer> {
        Ok(Layer { shape: self.shape, weights: values(&self.weights)?, biases: values(&self.biases)? })
    }

    fn apply(&self, input: Tensor) -> Tensor {
        let sum = input.conv1d(
            &self.weights,
            Some(&self.biases),
            1,
            self.shape.reach() as i64,
            self.shape.dilation as i64,
            1,
        );
        let activated = match self.shape.activation {
            Activation::None => sum,
            Activation::Relu => sum.relu(),
            Activation::Softsign => &sum / (sum.abs() + 1.0),
        };
        if self.shape.residual { activated + input } else { activated }
    }
}

fn forward(layers: &[TorchLayer], input: Tensor) -> Tensor {
    layers.iter().fold(input, |tensor, layer| layer.apply(tensor))
}

fn values(tensor: &Tensor) -> Result<Vec<f32>> {
    Ok(tensor.detach().flatten(0, -1).try_into()?)
}

/// What libtorch makes of `input`, to check the detectors' own forward pass against.
pub fn torch_forward(layers: &[Layer], input: &Planes) -> Result<Vec<f32>> {
    let flat: Vec<f32> = (0..input.channels()).flat_map(|channel| input.channel(channel)).copied().collect();
    let layers: Vec<TorchLayer> = layers.iter().map(TorchLayer::of).collect();
    values(&forward(&layers, Tensor::from_slice(&flat).view([1, input.channels() as i64, -1])))
}

/// Trains the layers of `config`. `progress` hears each step and its loss.
pub fn fit(config: &TrainConfig, corpus: &Corpus, progress: &mut dyn FnMut(usize, f64)) -> Result<Vec<Layer>> {
    // With more threads, sums come out in another order each time.
    tch::set_num_threads(1);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(config.seed);
    let store = nn::VarStore::new(Device::Cpu);
    let mut layers = Vec::new();
    for (index, layer) in starting_layers(config, &mut rng)?.iter().enumerate() {
        let mut layer = TorchLayer::of(layer);
        layer.weights = store.root().var_copy(&format!("weights{index}"), &layer.weights);
        // Without biases the predictor treats an inverted lead exactly as the upright one.
        if config.task == Task::Robust {
            layer.biases = store.root().var_copy(&format!("biases{index}"), &layer.biases);
        }
        layers.push(layer);
    }

    let adam = nn::AdamW { wd: WEIGHT_DECAY, beta2: SQUARED_GRADIENT_MEMORY, ..Default::default() };
    let mut optimiser = adam.build(&store, config.learning_rate)?;
    for step in 0..config.steps {
        optimiser.set_lr(learning_rate(config, step));
        let batch = config.task.batch(corpus, config.batch, &mut rng);
        let (loss, objective) = match config.task {
            Task::Neural => prediction_loss(&layers, &batch),
            Task::Robust => detection_loss(&layers, &batch)?,
        };
        optimiser.backward_step(&objective);
        ensure!(loss.is_finite(), "training diverged at step {step}; lower `learning_rate`");
        progress(step + 1, loss);
    }
    layers.iter().map(TorchLayer::to_layer).collect()
}

/// Random layers, or those of the base network with any new ones before its output layer.
fn starting_layers(config: &TrainConfig, rng: &mut impl Rng) -> Result<Vec<Layer>> {
    let Some(base) = config.base()? else {
        return Ok(config.layers.iter().map(|&shape| random_layer(shape, rng)).collect());
    };
    ensure!(extends(&config.layers, &base), "the layers do not fit the network that `start_from` names");
    let mut layers = base.layers;
    for &shape in &config.layers[layers.len() - 1..config.layers.len() - 1] {
        let mut added = random_layer(shape, rng);
        added.weights.iter_mut().for_each(|weight| *weight *= ADDED_LAYER_START);
        layers.insert(layers.len() - 1, added);
    }
    Ok(layers)
}

/// He's initialisation, smaller where a layer adds to its input or gives the answer.
fn random_layer(shape: Shape, rng: &mut impl Rng) -> Layer {
    let mut bound = (6.0 / (shape.inputs * shape.kernel) as f32).sqrt();
    if shape.residual || shape.activation == Activation::None {
        bound *= SMALL_START;
    }
    let weights = (0..shape.weight_count()).map(|_| rng.random_range(-bound..bound)).collect();
    Layer { shape, weights, biases: vec![0.0; shape.outputs] }
}

/// Rises during a short warm-up, then falls in a straight line to zero.
fn learning_rate(config: &TrainConfig, step: usize) -> f64 {
    let done = (step as f64 + 0.5) / config.steps as f64;
    config.learning_rate * (done / WARM_UP_SHARE).min(1.0 - done)
}

/// The predictor's loss, as a number and as a tensor to take the gradient of.
fn prediction_loss(layers: &[TorchLayer], batch: &Batch) -> (f64, Tensor) {
    let [inputs, targets, weights] = tensors(batch, SAMPLES);
    let losses = forward(layers, inputs).smooth_l1_loss(&targets, Reduction::None, MAX_SQUARED_ERROR);
    let loss = (losses * weights).mean(Kind::Float);
    (loss.double_value(&[]), loss)
}

/// The loss of one of `robust`'s networks, and a tensor that has the same gradient: the sum of each parameter times its slope.
fn detection_loss(layers: &[TorchLayer], batch: &Batch) -> Result<(f64, Tensor)> {
    let current: Vec<Layer> = layers.iter().map(TorchLayer::to_layer).collect::<Result<_>>()?;
    let gradient = Gradient::of(&current, batch);
    let parameters: Vec<Tensor> =
        layers.iter().flat_map(|layer| [layer.weights.view([-1]), layer.biases.shallow_clone()]).collect();
    let slopes: Vec<f32> =
        gradient.layers.into_iter().flat_map(|layer| [layer.weights, layer.biases]).flatten().collect();
    Ok((gradient.loss, Tensor::cat(&parameters, 0).dot(&Tensor::from_slice(&slopes))))
}

/// The inputs, targets and weights of examples of `frames` frames, indexed by example, channel and frame.
fn tensors(batch: &Batch, frames: usize) -> [Tensor; 3] {
    let shape = [(batch.targets.len() / frames) as i64, -1, frames as i64];
    [&batch.inputs, &batch.targets, &batch.weights].map(|values| Tensor::from_slice(values).view(shape))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::example::FRAMES;

    #[test]
    fn our_loss_and_gradient_are_those_of_libtorch() {
        let yaml = b"{detector: robust, steps: 1, channels: 5, dilations: [1, 32]}";
        let config = TrainConfig::parse(Path::new("t.yaml"), yaml).unwrap();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let batch = config.task.batch(&Corpus::load(&config, Path::new("")).unwrap(), 3, &mut rng);
        let layers = starting_layers(&config, &mut rng).unwrap();
        let ours = Gradient::of(&layers, &batch);

        let layers: Vec<TorchLayer> = layers.iter().map(TorchLayer::of).collect();
        for layer in &layers {
            let _ = (layer.weights.set_requires_grad(true), layer.biases.set_requires_grad(true));
        }
        let [inputs, targets, weights] = tensors(&batch, FRAMES);
        let answers = forward(&layers, inputs);
        let loss = answers.binary_cross_entropy_with_logits(&targets, Some(&weights), None, Reduction::Mean);
        loss.backward();

        assert!((ours.loss - loss.double_value(&[])).abs() < 1e-5);
        for (ours, theirs) in ours.layers.iter().zip(&layers) {
            for (ours, theirs) in [(&ours.weights, &theirs.weights), (&ours.biases, &theirs.biases)] {
                let theirs = values(&theirs.grad()).unwrap();
                assert!(theirs.iter().any(|slope| slope.abs() > 1e-4));
                assert!(ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() < 1e-5), "{ours:?} {theirs:?}");
            }
        }
    }
}
