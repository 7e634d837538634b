//! The built-in detectors.

use qrsbench_experiment::Registry;

/// The detectors that ship with qrsbench. A new one is one more line at the end.
pub fn builtin() -> Registry {
    Registry::default()
        .with::<qrsbench_pan_tompkins::PanTompkins>()
        .with::<qrsbench_chen::Chen>()
        .with::<qrsbench_laguna_thakor::LagunaThakor>()
        .with::<qrsbench_wavelet::Wavelet>()
        .with::<qrsbench_neural::Neural>()
        .voting()
        .with::<qrsbench_robust::Robust>()
}
