//! The time-stamped annotation lists of EDF+: `+onset[\x15duration]\x14text\x14...\0`.

pub struct List {
    pub onset: f64,
    /// Empty in the list that only gives a data record's start.
    pub texts: Vec<String>,
}

pub fn parse(bytes: &[u8]) -> impl Iterator<Item = List> + '_ {
    bytes.split(|&byte| byte == 0).filter(|list| !list.is_empty()).filter_map(|list| {
        let list = String::from_utf8_lossy(list);
        let mut parts = list.split('\x14');
        let onset = parts.next()?.split('\x15').next()?.parse().ok().filter(|onset: &f64| onset.is_finite())?;
        Some(List { onset, texts: parts.map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned).collect() })
    })
}
