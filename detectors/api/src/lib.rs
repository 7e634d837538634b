//! What a detector and the harness know of each other.
//!
//! A [`Detector`] turns a [`Signal`] into [`Beat`]s; a [`Delineator`] also marks [`Waves`]. Neither sees file names
//! or reference marks. An [`Algorithm`] adds a name, presets and checked [`Parameters`], which is all that the
//! harness needs to offer it on the command line and in configs.
//!
//! ```
//! use qrsbench_api::{Beat, DetectError, Detector, Hertz, Signal, Trace};
//!
//! /// Calls it a beat whenever the signal rises through 0.5.
//! struct Crossing;
//!
//! impl Detector for Crossing {
//!     fn detect(&self, signal: Signal<'_>, _: &mut Trace) -> Result<Vec<Beat>, DetectError> {
//!         let rises = |&sample: &usize| signal.samples[sample - 1] < 0.5 && signal.samples[sample] >= 0.5;
//!         Ok((1..signal.len()).filter(rises).map(|sample| Beat { sample }).collect())
//!     }
//! }
//!
//! let signal = Signal::new(&[0.0, 0.1, 0.9, 0.2], Hertz(250.0));
//! assert_eq!(Crossing.detect(signal, &mut Trace::off())?, [Beat { sample: 2 }]);
//! # Ok::<(), DetectError>(())
//! ```
#![warn(missing_docs)]

mod assessment;
mod detector;
#[doc(hidden)]
pub mod front;
mod marks;
mod median;
mod origin;
mod params;
mod signal;
mod suggest;
mod trace;
mod units;

pub use assessment::Assessment;
pub use detector::{Algorithm, Delineator, DetectError, Detector, Preset, idle_where};
pub use marks::{Beat, Intervals, Point, TShape, Waves};
#[doc(hidden)]
pub use median::median;
pub use origin::{Lineage, Origin, TrainingData};
#[doc(hidden)]
pub use params::is_key;
pub use params::{ParamError, ParamInfo, ParamValue, Parameters, check_range};
pub use signal::Signal;
pub use suggest::suggestion;
pub use trace::{Filter, Stage, Threshold, Trace};
pub use units::{Hertz, Millis};
