//! Comparing marks with reference marks.
//!
//! With the default [`Protocol`], [`Reference::score_beats`] counts as WFDB's `bxb` does. A ratio whose denominator is
//! zero is `None`.
//!
//! ```
//! use qrsbench_api::Hertz;
//! use qrsbench_records::Marks;
//! use qrsbench_score::{Counts, Protocol, Reference};
//!
//! let reference = Reference::complete(Marks::of_beats([100, 400, 700]), Hertz(360.0));
//! let (score, mistakes) = reference.score_beats(&[102, 250, 699], &Protocol::default());
//! assert_eq!(score.counts, Counts { tp: 2, fp: 1, fn_: 1 });
//! assert_eq!((mistakes.false_beats, mistakes.missed_beats), (vec![250], vec![400]));
//! ```
#![warn(missing_docs)]

mod beats;
pub mod bootstrap;
#[doc(hidden)]
pub mod causes;
#[doc(hidden)]
pub mod choosing;
pub mod consensus;
mod counts;
mod interval;
mod pairing;
mod precision;
mod protocol;
#[doc(hidden)]
pub mod rank;
mod reference;
mod rhythm;
mod stretches;
pub mod verdict;
mod waves;

pub use beats::{BeatClass, BeatScore, Comparison, Mistakes};
pub use counts::{Counts, Moments};
pub use interval::{Interval, Intervals, MIN_PATIENTS};
pub use precision::Precision;
pub use protocol::{Counted, Matching, Protocol, WaveLead};
pub use reference::Reference;
pub use rhythm::RhythmError;
pub use stretches::{Stretch, UnmarkedEnds};
pub use waves::{PointScore, WaveInterval, WaveScores, cse_limit, median_qt};
