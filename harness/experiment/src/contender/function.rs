//! A detector that is a function in the host's process, such as one in a notebook.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Instant, SystemTime};

use super::answer::{Reply, Returned};
use super::error::DetectorError;
use super::foreign::{Call, Foreign};
use super::protocol;
use crate::host::Function;
use crate::spec::Spec;

pub struct HostFunction(pub Arc<dyn Function>);

impl Foreign for HostFunction {
    fn call(&self, call: Call<'_>) -> Result<Returned, DetectorError> {
        let request = protocol::request(call, self.combines_leads());
        let started = Instant::now();
        let line = self.0.reply(request);
        let round_trip = started.elapsed().as_secs_f64();
        let reply: Reply = serde_json::from_str(&line).map_err(|error| DetectorError::Reported(error.to_string()))?;
        reply.into_result(round_trip)
    }

    /// No other run has it. A function can depend on anything in its process, so no stored answer is safe.
    fn fingerprint(&self, _: &Spec) -> anyhow::Result<String> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Ok(format!("{:?} {} {}", SystemTime::now(), std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)))
    }

    fn combines_leads(&self) -> bool {
        self.0.combines_leads()
    }
}
