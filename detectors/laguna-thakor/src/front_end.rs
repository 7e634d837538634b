//! From the ECG to its derivative.

use qrsbench_api::{Signal, Trace};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{moving_mean, slope};
use qrsbench_dsp::iir::Butterworth;

use crate::{FrontEnd, Params};

pub struct Filtered {
    pub ecg: Buffer,
    /// The derivative of `ecg`.
    pub d: Buffer,
}

pub fn filter(ecg: Signal<'_>, p: &Params, trace: &mut Trace) -> Filtered {
    let fs = ecg.fs;
    let smooth = match p.front_end {
        FrontEnd::MovingMean => {
            trace.filter("low-pass", fs, |impulse| moving_mean(impulse, fs.window(p.smooth_ms)));
            moving_mean(ecg.samples, fs.window(p.smooth_ms))
        }
        FrontEnd::Butterworth => {
            let (high_pass, low_pass) =
                (Butterworth::high_pass(2, p.low_hz, fs), Butterworth::low_pass(3, p.high_hz, fs));
            trace.filter("high-pass", fs, |impulse| high_pass.zero_phase(impulse));
            trace.filter("low-pass", fs, |impulse| low_pass.zero_phase(impulse));
            let high_passed = high_pass.zero_phase(ecg.samples);
            trace.filtered("high-passed", fs, &high_passed);
            low_pass.zero_phase(&high_passed)
        }
    };
    trace.filtered("low-passed", fs, &smooth);
    let reach = fs.samples(qrsbench_api::Millis(p.difference_ms.0 / 2.0));
    trace.filter("derivative", fs, |impulse| slope(impulse, reach));
    let d = slope(&smooth, reach);
    trace.stage("derivative", fs, &d);
    Filtered { ecg: smooth, d }
}
