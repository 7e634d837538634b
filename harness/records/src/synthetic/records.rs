//! The built-in `synthetic` dataset.

use qrsbench_api::{Hertz, suggestion};

use super::hearts::Heart;
use super::morphology::{Morphology, Qrs};
use super::recipe::{Generated, Recipe};
use super::rhythm::Rhythm;
use crate::{Lead, LeadInfo, Marks, Record, Sample};

/// `synthetic:ectopic` names one of these records wherever a path can stand.
pub const PREFIX: &str = "synthetic:";

fn recipes() -> Vec<(&'static str, Recipe)> {
    let usual = |seed| Recipe { seconds: 120.0, seed, ..Recipe::default() };
    let normal = Morphology::NORMAL;
    let wide = Qrs { width_ms: 145.0, peak_at: 0.5, q_mv: 0.0, r_mv: 0.9, s_mv: -0.2 };
    vec![
        ("normal", usual(1)),
        ("slow", Recipe { bpm: 42.0, fs: Hertz(128.0), ..usual(2) }),
        ("fast", Recipe { bpm: 165.0, fs: Hertz(500.0), ..usual(3) }),
        ("varied-rate", Recipe { rhythm: Rhythm::Varied, fs: Hertz(250.0), ..usual(4) }),
        ("ectopic", Recipe { rhythm: Rhythm::Ectopic(0.15), ..usual(5) }),
        ("bigeminy", Recipe { rhythm: Rhythm::Bigeminy, fs: Hertz(250.0), ..usual(6) }),
        ("ventricular-runs", Recipe { rhythm: Rhythm::VentricularRuns(170.0), ..usual(7) }),
        ("irregular", Recipe { rhythm: Rhythm::Irregular, bpm: 90.0, ..usual(8) }),
        ("tall-t", Recipe { normal: Morphology { t_mv: 1.4, ..normal }, ..usual(9) }),
        ("wide-qrs", Recipe { normal: Morphology { qrs: wide, t_mv: -0.3, qtc_ms: 460.0, ..normal }, ..usual(10) }),
        ("inverted", Recipe { normal: normal.scaled(-1.0), fs: Hertz(1000.0), ..usual(11) }),
        ("low-amplitude", Recipe { normal: normal.scaled(0.12), ..usual(12) }),
    ]
}

/// The records of the `synthetic` dataset. `mouse` is not among them, as it needs another time scale than they do.
pub fn record_names() -> Vec<String> {
    all_names().filter(|&name| name != Heart::Mouse.name()).map(str::to_owned).collect()
}

fn all_names() -> impl Iterator<Item = &'static str> {
    recipes().into_iter().map(|(name, _)| name).chain(Heart::ALL.iter().map(|heart| heart.name()))
}

/// A chest lead of the same beats: a small r, a deep main deflection and a biphasic T.
fn chest_lead(first: &Recipe) -> Recipe {
    let qrs = Qrs { q_mv: 0.25, r_mv: -0.8, s_mv: 0.0, ..first.normal.qrs };
    let normal = Morphology { qrs, p_mv: 0.07, t_mv: 0.2, late_t_mv: -0.1, ..first.normal };
    Recipe { normal, ventricular: first.ventricular.scaled(-0.8), ..first.clone() }
}

#[derive(Debug, thiserror::Error)]
#[error("no such synthetic record; {hint}")]
pub(crate) struct UnknownRecord {
    hint: String,
}

/// Lets it stand as the problem of a file's [`Error`](crate::Error).
impl From<UnknownRecord> for String {
    fn from(error: UnknownRecord) -> Self {
        error.to_string()
    }
}

pub(crate) struct SyntheticRecord {
    pub fs: Hertz,
    pub leads: Vec<Generated>,
}

impl SyntheticRecord {
    pub fn named(name: &str) -> Result<Self, UnknownRecord> {
        if let Some(heart) = Heart::ALL.iter().find(|heart| heart.name() == name) {
            return Ok(Self::of(&heart.recipe(), |recipe| heart.generate_from(recipe)));
        }
        match recipes().iter().find(|(known, _)| *known == name) {
            Some((_, recipe)) => Ok(Self::of(recipe, Recipe::generate)),
            None => Err(UnknownRecord { hint: suggestion(name, all_names()) }),
        }
    }

    fn of(first: &Recipe, generate: impl Fn(&Recipe) -> Generated) -> Self {
        Self { fs: first.fs, leads: vec![generate(first), generate(&chest_lead(first))] }
    }

    pub fn leads(&self) -> Vec<LeadInfo> {
        let info = |(index, name): (usize, &str)| LeadInfo {
            index,
            name: name.to_owned(),
            unit: "mV".to_owned(),
            fs: self.fs,
        };
        ["II", "V1"].into_iter().take(self.leads.len()).enumerate().map(info).collect()
    }

    pub fn read<T: Sample>(&self, leads: Vec<LeadInfo>) -> Record<T> {
        let samples =
            |index: usize| self.leads[index].samples.iter().map(|&sample| T::from_f64(sample.into())).collect();
        let leads = leads.into_iter().map(|info| Lead { samples: samples(info.index), info }).collect();
        Record { leads, files: Vec::new(), warnings: Vec::new() }
    }

    pub fn marks(&self, lead: usize) -> Marks {
        self.leads[lead].marks.clone()
    }
}
