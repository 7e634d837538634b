//! PhysioNet's WFDB format: headers, signal files and annotation files.

mod annotations;
mod channel;
mod flac;
mod formats;
mod header;
mod record;
mod signal_file;
mod write;

pub use annotations::{Annotation, AnnotationFile};
pub use formats::Format;
pub use header::{Header, Segment, SignalSpec};
pub(crate) use record::WfdbRecord;
pub use write::{write_record, write_record_at_gain};
