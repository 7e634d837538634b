//! Listing a record's jobs.

use std::ops::Range;

use qrsbench_records::{LeadChoice, LeadInfo, Source};

use super::failure::Failure;
use crate::contender::Contender;
use crate::plan::{CLEAN, PlannedDetector, can_be_missing};

const COMBINED: &str = "all";

/// What a detector is given: one lead, or several to combine.
pub struct Input {
    /// What the `lead` column says.
    pub label: String,
    pub leads: Result<Vec<LeadInfo>, Failure>,
}

#[derive(Debug, Clone, Copy)]
pub struct Job {
    pub input: usize,
    pub condition: usize,
    pub detector: usize,
}

impl Input {
    pub fn is_combined(&self) -> bool {
        self.label == COMBINED
    }

    /// Its leads, or none if they could not be found.
    pub fn known_leads(&self) -> &[LeadInfo] {
        self.leads.as_deref().unwrap_or_default()
    }

    /// A lead that is named twice, as 0 and as MLII for instance, is run once.
    fn is_same_as(&self, other: &Self) -> bool {
        self.known_leads() == other.known_leads() && self.is_combined() == other.is_combined()
    }
}

/// The inputs that any detector takes from a record, and a job for each detector, input and condition.
pub fn list_jobs(
    source: &Result<Source, Failure>,
    leads: &[LeadChoice],
    detectors: &[PlannedDetector],
    conditions: &Range<usize>,
) -> (Vec<Input>, Vec<Job>) {
    let (mut inputs, mut jobs) = (Vec::<Input>::new(), Vec::new());
    for (index, detector) in detectors.iter().enumerate() {
        let combines = detector.contender().is_some_and(Contender::combines_leads);
        let mut own_inputs = Vec::new();
        for choice in detector.config.leads.as_deref().unwrap_or(leads) {
            for input in inputs_for(choice, source, combines) {
                let position = inputs.iter().position(|known| known.is_same_as(&input)).unwrap_or(inputs.len());
                if position == inputs.len() {
                    inputs.push(input);
                }
                if !own_inputs.contains(&position) {
                    own_inputs.push(position);
                }
            }
        }
        // Marks that were made elsewhere have met no noise.
        let end = if detector.contender().is_some() { conditions.end } else { CLEAN + 1 };
        for input in own_inputs {
            jobs.extend((conditions.start..end).map(|condition| Job { input, condition, detector: index }));
        }
    }
    // In this order, a thread makes each noisy signal once.
    jobs.sort_by_key(|job| (job.input, job.condition, job.detector));
    (inputs, jobs)
}

pub fn inputs_for(choice: &LeadChoice, source: &Result<Source, Failure>, combines: bool) -> Vec<Input> {
    let failed = |failure: Failure| {
        let label = match choice {
            LeadChoice::Default => "0".to_owned(),
            _ => choice.to_string(),
        };
        vec![Input { label, leads: Err(failure) }]
    };
    let source = match source {
        Ok(source) => source,
        Err(failure) => return failed(failure.clone()),
    };
    let leads: Vec<LeadInfo> = match source.select(choice) {
        Ok(indices) => indices.into_iter().map(|index| source.leads()[index].clone()).collect(),
        // The plan has already said that this lead is left out.
        Err(_) if can_be_missing(choice) => return Vec::new(),
        Err(error) => return failed(error.into()),
    };
    match choice {
        LeadChoice::All if combines => {
            vec![Input { label: COMBINED.to_owned(), leads: Ok(LeadInfo::combinable(&leads)) }]
        }
        LeadChoice::Name(name) => vec![Input { label: name.clone(), leads: Ok(leads) }],
        _ => leads.into_iter().map(|lead| Input { label: lead.index.to_string(), leads: Ok(vec![lead]) }).collect(),
    }
}
