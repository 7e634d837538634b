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
/// One `*` in the name stands for any text.
pub fn picks(asked: &str, record: &str) -> bool {
    let asked = asked.trim_end_matches('/');
    if let Some((start, end)) = asked.split_once('*') {
        return record.strip_prefix(start).is_some_and(|rest| rest.ends_with(end));
    }
    record == asked
        || record.rsplit('/').next() == Some(asked)
        || record.strip_prefix(asked).is_some_and(|rest| rest.starts_with('/'))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_star_stands_for_any_text() {
        let picked = |asked| ["data/17", "data/71", "ST0007"].map(|record| super::picks(asked, record));
        assert_eq!(
            [picked("*7"), picked("ST*7"), picked("data/7*1")],
            [[true, false, true], [false, false, true], [false, true, false]]
        );
    }
}
