//! The gradient of `robust`'s loss, from the detectors' own vector kernels.
//!
//! On layers this narrow, libtorch spends most of its time around the convolutions and not in them. A test checks that
//! it arrives at the same gradient.

use pulp::{Simd, WithSimd};
use qrsbench_dsp::kernel::update;
use qrsbench_dsp::simd::dispatch;
use qrsbench_network::{Activation, Layer, Planes, Shape};

use crate::batch::Batch;
use crate::example::FRAMES;

/// The kernel works on this many outputs and as many terms at once, so that their sums stay in registers.
const TILE: usize = 4;
// No vector holds more than 16 values, so the kernel needs no tail.
const _: () = assert!(FRAMES.is_multiple_of(16));

/// The mean cross-entropy of a batch, and how it changes with each weight and bias.
pub struct Gradient {
    pub loss: f64,
    /// In the shapes of the network's layers.
    pub layers: Vec<Layer>,
}

/// One layer, in the forms that the two passes need.
struct Stage {
    is_residual: bool,
    /// The layer without its residual connection, so that it shows which of its outputs are active.
    forward: Layer,
    /// Turns the gradient of its sums into the gradient of its input.
    backward: Layer,
}

/// What a layer was given, and what its activation made of it.
struct Pass {
    input: Planes,
    activated: Planes,
}

impl Gradient {
    /// Every layer's activation must be ReLU or none.
    pub fn of(layers: &[Layer], batch: &Batch) -> Self {
        let stages: Vec<Stage> = layers.iter().map(Stage::of).collect();
        let mut gradient = Self { loss: 0.0, layers: layers.iter().map(|layer| zeros(layer.shape)).collect() };
        let channels = layers[0].shape.inputs;
        let frame_share = 1.0 / batch.targets.len() as f32;

        for (index, inputs) in batch.inputs.chunks_exact(channels * FRAMES).enumerate() {
            let (passes, mut answers) = forward(&stages, inputs, channels);
            for channel in 0..answers.channels() {
                let first = (index * answers.channels() + channel) * FRAMES;
                for (answer, at) in answers.channel_mut(channel).iter_mut().zip(first..) {
                    let weight = frame_share * batch.weights[at];
                    let (loss, slope) = cross_entropy(*answer, batch.targets[at]);
                    gradient.loss += f64::from(weight * loss);
                    *answer = weight * slope;
                }
            }
            gradient.add_example(&stages, passes, answers);
        }
        gradient
    }

    /// Carries `slopes`, the gradient of the network's answers, back through the layers.
    fn add_example(&mut self, stages: &[Stage], passes: Vec<Pass>, mut slopes: Planes) {
        for (index, Pass { input, activated }) in passes.into_iter().enumerate().rev() {
            let stage = &stages[index];
            let mut sum_slopes = activated;
            if stage.forward.shape.activation == Activation::Relu {
                combine(&mut sum_slopes, &slopes, |activated, slope| if activated > 0.0 { slope } else { 0.0 });
            } else {
                combine(&mut sum_slopes, &slopes, |_, slope| slope);
            }
            dispatch(AddToLayer { gradient: &mut self.layers[index], input: &input, sum_slopes: &sum_slopes });
            if index > 0 {
                let mut input_slopes = stage.backward.apply(&sum_slopes);
                if stage.is_residual {
                    combine(&mut input_slopes, &slopes, |through, past| through + past);
                }
                slopes = input_slopes;
            }
        }
    }
}

impl Stage {
    fn of(layer: &Layer) -> Self {
        let Shape { inputs, outputs, kernel, .. } = layer.shape;
        let shape = Shape { residual: false, ..layer.shape };
        // Inputs and outputs change places, and the taps run the other way.
        let mut backward = zeros(Shape { inputs: outputs, outputs: inputs, activation: Activation::None, ..shape });
        for (index, taps) in layer.weights.chunks_exact(kernel).enumerate() {
            let (output, input) = (index / inputs, index % inputs);
            let reversed = &mut backward.weights[(input * outputs + output) * kernel..][..kernel];
            reversed.copy_from_slice(taps);
            reversed.reverse();
        }
        Self { is_residual: layer.shape.residual, forward: Layer { shape, ..layer.clone() }, backward }
    }
}

fn zeros(shape: Shape) -> Layer {
    Layer { shape, weights: vec![0.0; shape.weight_count()], biases: vec![0.0; shape.outputs] }
}

/// Each layer's pass over one example, and the network's answers.
fn forward(stages: &[Stage], inputs: &[f32], channels: usize) -> (Vec<Pass>, Planes) {
    let mut input = Planes::scratch(channels, FRAMES);
    for (channel, values) in inputs.chunks_exact(FRAMES).enumerate() {
        input.channel_mut(channel).copy_from_slice(values);
    }
    let mut passes = Vec::new();
    for stage in stages {
        let activated = stage.forward.apply(&input);
        let mut output = Planes::scratch(activated.channels(), FRAMES);
        combine(&mut output, &activated, |_, activated| activated);
        if stage.is_residual {
            combine(&mut output, &input, |activated, input| activated + input);
        }
        passes.push(Pass { input, activated });
        input = output;
    }
    (passes, input)
}

/// The loss of these log odds, and its slope.
fn cross_entropy(log_odds: f32, target: f32) -> (f32, f32) {
    let lesser_odds = (-log_odds.abs()).exp();
    let probability = (if log_odds > 0.0 { 1.0 } else { lesser_odds }) / (1.0 + lesser_odds);
    (log_odds.max(0.0) - log_odds * target + (1.0 + lesser_odds).ln(), probability - target)
}

fn combine(target: &mut Planes, other: &Planes, function: impl Fn(f32, f32) -> f32 + Copy) {
    for channel in 0..target.channels() {
        update(target.channel_mut(channel), other.channel(channel), function);
    }
}

/// Adds one example's share to the gradient of a layer.
struct AddToLayer<'a> {
    gradient: &'a mut Layer,
    input: &'a Planes,
    sum_slopes: &'a Planes,
}

impl WithSimd for AddToLayer<'_> {
    type Output = ();

    /// A weight's gradient is the dot product of its output's slopes with its term: one input, shifted by one tap.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Layer { shape, weights, biases } = self.gradient;
        let padded = padded_channels(self.input, shape.reach());
        let mut terms: Vec<&[S::f32s]> = Vec::with_capacity(shape.inputs * shape.kernel);
        for channel in padded.chunks_exact(FRAMES + 2 * shape.reach()) {
            terms.extend((0..shape.kernel).map(|tap| S::as_simd_f32s(&channel[tap * shape.dilation..][..FRAMES]).0));
        }
        let slopes: Vec<&[S::f32s]> =
            (0..shape.outputs).map(|output| S::as_simd_f32s(self.sum_slopes.channel(output)).0).collect();

        for (bias, slopes) in biases.iter_mut().zip(&slopes) {
            let mut sum = simd.splat_f32s(0.0);
            for &slope in *slopes {
                sum = simd.add_f32s(sum, slope);
            }
            *bias += simd.reduce_sum_f32s(sum);
        }
        for first_term in (0..terms.len()).step_by(TILE) {
            for first_output in (0..shape.outputs).step_by(TILE) {
                let products = dot_products(simd, &slopes[first_output..], &terms[first_term..]);
                for (output, products) in (first_output..shape.outputs).zip(products) {
                    for (term, product) in (first_term..terms.len()).zip(products) {
                        weights[output * terms.len() + term] += product;
                    }
                }
            }
        }
    }
}

/// The channels end to end, each with `reach` zeros either side.
fn padded_channels(planes: &Planes, reach: usize) -> Vec<f32> {
    let mut padded = vec![0.0; planes.channels() * (FRAMES + 2 * reach)];
    for (channel, values) in padded.chunks_exact_mut(FRAMES + 2 * reach).enumerate() {
        values[reach..reach + FRAMES].copy_from_slice(planes.channel(channel));
    }
    padded
}

/// Of each of the first [`TILE`] rows with each of the first columns. Where there are too few, the last is repeated.
#[inline(always)]
fn dot_products<S: Simd>(simd: S, rows: &[&[S::f32s]], columns: &[&[S::f32s]]) -> [[f32; TILE]; TILE] {
    let len = FRAMES / S::F32_LANES;
    let rows: [&[S::f32s]; TILE] = std::array::from_fn(|row| &rows[row.min(rows.len() - 1)][..len]);
    let columns: [&[S::f32s]; TILE] = std::array::from_fn(|column| &columns[column.min(columns.len() - 1)][..len]);
    let mut sums = [[simd.splat_f32s(0.0); TILE]; TILE];
    for index in 0..len {
        for (sums, row) in sums.iter_mut().zip(rows) {
            for (sum, column) in sums.iter_mut().zip(columns) {
                *sum = simd.mul_add_f32s(row[index], column[index], *sum);
            }
        }
    }
    let mut products = [[0.0; TILE]; TILE];
    for (product, &sum) in products.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
        *product = simd.reduce_sum_f32s(sum);
    }
    products
}
