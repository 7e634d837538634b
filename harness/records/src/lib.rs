//! ECG records in and out.
//!
//! [`Source::open`] takes a WFDB record, an EDF file, a table or a file of arrays and lists its leads;
//! [`Source::read`] decodes the chosen ones. [`Marks`] are annotations from any of those.
//!
//! ```
//! use qrsbench_records::{LeadChoice, Source};
//!
//! // The path of a file goes in place of this built-in record.
//! let source = Source::open("synthetic:slow".as_ref(), &Default::default())?;
//! let record = source.read::<f32>(&source.select(&LeadChoice::Default)?)?;
//! let lead = &record.leads[0];
//! println!("{} has {} samples at {} Hz", lead.info.name, lead.samples.len(), lead.info.fs.0);
//!
//! let marks = source.own_marks(&lead.info)?.expect("a synthetic record has marks");
//! assert!(marks.beats().count() > 10);
//! # Ok::<(), qrsbench_records::Error>(())
//! ```

#![warn(missing_docs)]

mod archive;
mod arrays;
pub mod catalogue;
mod content;
mod edf;
mod error;
pub mod fetch;
pub mod files;
mod gzip;
mod lead_choice;
pub mod limits;
mod mark_files;
mod marks;
mod options;
pub mod qt_reference;
mod record;
mod source;
mod spreadsheet;
pub mod synthetic;
mod table;
mod table_files;
pub mod text;
mod units;
mod unread;
mod wav;
pub mod wfdb;

pub use error::{Error, Result};
pub use lead_choice::{LeadChoice, is_ecg_label};
pub use marks::{Mark, Marks};
pub use options::IndexBase;
pub use record::{Lead, LeadInfo, Record, Sample};
pub use source::Source;
