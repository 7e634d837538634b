//! The words for each unit that the levels of a sweep can have.

use qrsbench_experiment::stored::{DescribedCondition, Unit};

pub struct Wording {
    pub axis: &'static str,
    /// What follows a level in a table.
    pub suffix: &'static str,
    /// For a level that lies between those that were run.
    pub decimals: usize,
    /// A sentence for a methods paragraph, with places for the noise, the datasets and the levels.
    pub method: &'static str,
    /// What stands below the curves. It is empty if the axis says all.
    pub explanation: &'static str,
}

const NST_SNR: &str = "SNR is the signal-to-noise ratio, so a lower SNR means more noise. \"SNR as in nst\" is that of \
    WFDB's program nst. The signal's size is the height of the QRS complex, from peak to peak. The noise's size is \
    its root mean square (RMS) around the mean of each second. This hides most of a slow drift, so drift is much \
    larger than white noise of the same SNR. Most papers use the SNR by power, which is another number for the same noise.";
const POWER_SNR: &str = "\"SNR by power\" is the variance of the signal over that of the noise, so a lower SNR means more \
    noise. At the same number of decibels, the SNR of WFDB's program nst usually means more noise, and no offset converts them.";

pub fn wording(condition: &DescribedCondition) -> Wording {
    let (axis, suffix, decimals, method, explanation) = match condition.unit() {
        Some(Unit::SnrDb) => (
            "SNR as in nst (dB)",
            " dB",
            1,
            "We added {noise} to {data}, at a signal-to-noise ratio (SNR) of {levels} dB as WFDB's program nst defines it",
            NST_SNR,
        ),
        Some(Unit::PowerSnrDb) => (
            "SNR by power (dB)",
            " dB",
            1,
            "We added {noise} to {data}, at a signal-to-noise ratio (SNR) of {levels} dB, defined as the signal's variance \
             over the noise's",
            POWER_SNR,
        ),
        Some(Unit::Millivolts) => ("Noise (mV)", " mV", 2, "We added {noise} to {data}, at {levels} mV", ""),
        Some(Unit::Hertz) => (
            "Sampling rate (Hz)",
            " Hz",
            0,
            "We resampled {data} to {levels} Hz, behind a filter against aliasing, and scored the marks at each record's own rate",
            "For another sampling rate, the signal is filtered against aliasing and resampled. The reference keeps its rate.",
        ),
        Some(Unit::Bits) => (
            "Resolution (bits)",
            " bits",
            1,
            "We rounded {data} to {levels} bits over each lead's own range",
            "The bits cover each lead from its lowest sample to its highest. A real converter needs more room, and so more bits.",
        ),
        Some(Unit::Share) => (
            "Share of lost packets",
            "",
            3,
            "We cut {data} into {noise}, and lost each with a probability of {levels}; beats in lost packets still counted",
            "A lost packet is a gap. Its beats still count, so no detector can be expected to find them all.",
        ),
        _ => (
            "Noise (share of the peak)",
            "",
            2,
            "We added {noise} to {data}, at {levels} times the height of the ECG's typical peak",
            "",
        ),
    };
    Wording { axis, suffix, decimals, method, explanation }
}

pub fn is_added_noise(condition: &DescribedCondition) -> bool {
    condition.unit().is_none_or(|unit| Unit::OF_NOISE.contains(&unit))
}

/// Such as `with white noise`.
pub fn disturbance(condition: &DescribedCondition) -> String {
    let name = &condition.noise;
    if is_added_noise(condition) { format!("with {name} noise") } else { format!("on a degraded signal ({name})") }
}
