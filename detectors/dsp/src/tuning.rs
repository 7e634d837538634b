//! The data on which the shared safeguards, decision and reviews were tuned.

use qrsbench_api::{Lineage, Origin, TrainingData};

/// The origin of a tuned detector that is built from this crate's parts. It lists the data that guided those parts.
pub fn tuned_origin(label: &str) -> Origin {
    Origin::new(Lineage::Tuned, label)
        .tuned_on_all("mitdb")
        .tuned_on_all("synthetic")
        .tuned_on_all("nstdb")
        .tuned_on_development(&["svdb", "cudb", "challenge-2014"])
        .tuned_on(TrainingData::NOISE, &["drift"])
}
