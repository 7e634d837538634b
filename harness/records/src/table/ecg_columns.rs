//! Which of a table's leads are ECGs.

use qrsbench_api::Hertz;
use qrsbench_api::front::option;

use super::column::Column;
use super::likeness::{MIN_ECG_LIKENESS, ecg_likeness, has_many_levels};
use crate::units::PLAUSIBLE_RATES;

/// The first lead is passed over only if it scores less than this share of the best one's score.
const UNNAMED_SHARE: f64 = 0.4;
/// A lead that the file calls an ECG is passed over only if it shows next to nothing of one.
const NAMED_SHARE: f64 = 0.1;
/// A lead that the file calls something else is taken only if it is plainly an ECG.
const MIN_MISNAMED_LIKENESS: f64 = 0.7;

/// Leads by their index.
pub struct EcgColumns {
    pub default: usize,
    /// What `--lead all` takes.
    pub all: Vec<usize>,
}

struct Candidate {
    index: usize,
    likeness: f64,
}

impl EcgColumns {
    /// Goes by the names where one says ECG, and otherwise by the shapes.
    pub fn among(leads: &[Column], rates: &[Hertz], notes: &mut Vec<String>) -> Self {
        let every: Vec<usize> = (0..leads.len()).collect();
        let named: Vec<usize> = every.iter().copied().filter(|&index| leads[index].heading.says_ecg()).collect();
        let candidate = |index: usize| {
            let (values, fs) = (&leads[index].values, rates[index]);
            let likeness = if PLAUSIBLE_RATES.contains(&fs.0) { ecg_likeness(values, fs) } else { 0.0 };
            Candidate { index, likeness }
        };
        let moving = every.iter().copied().filter(|&index| has_many_levels(leads[index].iter()));
        let candidates: Vec<Candidate> = moving.map(candidate).collect();
        if leads.len() == 1 || candidates.is_empty() {
            let all = if named.is_empty() { every } else { named };
            return Self { default: all[0], all };
        }

        let (with_name, without): (Vec<Candidate>, Vec<Candidate>) =
            candidates.into_iter().partition(|candidate| named.contains(&candidate.index));
        // A flat lead that is called an ECG gives way to another column only if that one shows beats.
        if !named.is_empty() && (!with_name.is_empty() || best(&without) < MIN_MISNAMED_LIKENESS) {
            let default = good_enough(&with_name, NAMED_SHARE).first().copied().unwrap_or(named[0]);
            if default != named[0] {
                notes.push(format!("`{}` shows no ECG, so it is not the default lead", leads[named[0]].heading.name));
            }
            return Self { default, all: named };
        }
        Self::by_shape(leads, without, notes)
    }

    fn by_shape(leads: &[Column], candidates: Vec<Candidate>, notes: &mut Vec<String>) -> Self {
        let (misnamed, mut pool): (Vec<Candidate>, Vec<Candidate>) =
            candidates.into_iter().partition(|candidate| leads[candidate.index].heading.says_other_signal());
        if pool.is_empty() || (best(&pool) < MIN_ECG_LIKENESS && best(&misnamed) >= MIN_MISNAMED_LIKENESS) {
            pool = misnamed;
        }
        let all = good_enough(&pool, UNNAMED_SHARE);
        let reading = if best(&pool) < MIN_ECG_LIKENESS {
            "and none clearly looks like one"
        } else {
            "so the one that looks most like one is the default"
        };
        notes
            .push(format!("no column with a signal is named as an ECG, {reading}; {} chooses another", option("lead")));
        Self { default: all[0], all }
    }
}

fn best(candidates: &[Candidate]) -> f64 {
    candidates.iter().map(|candidate| candidate.likeness).fold(0.0, f64::max)
}

/// Those that score at least `share` of the best one's score, in their order in the file.
fn good_enough(candidates: &[Candidate], share: f64) -> Vec<usize> {
    let best = best(candidates);
    // Differences between scores this low are chance.
    let least = if best < MIN_ECG_LIKENESS / 2.0 { 0.0 } else { share * best };
    candidates.iter().filter(|candidate| candidate.likeness >= least).map(|candidate| candidate.index).collect()
}
