//! The whole qrsbench command line with one more detector, as your own crate would have it.
//!
//! `cargo run --release --example own_detector -- check steepest`

use qrsbench::api::{
    Algorithm, Beat, DetectError, Detector, Millis, ParamError, Parameters, Signal, Trace, parameters,
};
use qrsbench::dsp::decision::TypicalHeight;
use qrsbench::dsp::guard::Safeguards;
use qrsbench::dsp::{filter, kernel, locate, peaks};

parameters! {
    struct Params {
        /// A beat is steeper than this share of the beats around it
        threshold: f32 = 0.5, 0.01 to 1;
        /// Shortest time between beats
        refractory_ms: Millis = Millis(250.0), 100 to 600;
    }
}

struct Steepest(Params);

impl Detector for Steepest {
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        Safeguards::All.run(signal, trace, |ecg, trace| {
            let steepness = kernel::map(&filter::slope(ecg.samples, ecg.fs.window(Millis(8.0))), f32::abs);
            trace.stage("steepness", ecg.fs, &steepness);
            let peaks = peaks::dominant(&steepness, ecg.fs.samples(self.0.refractory_ms));
            let typical = TypicalHeight::of(&peaks, ecg.len(), ecg.fs);
            let steep = peaks.iter().filter(|peak| peak.height > self.0.threshold * typical.at(peak.sample));
            locate::main_peaks(ecg, steep.map(|peak| peak.sample), Millis(60.0))
        })
    }
}

impl Algorithm for Steepest {
    type Params = Params;

    const NAME: &'static str = "steepest";
    const SUMMARY: &'static str = "The steepest slopes";

    fn new(params: Params) -> Result<Self, ParamError> {
        params.check().map(|()| Self(params))
    }
}

fn main() -> std::process::ExitCode {
    qrsbench::main(qrsbench::builtin().with::<Steepest>())
}
