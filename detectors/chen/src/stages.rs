//! From the ECG to the peaks that may be beats.

use qrsbench_api::{Hertz, Millis, Signal, Trace};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{moving_mean, remove_mean};
use qrsbench_dsp::kernel::{argmax_by, map_in_place, update};
use qrsbench_dsp::peaks::{Peak, dominant, keep_taller};

use crate::Params;

pub const SUMMED: &str = "summed";

fn length(samples: usize, duration: Millis, fs: Hertz) -> usize {
    if samples > 0 { samples } else { fs.window(duration) }
}

pub fn high_pass(leads: &[Signal<'_>], p: &Params, trace: &mut Trace) -> Buffer {
    let fs = leads[0].fs;
    // Odd, so that the window has a centre.
    let len = length(p.high_pass_samples, p.high_pass_ms, fs).max(2) | 1;
    trace.filter("high-pass", fs, |impulse| remove_mean(impulse, len));
    let mut sum = remove_mean(leads[0].samples, len);
    for lead in &leads[1..] {
        update(&mut sum, &remove_mean(lead.samples, len), |sum, lead| sum + lead);
    }
    trace.filtered("high-passed", fs, &sum);
    sum
}

pub fn smooth(x: Buffer, fs: Hertz, p: &Params, trace: &mut Trace) -> Buffer {
    let len = length(p.smooth_samples, p.smooth_ms, fs);
    if len == 1 {
        return x;
    }
    trace.filter("smoothing", fs, |impulse| moving_mean(impulse, len));
    let smooth = moving_mean(&x, len);
    trace.filtered("smoothed", fs, &smooth);
    smooth
}

pub fn square_and_sum(mut x: Buffer, fs: Hertz, p: &Params, trace: &mut Trace) -> Buffer {
    map_in_place(&mut x, |x| x * x);
    trace.stage("squared", fs, &x);
    // A mean for the sum: the threshold is relative, and this keeps its size the same at any rate.
    let summed = moving_mean(&x, fs.window(p.window_ms));
    trace.stage(SUMMED, fs, &summed);
    summed
}

pub fn peaks(summed: &[f32], fs: Hertz, p: &Params) -> Vec<Peak> {
    if p.block_samples > 0 {
        let maximum = |(index, block): (usize, &[f32])| {
            argmax_by(block, |x| x).map(|(at, height)| Peak { sample: index * p.block_samples + at, height })
        };
        return summed.chunks(p.block_samples).enumerate().filter_map(maximum).collect();
    }
    let mut peaks = dominant(summed, fs.window(p.peak_radius_ms));
    keep_taller(&mut peaks, fs.samples(p.refractory_ms));
    peaks
}
