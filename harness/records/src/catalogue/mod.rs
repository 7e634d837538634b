//! The databases that are known by name.

mod databases;
mod folders;
mod patients;

pub use databases::{
    Columns, DATABASES, Database, Extra, PER_LEAD, PHYSIONET_2026_CITATION, PHYSIONET_CITATION, all, find,
};
pub use folders::{folder, of_folder, unwrapped};
pub use patients::origin;
#[doc(hidden)]
pub use patients::{borrowed_patients, expand_subsets, patient_of, patient_of_file};

/// Whether the name in a config picks `record`: its full name, its name without folders, or a folder above it.
pub fn picks(asked: &str, record: &str) -> bool {
    let asked = asked.trim_end_matches('/');
    record == asked
        || record.rsplit('/').next() == Some(asked)
        || record.strip_prefix(asked).is_some_and(|rest| rest.starts_with('/'))
}
