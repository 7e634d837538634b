//! Outcomes summed into groups, which is all that summaries and sections look at.

mod all;
mod group;
mod overview;

pub use all::{CLEAN, JobStrip, Key, Results};
pub use group::{Extremes, Footing, Group, RecordStretch, Tally};
pub use overview::{Overview, Row as OverviewRow, Standing};
