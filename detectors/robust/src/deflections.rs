//! The deflections of a lead, found without the networks.

use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::remove_mean;
use qrsbench_dsp::kernel::map;
use qrsbench_dsp::peaks::{Peak, dominant};

/// Subtracting the mean of about 140 ms leaves the QRS, and little of P, T or drift.
const QRS_BAND_SAMPLES: usize = 17;
/// A wave is the tallest deflection within about 180 ms either side.
const RADIUS_SAMPLES: usize = 22;

pub struct Deflections {
    /// The signal that they are sought in.
    pub band: Buffer,
    /// Their heights are in QRS heights.
    pub peaks: Vec<Peak>,
}

impl Deflections {
    pub fn of(prepared: &[f32]) -> Self {
        let band = remove_mean(prepared, QRS_BAND_SAMPLES);
        Self { peaks: dominant(&map(&band, f32::abs), RADIUS_SAMPLES), band }
    }
}
