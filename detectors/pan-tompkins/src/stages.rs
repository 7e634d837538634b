//! The four stages before the decision.

use qrsbench_api::{Hertz, Signal, Trace};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::design::{sinc_high_pass, sinc_low_pass};
use qrsbench_dsp::filter::{centred, fir, moving_mean, moving_sum, triangle};
use qrsbench_dsp::iir::Butterworth;
use qrsbench_dsp::kernel::{map_in_place, update};

use crate::{BandPass, Derivative, Params};

pub const BAND_PASSED: &str = "band-passed";
pub const INTEGRATED: &str = "integrated";

pub fn band_pass(ecg: Signal<'_>, p: &Params, trace: &mut Trace) -> Buffer {
    let fs = ecg.fs;
    // A sinc filter is shown as designed, with the delay that gives it its linear phase.
    let delay = if p.band_pass == BandPass::Sinc { fs.window(p.sinc_half_ms) as isize } else { 0 };
    trace.filter("low-pass", fs, |impulse| fir(&low_pass(impulse, fs, p), &[(-delay, 1.0)]));
    trace.filter("high-pass", fs, |impulse| fir(&high_pass(impulse, fs, p), &[(-delay, 1.0)]));
    let smooth = low_pass(ecg.samples, fs, p);
    trace.filtered("low-passed", fs, &smooth);
    let filtered = high_pass(&smooth, fs, p);
    trace.filtered(BAND_PASSED, fs, &filtered);
    filtered
}

fn low_pass(x: &[f32], fs: Hertz, p: &Params) -> Buffer {
    let len = fs.window(p.low_pass_ms);
    match p.band_pass {
        BandPass::MovingMeans if p.causal => trailing_mean(&trailing_mean(x, len), len),
        BandPass::MovingMeans => triangle(x, len),
        BandPass::Butterworth => Butterworth::low_pass(p.order, p.high_hz, fs).zero_phase(x),
        BandPass::Sinc => fir(x, &centred(&sinc_low_pass(p.high_hz, fs, fs.window(p.sinc_half_ms)))),
    }
}

fn high_pass(x: &[f32], fs: Hertz, p: &Params) -> Buffer {
    let (len, gain) = (fs.window(p.high_pass_ms), p.high_pass_gain);
    let subtract = |mut mean: Buffer, from: &[f32]| {
        update(&mut mean, from, |mean, sample| sample - gain * mean);
        mean
    };
    match p.band_pass {
        BandPass::MovingMeans if p.causal => {
            subtract(trailing_mean(x, len), &fir(x, &[(-(fs.samples(p.high_pass_delay_ms) as isize), 1.0)]))
        }
        BandPass::MovingMeans => subtract(moving_mean(x, len), x),
        BandPass::Butterworth => Butterworth::high_pass(p.order, p.low_hz, fs).zero_phase(x),
        BandPass::Sinc => fir(x, &centred(&sinc_high_pass(p.low_hz, fs, fs.window(p.sinc_half_ms)))),
    }
}

/// A causal filter starts from rest, as a program that reads sample by sample does.
fn trailing_mean(x: &[f32], len: usize) -> Buffer {
    let mut mean = moving_sum(x, 1 - len as isize, len, 1.0 / len as f32);
    let mut sum = 0.0;
    for (mean, sample) in mean.iter_mut().zip(x).take(len - 1) {
        sum += sample;
        *mean = sum / len as f32;
    }
    mean
}

pub fn differentiate(x: &[f32], fs: Hertz, p: &Params, trace: &mut Trace) -> Buffer {
    let step = fs.window(p.derivative_step_ms) as isize;
    let delay = if p.causal { 2 * step } else { 0 };
    let taps = match p.derivative {
        Derivative::FivePoint => {
            [(2, 0.25), (1, 0.125), (-1, -0.125), (-2, -0.25)].map(|(k, w)| (k * step - delay, w)).to_vec()
        }
        Derivative::FirstDifference => vec![(1, 1.0), (0, -1.0)],
    };
    trace.filter("derivative", fs, |impulse| fir(impulse, &taps));
    let slope = fir(x, &taps);
    trace.stage("derivative", fs, &slope);
    slope
}

pub fn square(mut slope: Buffer, fs: Hertz, trace: &mut Trace) -> Buffer {
    map_in_place(&mut slope, |slope| slope * slope);
    trace.stage("squared", fs, &slope);
    slope
}

pub fn integrate(energy: Buffer, fs: Hertz, p: &Params, trace: &mut Trace) -> Buffer {
    let len = fs.window(p.window_ms);
    let integrated = if p.causal { trailing_mean(&energy, len) } else { moving_mean(&energy, len) };
    trace.stage(INTEGRATED, fs, &integrated);
    integrated
}
