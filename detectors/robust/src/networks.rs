//! The networks, and the stretches of a lead that the two which find beats are asked about.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

use qrsbench_api::{ParamError, TrainingData};
use qrsbench_dsp::peaks::around;
use qrsbench_network::Network;

use crate::candidate::Candidate;
use crate::delineation::view;
use crate::frames::{self, FRAME};
use crate::params::Params;
use crate::spans::join_near;

const FIRST_WEIGHTS: &[u8] = include_bytes!("../weights/first.weights");
const SECOND_WEIGHTS: &[u8] = include_bytes!("../weights/second.weights");
const WAVE_WEIGHTS: &[u8] = include_bytes!("../weights/waves.weights");
/// It is large, so it is read only when it is first needed.
static EMBEDDED_WAVES: LazyLock<Network> =
    LazyLock::new(|| Network::from_bytes(WAVE_WEIGHTS).expect("the embedded weights are whole"));

/// Each network sees this many frames either side of those that it is asked about.
/// Further ones change its answer little.
const FIRST_CONTEXT_FRAMES: usize = 10;
const SECOND_CONTEXT_FRAMES: usize = 20;
/// The second network is asked about this many frames either side of a doubtful candidate.
const SECOND_LOOK_FRAMES: usize = 4;
/// Its share in the answer. The two networks err differently, so a blend beats either.
const SECOND_WEIGHT: f32 = 0.7;

#[derive(Debug, Clone)]
pub struct Networks {
    first: Network,
    second: Network,
    /// It is `None` for the embedded one.
    own_waves: Option<Network>,
    /// The second network looks at candidates whose log odds are within this of 0.
    doubt: f32,
}

impl Networks {
    pub fn load(params: &Params, detector: &str) -> Result<Self, ParamError> {
        let load = |key: &str, path: &Option<PathBuf>, embedded: &[u8], ends: [usize; 2]| {
            check_ends(key, Network::load(key, path.as_deref(), embedded, detector)?, ends)
        };
        let load_waves = || load("wave_weights", &params.wave_weights, WAVE_WEIGHTS, [view::INPUTS, view::OUTPUTS]);
        Ok(Self {
            first: load("weights", &params.weights, FIRST_WEIGHTS, [FRAME, 1])?,
            second: load("second_weights", &params.second_weights, SECOND_WEIGHTS, [FRAME, 1])?,
            own_waves: params.wave_weights.is_some().then(load_waves).transpose()?,
            doubt: params.doubt,
        })
    }

    pub fn waves(&self) -> &Network {
        self.own_waves.as_ref().unwrap_or_else(|| &EMBEDDED_WAVES)
    }

    /// What the networks that are in use have learned from.
    pub fn training_data(&self) -> Vec<TrainingData> {
        let mut data = self.first.training_data();
        let second = (self.doubt > 0.0).then_some(&self.second);
        for other in second.into_iter().chain([self.waves()]).flat_map(Network::training_data) {
            match data.iter_mut().find(|known| known.dataset == other.dataset) {
                Some(known) => add_records(known, other),
                None => data.push(other),
            }
        }
        data
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let own_waves = self.own_waves.as_ref().map(Network::to_bytes).unwrap_or_default();
        [self.first.to_bytes(), self.second.to_bytes(), own_waves].concat()
    }

    /// Sets the log odds of a beat in the frames of `spans`, which are in order and do not overlap.
    pub fn judge(&self, prepared: &[f32], spans: &[Range<usize>], log_odds: &mut [f32]) {
        self.glance(prepared, spans, log_odds);
        let mut doubtful = Vec::new();
        for candidate in Candidate::find_all(log_odds).iter().filter(|candidate| candidate.log_odds.abs() < self.doubt)
        {
            doubtful.push(around(candidate.sample as usize / FRAME, SECOND_LOOK_FRAMES, log_odds.len()));
        }
        ask(&self.second, prepared, &doubtful, SECOND_CONTEXT_FRAMES, |span, answers| {
            for (blend, answer) in log_odds[span].iter_mut().zip(answers) {
                *blend += SECOND_WEIGHT * (answer - *blend);
            }
        });
    }

    /// Like [`Networks::judge`], but with the first network alone.
    pub fn glance(&self, prepared: &[f32], spans: &[Range<usize>], log_odds: &mut [f32]) {
        ask(&self.first, prepared, spans, FIRST_CONTEXT_FRAMES, |span, answers| {
            log_odds[span].copy_from_slice(answers);
        });
    }
}

fn add_records(known: &mut TrainingData, other: TrainingData) {
    // An empty list means all records.
    if known.records.is_empty() || other.records.is_empty() {
        return known.records.clear();
    }
    let new: Vec<String> = other.records.into_iter().filter(|record| !known.records.contains(record)).collect();
    known.records.extend(new);
}

/// `network`, if it has these numbers of inputs and outputs.
fn check_ends(key: &str, network: Network, [inputs, outputs]: [usize; 2]) -> Result<Network, ParamError> {
    let takes_inputs = network.layers.first().is_some_and(|first| first.shape.inputs == inputs);
    let gives_outputs = network.layers.last().is_some_and(|last| last.shape.outputs == outputs);
    if !(takes_inputs && gives_outputs) {
        let advice = "a network that was trained with `marks: waves` goes in wave_weights, and no other does";
        return Err(ParamError::new(key, format!("holds layers that do not fit this detector; {advice}")));
    }
    Ok(network)
}

/// Hands `receive` the network's answers for `spans`, and for any short gaps between them.
///
/// The spans go through the network in one pass, end to end, each with `context` frames either side.
fn ask(
    network: &Network,
    prepared: &[f32],
    spans: &[Range<usize>],
    context: usize,
    mut receive: impl FnMut(Range<usize>, &[f32]),
) {
    if spans.is_empty() {
        return;
    }
    let spans = join_near(spans.iter().cloned(), 2 * context);
    let (mut input, mut starts) = (Vec::new(), Vec::new());
    for span in &spans {
        let first_seen = span.start.saturating_sub(context);
        starts.push(input.len() / FRAME + span.start - first_seen);
        input.extend_from_slice(&prepared[first_seen * FRAME..prepared.len().min((span.end + context) * FRAME)]);
    }
    let output = network.forward(frames::split(&input));
    for (span, start) in spans.into_iter().zip(starts) {
        receive(span.clone(), &output.channel(0)[start..start + span.len()]);
    }
}
