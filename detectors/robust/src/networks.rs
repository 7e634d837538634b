//! The two networks, and the stretches of a lead that each of them is asked about.

use std::ops::Range;
use std::path::Path;

use qrsbench_api::{ParamError, TrainingData};
use qrsbench_dsp::peaks::around;
use qrsbench_network::Network;

use crate::candidate::Candidate;
use crate::frames::{self, FRAME};
use crate::params::Params;
use crate::spans::join_near;

const FIRST_WEIGHTS: &[u8] = include_bytes!("../weights/first.weights");
const SECOND_WEIGHTS: &[u8] = include_bytes!("../weights/second.weights");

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
    /// The second network looks at candidates whose log odds are within this of 0.
    doubt: f32,
}

impl Networks {
    pub fn load(params: &Params, detector: &str) -> Result<Self, ParamError> {
        Ok(Self {
            first: load("weights", params.weights.as_deref(), FIRST_WEIGHTS, detector)?,
            second: load("second_weights", params.second_weights.as_deref(), SECOND_WEIGHTS, detector)?,
            doubt: params.doubt,
        })
    }

    /// What the networks that are in use have learned from.
    pub fn training_data(&self) -> Vec<TrainingData> {
        let mut data = self.first.training_data();
        if self.doubt > 0.0 {
            for other in self.second.training_data() {
                if !data.contains(&other) {
                    data.push(other);
                }
            }
        }
        data
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [self.first.to_bytes(), self.second.to_bytes()].concat()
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

/// The network in the file that the parameter `key` names, or else the one in `embedded`.
fn load(key: &str, path: Option<&Path>, embedded: &[u8], detector: &str) -> Result<Network, ParamError> {
    let network = Network::load(key, path, embedded, detector)?;
    let takes_frames = network.layers.first().is_some_and(|first| first.shape.inputs == FRAME);
    let gives_log_odds = network.layers.last().is_some_and(|last| last.shape.outputs == 1);
    if !(takes_frames && gives_log_odds) {
        return Err(ParamError::new(key, "holds layers that do not fit this detector"));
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
