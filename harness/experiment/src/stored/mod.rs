//! A run's folder: what is kept, and how it is kept safe.
//!
//! `manifest.json` and `jobs.jsonl` hold all that a report needs, and are covered by [`FORMAT_VERSION`]: a field
//! may be added only with a default, and any other change needs a new version and a migration. `store/` is a cache.

mod beats;
mod cache;
mod choice;
mod citation;
mod earlier;
mod encoding;
mod finished;
mod folder;
mod jobs;
mod manifest;
mod merge;
mod outcome;
mod published;
mod study;
mod upgrade;

pub use beats::StoredBeats;
pub(crate) use beats::checksum as beats_checksum;
pub(crate) use cache::{Answer, DetectionCache};
#[doc(hidden)]
pub use choice::JobChoice;
pub use citation::Citation;
pub use finished::{ChosenRow, ChosenSetting, StoredRun};
pub use folder::RunFolder;
pub(crate) use jobs::read_jobs;
pub(crate) use manifest::FORMAT;
pub use manifest::{Description, FORMAT_VERSION, Shard, full_version};
pub use merge::merge_runs;
pub use outcome::{FilterResponse, Outcome, Qt, Scores, Series, Strip, WINDOWS_MS};
pub use published::{Measure, Metric, PublishedFigure, PublishedRow};
pub use study::{
    Choice, ChoiceMethod, DescribedCondition, DescribedDataset, DescribedDetector, DescribedStudy, DetectorKind,
    Exposure, Grid, Met, ReferenceKind, Unit,
};
pub(crate) use upgrade::upgrade;

#[expect(deprecated)]
pub use crate::released::stored::{
    ConditionInfo, DatasetInfo, Details, DetectorDetails, DetectorInfo, FinishedRun, Manifest, Study, merge,
    read_outcomes,
};
