//! A detector that is a function in the host's process, such as one in a notebook.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Instant, SystemTime};

use qrsbench_api::Signal;

use super::answer::Reply;
use super::error::DetectorError;
use super::protocol;
use crate::detections::Detections;
use crate::host::Function;
use crate::spec::Spec;

/// A state that no other run has. A function can depend on anything in its process, so no stored answer is safe.
pub fn unique_state() -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    format!("{:?} {} {}", SystemTime::now(), std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

pub fn run(function: &dyn Function, leads: &[Signal<'_>], spec: &Spec) -> Result<Detections, DetectorError> {
    let request = protocol::request(leads, spec, function.combines_leads());
    let started = Instant::now();
    let line = function.reply(request);
    let round_trip = started.elapsed().as_secs_f64();
    let reply: Reply = serde_json::from_str(&line).map_err(|error| DetectorError::Reported(error.to_string()))?;
    reply.into_result(round_trip)
}
