//! Giving records such as `p1/ecg.csv` and `p2/ecg.csv` different noise.
//!
//! Noise is seeded from a record's file name, so that it does not depend on where the data lies. Where two of the
//! user's own records have one name, as many of their folders are added as it takes to tell them apart.

use std::collections::{HashMap, HashSet};

use super::dataset::Dataset;
use super::folder::RecordFile;

pub fn tell_apart(datasets: &mut [Dataset]) {
    // The records of a known database keep their noise, whichever other datasets a config has.
    let is_own = |dataset: &Dataset| dataset.known_as().is_none() && !dataset.config.is_synthetic();
    let listed = datasets.iter().filter(|dataset| is_own(dataset)).flat_map(|dataset| &dataset.listed);
    let mut uses: HashMap<String, usize> = HashMap::new();
    for name in listed.map(names).collect::<HashSet<_>>().into_iter().flatten() {
        *uses.entry(name).or_default() += 1;
    }
    for record in datasets.iter_mut().filter(|dataset| is_own(dataset)).flat_map(|dataset| &mut dataset.records) {
        let names = names(record);
        if uses[&names[0]] > 1 {
            record.noise_name = names.into_iter().find(|name| uses[name] == 1);
        }
    }
}

/// `ecg`, `ecg in p1`, `ecg in p1 in study`, and so on.
fn names(record: &RecordFile) -> Vec<String> {
    let mut names = vec![record.name.rsplit('/').next().unwrap_or_default().to_owned()];
    let path = record.path.canonicalize().unwrap_or(record.path.clone());
    for folder in path.iter().rev().skip(1) {
        names.push(format!("{} in {}", names[names.len() - 1], folder.to_string_lossy().replace('/', "")));
    }
    names
}
