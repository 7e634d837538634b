//! Comparing marks with reference marks.
//!
//! With the default [`Protocol`], [`Reference::score_beats`] counts as WFDB's `bxb` does. A ratio with nothing to
//! divide by is `None`.

mod beats;
pub mod bootstrap;
pub mod consensus;
mod counts;
mod pairing;
mod protocol;
mod reference;
mod waves;

pub use beats::{BeatClass, BeatScore, Mistakes};
pub use counts::{Counts, Moments};
pub use protocol::{Counted, Matching, Protocol};
pub use reference::Reference;
pub use waves::{PointScore, cse_limit, median_qt};
