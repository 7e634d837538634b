//! What the network sees. Training uses the same functions.

use qrsbench_api::Hertz;
use qrsbench_dsp::Buffer;
use qrsbench_dsp::kernel::map_in_place;
use qrsbench_dsp::normalise::unit_height;
use qrsbench_network::Planes;

/// The rate of the samples that the network is given.
pub const RATE: Hertz = Hertz(125.0);
/// Successive samples go to this many channels in turn, and the network answers once for each such frame.
pub const FRAME: usize = 4;
/// The rate of the network's answers.
pub const FRAME_RATE: Hertz = Hertz(RATE.0 / FRAME as f64);
/// No sample grows beyond this many QRS heights, so that an artefact cannot swamp its surroundings.
const MAX_HEIGHT: f32 = 6.0;

/// An ECG at [`RATE`], scaled as the network expects it.
pub fn prepare(ecg: &[f32]) -> Buffer {
    let mut prepared = unit_height(ecg, RATE);
    map_in_place(&mut prepared, |x| x / (1.0 + x.abs() / MAX_HEIGHT));
    prepared
}

/// Deals the samples out to [`FRAME`] channels. Zeros fill the last frame.
pub fn split(prepared: &[f32]) -> Planes {
    let mut planes = Planes::scratch(FRAME, prepared.len().div_ceil(FRAME));
    deal(prepared, &mut planes, 0);
    planes
}

/// The same, to the channels of `planes` from `first_channel` on.
#[doc(hidden)]
pub fn deal(samples: &[f32], planes: &mut Planes, first_channel: usize) {
    let (whole, rest) = samples.as_chunks::<FRAME>();
    for phase in 0..FRAME {
        let channel = planes.channel_mut(first_channel + phase);
        channel.iter_mut().zip(whole).for_each(|(value, frame)| *value = frame[phase]);
        channel[whole.len()..].fill(rest.get(phase).copied().unwrap_or(0.0));
    }
}

/// The middle of a frame, in samples at [`RATE`].
pub fn centre(frame: f32) -> f32 {
    frame * FRAME as f32 + (FRAME - 1) as f32 / 2.0
}
