//! Small one-dimensional convolutional networks: a file format for their weights, and a forward pass.
//!
//! The pass needs no libtorch, and gives the same bits on every instruction set: each multiply-add is fused, in
//! software where the processor cannot.

mod file;
mod layer;
mod planes;

pub use file::{Provenance, TrainedOn};
pub use layer::{Activation, Layer, Shape};
pub use planes::Planes;

#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    /// The name of the detector that it is for.
    pub detector: String,
    pub layers: Vec<Layer>,
    pub provenance: Provenance,
}

impl Network {
    pub fn forward(&self, input: Planes) -> Planes {
        self.layers.iter().fold(input, |planes, layer| layer.apply(&planes))
    }

    /// The frames either side that one output depends on.
    pub fn reach(&self) -> usize {
        self.layers.iter().map(|layer| layer.shape.reach()).sum()
    }
}
