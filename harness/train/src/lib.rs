//! Training the networks of `neural` and `robust`.
//!
//! Examples are made on the fly from real and synthetic beats under heavy augmentation, all from one seed. Only the
//! fitting needs libtorch, behind the feature `torch`.
//!
//! ```
//! use std::path::Path;
//!
//! use qrsbench_train::{Corpus, TrainConfig};
//! use rand::SeedableRng;
//!
//! let yaml = b"{detector: robust, datasets: [synthetic], steps: 100, batch: 4}";
//! let config = TrainConfig::parse(Path::new("mine.yaml"), yaml)?;
//! let corpus = Corpus::load(&config, Path::new("data"))?;
//!
//! // `train` fits the network to one such batch in each step.
//! let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(config.seed);
//! let batch = config.task.batch(&corpus, config.batch, &mut rng);
//! assert!(batch.targets.contains(&1.0) && batch.targets.contains(&0.0));
//! # Ok::<(), anyhow::Error>(())
//! ```
#![warn(missing_docs)]

mod base;
mod batch;
mod collage;
mod config;
mod corpus;
mod cutout;
mod disturb;
mod example;
#[cfg(feature = "torch")]
mod fit;
#[cfg(feature = "torch")]
mod gradient;
mod hearts;
mod pulses;
mod random;
mod recorder;
mod screening;
mod strip;
mod task;
mod track;
mod waves;

use std::path::Path;

use anyhow::Result;
pub use batch::Batch;
pub use config::TrainConfig;
pub use corpus::Corpus;
#[cfg(feature = "torch")]
pub use fit::torch_forward;
use qrsbench_network::Network;
pub use task::Task;

/// Trains the network that `config` describes on the databases in `data`. `progress` hears each step and its loss.
#[cfg(feature = "torch")]
pub fn train(config: &TrainConfig, data: &Path, progress: &mut dyn FnMut(usize, f64)) -> Result<Network> {
    let corpus = Corpus::load(config, data)?;
    let provenance = qrsbench_network::Provenance {
        trained_on: corpus.trained_on.clone(),
        config: config.text.clone(),
        tool_version: env!("CARGO_PKG_VERSION").to_owned(),
    };
    Ok(Network {
        detector: config.task.detector().to_owned(),
        layers: fit::fit(config, &corpus, progress)?,
        provenance,
    })
}

/// This build has no libtorch, so this says how to make one that has.
#[cfg(not(feature = "torch"))]
pub fn train(_: &TrainConfig, _: &Path, _: &mut dyn FnMut(usize, f64)) -> Result<Network> {
    anyhow::bail!(
        "this build has no libtorch, which training needs; build with `--features torch` as docs/training.md describes"
    )
}
