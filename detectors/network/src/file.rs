//! The weights file: one line of JSON, then each layer's weights and biases as little-endian `f32`.

use std::path::Path;

use qrsbench_api::{ParamError, TrainingData};
use serde::{Deserialize, Serialize};

use crate::{Layer, Network, Shape};

const FORMAT: &str = "qrsbench-weights";
const FORMAT_VERSION: u32 = 1;
const MOST_BYTES: u64 = 64 << 20;

/// How a network was made.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    pub trained_on: Vec<TrainedOn>,
    /// The training config, as it was written.
    pub config: String,
    pub tool_version: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TrainedOn {
    pub dataset: String,
    pub records: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    format_version: u32,
    detector: String,
    layers: Vec<Shape>,
    provenance: Provenance,
}

impl Network {
    /// The network in the file that the parameter `key` names, or else the one in `embedded`.
    pub fn load(key: &str, path: Option<&Path>, embedded: &[u8], detector: &str) -> Result<Self, ParamError> {
        let read = |path: &Path| match std::fs::metadata(path) {
            Ok(file) if file.is_file() && file.len() <= MOST_BYTES => {
                std::fs::read(path).map_err(|error| format!("cannot be read: {error}"))
            }
            Ok(_) => Err("is not a weights file".to_owned()),
            Err(error) => Err(format!("cannot be read: {error}")),
        };
        let network = path.map_or_else(|| Self::from_bytes(embedded), |path| Self::from_bytes(&read(path)?));
        let checked = network.and_then(|network| match network.detector == detector {
            true => Ok(network),
            false => Err(format!("holds weights for `{}`, not `{detector}`", network.detector)),
        });
        let file = path.unwrap_or(Path::new("the embedded file")).display();
        checked.map_err(|problem| {
            ParamError::new(key, format!("names {file}, which {problem}; `qrsbench train` makes such files"))
        })
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let (header, numbers) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        let header: serde_json::Value = serde_json::from_slice(header).unwrap_or_default();
        if header["format"] != FORMAT {
            return Err("is not a weights file".to_owned());
        }
        if header["format_version"].as_u64().is_none_or(|version| version > FORMAT_VERSION.into()) {
            return Err("is from a later version of qrsbench".to_owned());
        }
        let damaged = || "is damaged or cut short".to_owned();
        let Header { detector, layers, provenance, .. } = serde_json::from_value(header).map_err(|_| damaged())?;
        let connects =
            layers.iter().all(Shape::is_valid) && layers.windows(2).all(|pair| pair[0].outputs == pair[1].inputs);
        let count = || layers.iter().map(|shape| shape.weight_count() + shape.outputs).sum::<usize>();
        let mut values = numbers.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
        if layers.is_empty() || !connects || numbers.len() != 4 * count() || !values.clone().all(f32::is_finite) {
            return Err(damaged());
        }
        let mut take = |count: usize| values.by_ref().take(count).collect();
        let layers = layers.into_iter().map(|shape| Layer {
            shape,
            weights: take(shape.weight_count()),
            biases: take(shape.outputs),
        });
        Ok(Self { detector, layers: layers.collect(), provenance })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let header = Header {
            format: FORMAT.to_owned(),
            format_version: FORMAT_VERSION,
            detector: self.detector.clone(),
            layers: self.layers.iter().map(|layer| layer.shape).collect(),
            provenance: self.provenance.clone(),
        };
        let mut bytes = serde_json::to_vec(&header).unwrap_or_default();
        bytes.push(b'\n');
        let values = self.layers.iter().flat_map(|layer| layer.weights.iter().chain(&layer.biases));
        bytes.extend(values.flat_map(|value| value.to_le_bytes()));
        bytes
    }

    pub fn training_data(&self) -> Vec<TrainingData> {
        let data = |data: &TrainedOn| TrainingData { dataset: data.dataset.clone(), records: data.records.clone() };
        self.provenance.trained_on.iter().map(data).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Activation;

    #[test]
    fn weights_round_trip_and_any_shorter_file_is_refused() {
        let shape =
            Shape { inputs: 1, outputs: 2, kernel: 3, dilation: 1, activation: Activation::Relu, residual: false };
        let layer = Layer { shape, weights: vec![0.1, -2.0, 3.0, 4.0, 5.0, 6.0], biases: vec![7.0, 8.0] };
        let network = Network { detector: "robust".into(), layers: vec![layer], provenance: Provenance::default() };
        let bytes = network.to_bytes();
        assert_eq!(Network::from_bytes(&bytes), Ok(network));
        assert!((0..bytes.len()).all(|len| Network::from_bytes(&bytes[..len]).is_err()));
        assert!(
            Network::load("weights", None, &bytes, "neural")
                .unwrap_err()
                .problem
                .contains("for `robust`, not `neural`")
        );
    }
}
