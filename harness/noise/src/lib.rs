//! Noise for stress tests.
//!
//! [`Kind::generate`] makes a [`Noise`] for one lead from a seed alone, and [`Noise::add_to`] adds it at a
//! [`Strength`]. All levels of a sweep therefore meet the same noise, only scaled. For a lead of several days,
//! [`Kind::add_in_place`] does both and needs no second copy of it. A [`Degradation`] adds nothing, but takes away.
//!
//! ```
//! use qrsbench_noise::{Kind, Schedule, SignalSize, Unit};
//! use qrsbench_records::Source;
//!
//! let source = Source::open("synthetic:slow".as_ref(), &Default::default())?;
//! let lead = source.read::<f32>(&[0])?.leads.remove(0);
//! let size = SignalSize::of(&lead, source.own_marks(&lead.info)?.as_ref());
//!
//! let (schedule, seed) = (Schedule::Continuous, 1);
//! let noise = Kind::White.generate(lead.samples.len(), lead.info.fs, lead.info.index, schedule, seed);
//! let mut noisy = Vec::new();
//! noise.add_to(&lead.samples, &size, Unit::SnrDb.of(6.0), schedule, &mut noisy)?;
//! assert_eq!(noisy.len(), lead.samples.len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod degradation;
mod error;
mod in_place;
mod kind;
mod level;
mod noise;
mod released;
mod schedule;
mod seed;
mod tones;

pub use degradation::Degradation;
pub use error::NoiseError;
pub use kind::{Kind, Recording};
pub use level::{SignalSize, Strength, Unit};
pub use noise::Noise;
#[expect(deprecated)]
pub use released::Level;
pub use schedule::Schedule;
pub use seed::{derive_seed, lead_seed};
