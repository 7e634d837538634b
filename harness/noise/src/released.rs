//! What version 0.1.0 offered and the working code no longer uses.
#![allow(deprecated, missing_docs)]

use crate::{Strength, Unit};

#[deprecated = "use `Strength`"]
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Level {
    SnrDb(f64),
    Millivolts(f64),
    Relative(f64),
}

impl Level {
    pub fn value(self) -> f64 {
        Strength::from(self).value
    }

    pub fn unit(self) -> &'static str {
        Strength::from(self).unit.key()
    }
}

impl From<Level> for Strength {
    fn from(level: Level) -> Self {
        match level {
            Level::SnrDb(value) => Unit::SnrDb.of(value),
            Level::Millivolts(value) => Unit::Millivolts.of(value),
            Level::Relative(value) => Unit::Relative.of(value),
        }
    }
}
