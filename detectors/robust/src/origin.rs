//! The data that guided the detector's design and settings.

use qrsbench_api::{Lineage, Origin, TrainingData};

use crate::networks::Networks;
use crate::params::Params;

/// Of these databases, the records that the networks learned from guided the settings too.
const TRAINED_AND_TUNED: [&str; 3] = ["svdb", "cudb", "challenge-2014"];
/// The records of `ltstdb-50hz` that `configs/held-out.yaml` leaves for development.
const LTSTDB_RECORDS: [&str; 31] = [
    "s20031", "s20051", "s20071", "s20081", "s20111", "s20121", "s20141", "s20171", "s20191", "s20201", "s20221",
    "s20241", "s20261", "s20281", "s20291", "s20301", "s20331", "s20341", "s20351", "s20371", "s20391", "s20431",
    "s20451", "s20491", "s20501", "s20531", "s20551", "s20571", "s20591", "s20621", "s30701",
];

pub fn of_default(detector: &str) -> Origin {
    let mut origin = Origin::new(Lineage::Original, detector)
        .tuned_on_all("mitdb")
        .tuned_on_all("nstdb")
        .tuned_on_all("synthetic")
        .tuned_on("ltstdb-50hz", &LTSTDB_RECORDS)
        .tuned_on(TrainingData::NOISE, &["white", "drift", "muscle"]);
    let trained_on = Networks::load(&Params::default(), detector).map(|networks| networks.training_data());
    for data in trained_on.unwrap_or_default() {
        if TRAINED_AND_TUNED.contains(&data.dataset.as_str()) {
            origin = origin.tuned_on(&data.dataset, &data.records);
        }
    }
    origin
}
