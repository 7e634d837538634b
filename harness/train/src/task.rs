//! The networks that can be trained.

use qrsbench_api::choice;
use qrsbench_network::{Activation, Shape};
use qrsbench_neural::predictor;
use qrsbench_robust::{frames, wave_view};

choice! {
    /// What a network is asked to learn.
    pub enum Task {
        /// Predict the next background sample.
        Neural = "neural",
        /// Tell each frame's odds of holding a beat.
        Robust = "robust",
    }
}

choice! {
    /// What one of `robust`'s networks finds.
    pub enum Marks {
        /// Where the beats are.
        Beats = "beats",
        /// Where P, QRS and T begin and end.
        Waves = "waves",
    }
}

impl Task {
    /// The name of the detector that the network is for.
    pub fn detector(self) -> &'static str {
        match self {
            Self::Neural => "neural",
            Self::Robust => "robust",
        }
    }

    pub(crate) fn default_channels(self) -> usize {
        match self {
            Self::Neural => 8,
            Self::Robust => 16,
        }
    }

    pub(crate) fn layers(self, channels: usize, dilations: &[usize]) -> Vec<Shape> {
        let mut layers = match self {
            Self::Neural => vec![plain(predictor::LAGS.len(), channels, 1, Activation::Softsign)],
            Self::Robust => hidden_layers(frames::FRAME, channels, dilations),
        };
        layers.push(plain(channels, 1, 1, Activation::None));
        layers
    }
}

pub fn wave_marker(channels: usize, dilations: &[usize]) -> Vec<Shape> {
    let mut layers = hidden_layers(wave_view::INPUTS, channels, dilations);
    layers.push(plain(channels, wave_view::OUTPUTS, 1, Activation::None));
    layers
}

/// Two layers that describe the shape around each frame, then residual ones that look ever further from it.
fn hidden_layers(inputs: usize, channels: usize, dilations: &[usize]) -> Vec<Shape> {
    let mut layers =
        vec![plain(inputs, 2 * channels, 5, Activation::Relu), plain(2 * channels, channels, 1, Activation::Relu)];
    for &dilation in dilations {
        layers.push(Shape { dilation, residual: true, ..plain(channels, channels, 3, Activation::Relu) });
    }
    layers
}

fn plain(inputs: usize, outputs: usize, kernel: usize, activation: Activation) -> Shape {
    Shape { inputs, outputs, kernel, dilation: 1, activation, residual: false }
}
