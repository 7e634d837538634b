//! Arguments that several commands take.

mod data;
mod detector;
mod record;
mod species;
mod values;

pub use data::{DataArgs, MirrorArgs};
pub use detector::{OwnDetectorArgs, SPEC_HELP};
pub use record::RecordArgs;
pub use species::SpeciesArgs;
pub use values::{number, value};
