use qrsbench_api::Point;
use serde::{Deserialize, Serialize};

/// A row of a printed table, and the jobs that it corresponds to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PublishedRow {
    pub table: String,
    pub dataset: String,
    /// `None` for all records together.
    pub record: Option<String>,
    pub detector: String,
    pub protocol: String,
    pub noise: String,
    pub level: Option<f64>,
    pub figures: Vec<PublishedFigure>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PublishedFigure {
    /// A [`Metric`] of beats, or `point.metric` of a wave point.
    pub metric: String,
    pub value: f64,
    /// As printed.
    pub decimals: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Metric {
    /// The number of reference marks.
    Total,
    Tp,
    Fp,
    Fn,
    Se,
    Ppv,
    F1,
    ErrorRate,
    MeanSe,
    MeanPpv,
    /// Found out of every ten.
    Per10,
    BiasMs,
    SdMs,
    /// The detector's mean time for one job.
    Seconds,
}

impl Metric {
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

    pub fn parse(column: &str) -> Option<(Option<Point>, Self)> {
        use Metric::*;
        let (point, name) = match column.split_once('.') {
            Some((point, name)) => (Some(Point::from_name(point)?), name),
            None => (None, column),
        };
        let all = [Total, Tp, Fp, Fn, Se, Ppv, F1, ErrorRate, MeanSe, MeanPpv, Per10, BiasMs, SdMs, Seconds];
        Some((point, all[Self::NAMES.iter().position(|&known| known == name)?]))
    }

    pub fn is_count(self) -> bool {
        matches!(self, Self::Total | Self::Tp | Self::Fp | Self::Fn)
    }
}
