//! A run's folder: what is kept, and how it is kept safe.
//!
//! `manifest.json` and `jobs.jsonl` hold all that a report needs, and are covered by [`FORMAT_VERSION`]: a field
//! may be added only with a default, and any other change needs a new version and a migration. `store/` is a cache.

mod beats;
mod cache;
mod choosing;
mod details;
mod earlier;
mod encoding;
mod finished;
mod folder;
mod manifest;
mod merge;
mod outcome;
mod published;

pub use beats::StoredBeats;
pub(crate) use beats::checksum as beats_checksum;
pub(crate) use cache::{Answer, DetectionCache};
pub use choosing::ChosenSetting;
pub use details::{Choice, ChoiceMethod, Details, DetectorDetails, DetectorKind, Exposure, Grid};
pub(crate) use earlier::keep_if_replaced;
pub use finished::{ChosenRow, FinishedRun};
pub use folder::{RunFolder, read_outcomes};
pub(crate) use manifest::FORMAT;
pub use manifest::{ConditionInfo, DatasetInfo, DetectorInfo, FORMAT_VERSION, Manifest, ReferenceKind, Shard, Study};
pub use merge::merge;
pub use outcome::{FilterResponse, Outcome, Qt, Scores, Series, Strip, WINDOWS_MS};
pub use published::{Metric, PublishedFigure, PublishedRow};
