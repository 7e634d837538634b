//! The data on which the shared safeguards, decision and reviews were tuned.

use qrsbench_api::{Lineage, Origin, TrainingData};

// Of these three databases, only the records that are set aside for development were used.
const SVDB: [u32; 17] = [804, 807, 820, 823, 829, 842, 848, 851, 857, 860, 866, 869, 875, 878, 884, 887, 893];
const CUDB: [&str; 11] = ["cu02", "cu06", "cu10", "cu12", "cu16", "cu18", "cu22", "cu24", "cu28", "cu30", "cu34"];
const CHALLENGE_2014: [u32; 33] = [
    1028, 1033, 1036, 1069, 1195, 1242, 1284, 1376, 1683, 1742, 1804, 1807, 1821, 1858, 1900, 1906, 1993, 2063, 2132,
    2174, 2203, 2279, 2296, 2370, 2397, 2556, 2602, 2733, 2798, 3266, 41566, 42228, 42511,
];

/// The origin of a tuned detector that is built from this crate's parts. It lists the data that guided those parts.
pub fn tuned_origin(label: &str) -> Origin {
    Origin::new(Lineage::Tuned, label)
        .tuned_on_all("mitdb")
        .tuned_on_all("synthetic")
        .tuned_on_all("nstdb")
        .tuned_on("svdb", &SVDB)
        .tuned_on("cudb", &CUDB)
        .tuned_on("challenge-2014", &CHALLENGE_2014)
        .tuned_on(TrainingData::NOISE, &["drift"])
}
