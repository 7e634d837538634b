//! The data that guided the detector's design and settings.

use qrsbench_api::{Lineage, Origin, TrainingData};

pub fn of_default(detector: &str) -> Origin {
    Origin::new(Lineage::Original, detector)
        .tuned_on_all("mitdb")
        .tuned_on_all("nstdb")
        .tuned_on_all("synthetic")
        .tuned_on_development(&["svdb", "cudb", "challenge-2014", "ltstdb-50hz"])
        .tuned_on(TrainingData::NOISE, &["white", "drift", "muscle"])
}
