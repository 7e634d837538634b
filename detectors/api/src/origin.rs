//! Where a preset comes from, so that a report can tell a published algorithm from a tuned one.

/// Data that a trained detector has learned from, so that reports can flag results on it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TrainingData {
    /// The dataset's name in the catalogue or in the config.
    pub dataset: String,
    /// Empty for all of them.
    pub records: Vec<String>,
}

impl TrainingData {
    /// The dataset that stands for generated noise. Its records are the kinds, such as `white` and `drift`.
    pub const NOISE: &'static str = "noise";
    /// The name that stands for a database's records on which qrsbench's own detectors may be developed.
    pub const DEVELOPMENT: &'static str = "development";
}

/// How closely a preset follows a publication.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lineage {
    /// The algorithm as its source describes it.
    Published,
    /// A published algorithm, changed and tuned to score better.
    Tuned,
    /// A design with no publication behind it.
    Original,
}

/// What a report says about one preset of an [`Algorithm`](crate::Algorithm).
///
/// ```
/// use qrsbench_api::{Lineage, Origin};
///
/// let origin = Origin::new(Lineage::Tuned, "Mine, tuned").tuned_on("mitdb", &["100", "101"]);
/// assert_eq!(origin.tuning[0].records, ["100", "101"]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Origin {
    /// How closely it follows its source.
    pub lineage: Lineage,
    /// Its name in reports, such as "Chen 2003".
    pub label: String,
    /// The source to cite. It is empty if there is none.
    pub citation: String,
    /// A sentence that a reader needs beside its scores. It is empty if there is none.
    pub caveat: String,
    /// The data that guided its settings or its design.
    pub tuning: Vec<TrainingData>,
}

impl Origin {
    /// An origin with no citation, no caveat and no tuning.
    pub fn new(lineage: Lineage, label: &str) -> Self {
        Self { lineage, label: label.to_owned(), citation: String::new(), caveat: String::new(), tuning: Vec::new() }
    }

    /// Sets the source to cite.
    pub fn citing(self, citation: &str) -> Self {
        Self { citation: citation.to_owned(), ..self }
    }

    /// Sets the sentence that reports print beside its scores.
    pub fn with_caveat(self, caveat: &str) -> Self {
        Self { caveat: caveat.to_owned(), ..self }
    }

    /// Adds a dataset that it was tuned on. An empty list of `records` means all of them.
    ///
    /// Generated noise is the dataset [`TrainingData::NOISE`].
    pub fn tuned_on<S: ToString>(mut self, dataset: &str, records: &[S]) -> Self {
        let records = records.iter().map(ToString::to_string).collect();
        self.tuning.push(TrainingData { dataset: dataset.to_owned(), records });
        self
    }

    /// Adds the [`TrainingData::DEVELOPMENT`] records of each of `databases`.
    #[doc(hidden)]
    pub fn tuned_on_development(self, databases: &[&str]) -> Self {
        databases.iter().fold(self, |origin, database| origin.tuned_on(database, &[TrainingData::DEVELOPMENT]))
    }

    /// Adds a dataset on all of whose records it was tuned.
    pub fn tuned_on_all(self, dataset: &str) -> Self {
        self.tuned_on::<&str>(dataset, &[])
    }
}
