//! The sampling rates that a peer supports.

use std::fmt;

use qrsbench_api::Hertz;

/// A limit comes from the peer's documentation, or from a filter of its own that needs twice its highest frequency.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rates {
    Any,
    Above(f64),
    WholeAbove(f64),
    AtLeast(f64),
    Either(f64, f64),
}

impl Rates {
    pub fn include(self, Hertz(fs): Hertz) -> bool {
        match self {
            Self::Any => true,
            Self::Above(limit) => fs > limit,
            Self::WholeAbove(limit) => fs > limit && fs.fract() == 0.0,
            Self::AtLeast(limit) => fs >= limit,
            Self::Either(first, second) => fs == first || fs == second,
        }
    }
}

impl fmt::Display for Rates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => write!(f, "any"),
            Self::Above(limit) => write!(f, "above {limit} Hz"),
            Self::WholeAbove(limit) => write!(f, "a whole number above {limit} Hz"),
            Self::AtLeast(limit) => write!(f, "{limit} Hz or more"),
            Self::Either(first, second) => write!(f, "{first} or {second} Hz"),
        }
    }
}
