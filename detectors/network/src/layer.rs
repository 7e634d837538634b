//! One convolution, and its vector kernel.

use pulp::{Simd, WithSimd};
use qrsbench_dsp::simd::dispatch;
use serde::{Deserialize, Serialize};

use crate::planes::{MARGIN, Planes};

/// No layer has more channels or taps, so a damaged file cannot ask for much memory.
const MAX_SIZE: usize = 512;

/// The function that a layer applies to each of its sums.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Activation {
    /// The sum as it is.
    None,
    /// `max(x, 0)`.
    Relu,
    /// `x / (1 + |x|)`: saturates as tanh does, with no library function whose last bit could differ.
    Softsign,
}

/// Everything about a layer but its weights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// The number of channels that go in.
    pub inputs: usize,
    /// The number of channels that come out.
    pub outputs: usize,
    /// The number of taps. It is odd: the kernel is centred, with zeros beyond the signal.
    pub kernel: usize,
    /// The number of frames from one tap to the next.
    pub dilation: usize,
    /// What is applied to each sum.
    pub activation: Activation,
    /// Whether the input is added to the activated output.
    pub residual: bool,
}

impl Shape {
    /// The frames either side that one output depends on.
    pub fn reach(&self) -> usize {
        self.kernel / 2 * self.dilation
    }

    /// The number of weights, without the biases.
    pub fn weight_count(&self) -> usize {
        self.outputs * self.inputs * self.kernel
    }

    /// Whether a layer of this shape can be run.
    pub fn is_valid(&self) -> bool {
        [self.inputs, self.outputs, self.kernel, self.dilation].iter().all(|size| (1..=MAX_SIZE).contains(size))
            && self.kernel % 2 == 1
            && self.reach() <= MARGIN
            && (!self.residual || self.inputs == self.outputs)
    }
}

/// One convolution and its activation.
#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    /// Its sizes and its activation.
    pub shape: Shape,
    /// Indexed by output, input and tap, as in PyTorch.
    pub weights: Vec<f32>,
    /// One for each output.
    pub biases: Vec<f32>,
}

impl Layer {
    /// The layer's output for `input`, which must have [`Shape::inputs`] channels.
    pub fn apply(&self, input: &Planes) -> Planes {
        let mut output = Planes::scratch(self.shape.outputs, input.frames());
        dispatch(Convolution { layer: self, input, output: &mut output });
        output.clear_margins();
        output
    }
}

struct Convolution<'a> {
    layer: &'a Layer,
    input: &'a Planes,
    output: &'a mut Planes,
}

impl WithSimd for Convolution<'_> {
    type Output = ();

    /// The sums of one tile, and its inputs, stay in the vector registers.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match (self.layer.shape.outputs.is_multiple_of(4), S::REGISTER_COUNT >= 32) {
            (true, true) => self.run::<S, 4, 4>(simd),
            (true, false) => self.run::<S, 2, 6>(simd),
            (false, _) => self.run::<S, 1, 4>(simd),
        }
    }
}

impl Convolution<'_> {
    /// Works on `OUTPUTS` channels and `VECTORS` vectors of frames at a time.
    #[inline(always)]
    fn run<S: Simd, const OUTPUTS: usize, const VECTORS: usize>(self, simd: S) {
        let Self { layer: Layer { shape, weights, biases }, input, output } = self;
        let (width, stride, terms) = (VECTORS * S::F32_LANES, input.stride, shape.inputs * shape.kernel);
        let offsets = term_offsets(shape, stride);
        let (source, target) = (&input.values[..], &mut output.values[..]);

        for start in (0..input.frames()).step_by(width) {
            for (group, weights) in weights.chunks_exact(OUTPUTS * terms).enumerate() {
                let rows: [&[f32]; OUTPUTS] = std::array::from_fn(|out| &weights[out * terms..][..terms]);
                let mut sums = [[simd.splat_f32s(0.0); VECTORS]; OUTPUTS];
                for (sums, &bias) in sums.iter_mut().zip(&biases[group * OUTPUTS..][..OUTPUTS]) {
                    *sums = [simd.splat_f32s(bias); VECTORS];
                }
                for (term, offset) in offsets[..terms].iter().enumerate() {
                    let vectors = S::as_simd_f32s(&source[offset + start..offset + start + width]).0;
                    let mut weights = [simd.splat_f32s(0.0); OUTPUTS];
                    for (weight, row) in weights.iter_mut().zip(rows) {
                        *weight = simd.splat_f32s(row[term]);
                    }
                    for (index, &vector) in vectors.iter().enumerate() {
                        for (sums, weight) in sums.iter_mut().zip(weights) {
                            sums[index] = simd.mul_add_f32s(weight, vector, sums[index]);
                        }
                    }
                }
                for (out, sums) in sums.into_iter().enumerate() {
                    let at = (group * OUTPUTS + out) * stride + MARGIN + start;
                    let target = S::as_mut_simd_f32s(&mut target[at..at + width]).0;
                    for (index, sum) in sums.into_iter().enumerate() {
                        target[index] = activate(simd, shape.activation, sum);
                        if shape.residual {
                            target[index] =
                                simd.add_f32s(target[index], S::as_simd_f32s(&source[at..at + width]).0[index]);
                        }
                    }
                }
            }
        }
    }
}

/// Where each term of the first frame's sum lies among the input's values. A term is one tap of one channel.
fn term_offsets(shape: &Shape, stride: usize) -> Vec<usize> {
    let mut offsets = Vec::with_capacity(shape.inputs * shape.kernel);
    for channel in 0..shape.inputs {
        let first_tap = channel * stride + MARGIN - shape.reach();
        offsets.extend((0..shape.kernel).map(|tap| first_tap + tap * shape.dilation));
    }
    offsets
}

#[inline(always)]
fn activate<S: Simd>(simd: S, activation: Activation, sum: S::f32s) -> S::f32s {
    match activation {
        Activation::None => sum,
        Activation::Relu => simd.max_f32s(sum, simd.splat_f32s(0.0)),
        Activation::Softsign => simd.div_f32s(sum, simd.add_f32s(simd.splat_f32s(1.0), simd.abs_f32s(sum))),
    }
}

#[cfg(test)]
mod tests {
    use qrsbench_dsp::simd::InstructionSet;

    use super::*;

    fn plain(Layer { shape, weights, biases }: &Layer, input: &Planes, out: usize, frame: usize) -> f32 {
        let mut sum = biases[out];
        for channel in 0..shape.inputs {
            for tap in 0..shape.kernel {
                let value = input.channel(channel).get((frame + tap * shape.dilation).wrapping_sub(shape.reach()));
                sum = weights[(out * shape.inputs + channel) * shape.kernel + tap].mul_add(*value.unwrap_or(&0.0), sum);
            }
        }
        let activated = match shape.activation {
            Activation::None => sum,
            Activation::Relu => sum.max(0.0),
            Activation::Softsign => sum / (1.0 + sum.abs()),
        };
        activated + if shape.residual { input.channel(out)[frame] } else { 0.0 }
    }

    #[test]
    #[cfg_attr(all(windows, target_env = "gnu"), ignore = "MinGW's fmaf, which the plain sum calls, is not exact")]
    fn the_kernel_has_the_plain_bits_on_every_set() {
        let values = |count: usize, seed: usize| {
            (0..count).map(|i| ((i * 37 + seed * 11) % 101) as f32 / 47.0 - 1.0).collect::<Vec<_>>()
        };
        for (outputs, activation, residual, frames) in
            [(8, Activation::Relu, true, 131), (3, Activation::Softsign, false, 64), (4, Activation::None, false, 1)]
        {
            let shape = Shape { inputs: 8, outputs, kernel: 3, dilation: 64, activation, residual };
            let layer = Layer { shape, weights: values(shape.weight_count(), 1), biases: values(outputs, 2) };
            let mut input = Planes::scratch(8, frames);
            (0..8).for_each(|channel| input.channel_mut(channel).copy_from_slice(&values(frames, channel)));
            for set in InstructionSet::available() {
                let output = set.force(|| layer.apply(&input));
                for out in 0..outputs {
                    let expected: Vec<f32> = (0..frames).map(|frame| plain(&layer, &input, out, frame)).collect();
                    assert_eq!(output.channel(out), expected, "{}", set.name);
                }
            }
        }
    }
}
