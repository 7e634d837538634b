//! Printed figures that a run is compared with.

use qrsbench_api::Point;
use serde::{Deserialize, Serialize};

/// A row of a printed table, and the jobs that it corresponds to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PublishedRow {
    /// The title of the printed table.
    pub table: String,
    /// The dataset's label.
    pub dataset: String,
    /// `None` for all records together.
    pub record: Option<String>,
    /// The detector's SPEC.
    pub detector: String,
    /// The protocol's name.
    pub protocol: String,
    /// The noise's label, or `none`.
    pub noise: String,
    /// The noise's level.
    pub level: Option<f64>,
    /// The figures of the row.
    pub figures: Vec<PublishedFigure>,
}

/// One printed number.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PublishedFigure {
    /// A [`Metric`] of beats, or `point.metric` of a wave point.
    pub metric: String,
    /// The number.
    pub value: f64,
    /// As printed.
    pub decimals: usize,
}

/// What a printed number measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Metric {
    /// The number of reference marks.
    Total,
    /// The marks that were found.
    Tp,
    /// The false detections.
    Fp,
    /// The marks that were missed.
    Fn,
    /// Gross sensitivity.
    Se,
    /// Gross positive predictivity.
    Ppv,
    /// Gross F1.
    F1,
    /// False and missed beats for each hundred reference beats.
    ErrorRate,
    /// Sensitivity, averaged over records.
    MeanSe,
    /// Positive predictivity, averaged over records.
    MeanPpv,
    /// Found out of every ten.
    Per10,
    /// The mean timing error.
    BiasMs,
    /// The standard deviation of the timing error.
    SdMs,
    /// The detector's mean time for one job.
    Seconds,
}

impl Metric {
    /// The column of each metric, in their order.
    pub const NAMES: [&str; 14] = [
        "total",
        "tp",
        "fp",
        "fn",
        "se",
        "ppv",
        "f1",
        "error_rate",
        "mean_se",
        "mean_ppv",
        "per_10",
        "bias_ms",
        "sd_ms",
        "seconds",
    ];

    /// Reads a column such as `se` or `t_off.sd_ms`.
    pub fn parse(column: &str) -> Option<(Option<Point>, Self)> {
        use Metric::*;
        let (point, name) = match column.split_once('.') {
            Some((point, name)) => (Some(Point::from_name(point)?), name),
            None => (None, column),
        };
        let all = [Total, Tp, Fp, Fn, Se, Ppv, F1, ErrorRate, MeanSe, MeanPpv, Per10, BiasMs, SdMs, Seconds];
        Some((point, all[Self::NAMES.iter().position(|&known| known == name)?]))
    }

    /// Whether it is a whole number of marks.
    pub fn is_count(self) -> bool {
        matches!(self, Self::Total | Self::Tp | Self::Fp | Self::Fn)
    }
}

/// What a column of printed figures measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub struct Measure {
    pub point: Option<Point>,
    pub metric: Metric,
    /// Whether the metric is taken for each record, and then averaged.
    pub is_mean: bool,
}

impl Measure {
    /// Any metric may have `mean_` before it.
    pub fn parse(column: &str) -> Option<Self> {
        let plain = Metric::parse(column);
        let (point, metric) = plain.or_else(|| Metric::parse(&column.replacen("mean_", "", 1)))?;
        Some(Self { point, metric, is_mean: plain.is_none() })
    }
}
