//! Trained networks that the training of `robust` can start from.

use anyhow::{Result, anyhow};
use qrsbench_api::choice;
use qrsbench_network::{Network, Shape};

choice! {
    /// A network that an earlier release embedded. Its file's first line holds its config.
    pub enum Base {
        /// 16 channels.
        Small = "small-base",
        /// 32 channels.
        Large = "large-base",
        /// `small-base`, after it has also learned from svdb, cudb and challenge-2014.
        SecondSmall = "small-base-2",
        /// The same for `large-base`.
        SecondLarge = "large-base-2",
    }
}

impl Base {
    pub fn network(self) -> Result<Network> {
        let bytes: &[u8] = match self {
            Self::Small => include_bytes!("../weights/small-base.weights"),
            Self::Large => include_bytes!("../weights/large-base.weights"),
            Self::SecondSmall => include_bytes!("../weights/small-base-2.weights"),
            Self::SecondLarge => include_bytes!("../weights/large-base-2.weights"),
        };
        Network::from_bytes(bytes).map_err(|problem| anyhow!("the built-in base network {problem}"))
    }
}

/// Whether `shapes` are the layers of `base`, with any others just before the output layer.
pub fn extends(shapes: &[Shape], base: &Network) -> bool {
    let base_shapes: Vec<Shape> = base.layers.iter().map(|layer| layer.shape).collect();
    match (shapes.split_last(), base_shapes.split_last()) {
        (Some((output, hidden)), Some((base_output, base_hidden))) => {
            output == base_output && hidden.starts_with(base_hidden)
        }
        _ => false,
    }
}
