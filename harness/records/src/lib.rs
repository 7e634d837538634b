//! ECG records in and out.
//!
//! [`Source::open`] takes a WFDB record, an EDF file or a text table and lists its leads; [`Source::read`] decodes
//! the chosen ones. [`Marks`] are annotations from any of the three.

pub mod catalogue;
mod edf;
mod error;
pub mod fetch;
pub mod files;
mod lead_choice;
pub mod limits;
mod marks;
pub mod qt_reference;
mod record;
mod source;
pub mod synthetic;
pub mod text;
pub mod wfdb;

pub use error::{Error, Result};
pub use lead_choice::LeadChoice;
pub use marks::{Mark, Marks};
pub use record::{Lead, LeadInfo, Record, Sample};
pub use source::Source;
