//! What the short words and the flags mean. A table or a figure explains those that it uses, so that it can stand alone.

use crate::content::Table;

const TERMS: [(&str, &str); 10] = [
    ("Se", "Se: sensitivity."),
    ("+P", "+P: positive predictivity."),
    ("TP", "TP: beats found."),
    ("FP", "FP: false beats."),
    ("FN", "FN: missed beats."),
    ("SD", "SD: standard deviation."),
    ("RMS", "RMS: root mean square."),
    ("CSE", "CSE: Common Standards for Quantitative Electrocardiography."),
    ("SNR", "SNR: signal-to-noise ratio."),
    ("SPEC", "SPEC: the detector's name in configs and CSV files."),
];

const FLAGS: [(char, &str); 3] = [
    ('†', "† Trained on some of these patients."),
    ('‡', "‡ Tuned on some of these patients."),
    ('§', "§ Best setting of its grid, chosen on these patients."),
];

pub fn is_flag(sign: char) -> bool {
    FLAGS.iter().any(|&(flag, _)| flag == sign)
}

/// The meaning of each short word in `headings`.
pub fn terms<'a>(headings: impl IntoIterator<Item = &'a str>) -> Vec<&'static str> {
    let words: Vec<&str> = headings.into_iter().flat_map(|heading| heading.split([' ', ','])).collect();
    TERMS.iter().filter(|(term, _)| words.contains(term)).map(|&(_, meaning)| meaning).collect()
}

/// The meaning of each flag in `texts`.
pub fn flags<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<&'static str> {
    let signs: String = texts.into_iter().flat_map(str::chars).filter(|c| !c.is_ascii()).collect();
    FLAGS.iter().filter(|(flag, _)| signs.contains(*flag)).map(|&(_, meaning)| meaning).collect()
}

/// The line under a table. It is empty if nothing needs explaining.
pub fn key(table: &Table) -> String {
    let headings = table.columns.iter().map(|column| column.heading.as_str());
    let cells = table.rows.iter().flatten().map(|cell| cell.text.as_str());
    [terms(headings.clone()), flags(headings.chain(cells).chain([table.caption.as_str()]))].concat().join(" ")
}
