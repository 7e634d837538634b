//! The parameters.

use std::path::PathBuf;

use qrsbench_api::{Millis, parameters};
use qrsbench_dsp::guard::Safeguards;

parameters! {
    /// The parameters of [`Robust`](crate::Robust).
    pub struct Params {
        /// Input repair and rejection of pure noise
        safeguards: Safeguards = Safeguards::All;
        /// The first network's weights from `qrsbench train`, in place of the embedded ones
        weights: Option<PathBuf> = None;
        /// The same for the second network
        second_weights: Option<PathBuf> = None;
        /// The second network looks at candidates whose log odds are within this of 0; 0 for none
        doubt: f32 = 2.5, 0 to 100;
        /// Log odds added to every candidate: more finds more beats, and more false ones
        bias: f32 = 1.1, -10 to 10;
        /// Log odds gained for each unit of likeness to a template; 0 for no templates
        templates: f32 = 5.0, 0 to 20;
        /// The likeness that neither helps nor harms
        neutral_likeness: f32 = 0.46, 0 to 1;
        /// How much an unfamiliar or unsteady RR interval counts against a beat; 0 for not at all
        rhythm: f32 = 2.0, 0 to 5;
        /// The share of that which is left where the signal is clear
        rhythm_when_clear: f32 = 0.22, 0 to 1;
        /// How much rarer than the usual ones any RR interval is taken to be at most
        rarest_interval: f32 = 0.01, 0.0001 to 1;
        /// How sharply a clear lead is preferred to a doubtful one; 0 weighs all alike
        lead_preference: usize = 2, 0 to 20;
        /// The most log odds that one lead can hold against a beat that it does not show
        lead_veto: f32 = 4.0, 0 to 20;
        /// Shortest time between beats
        refractory_ms: Millis = Millis(180.0), 100 to 600;
        /// Half the width of the triangular window that the main peak is sought under
        smooth_ms: Millis = Millis(8.0), 0 to 60;
        /// The later of two opposite deflections is the main peak if it is this many times larger
        favour_earlier: f32 = 1.0, 0.1 to 10;
        /// How far a mark may move to the QRS's main peak
        locate_ms: Millis = Millis(50.0), 0 to 150;
        /// Stretches that only repeat beats which the first network was sure of skip the networks
        shortcut: bool = true;
        /// The wave network's weights from `qrsbench train`, in place of the embedded ones
        wave_weights: Option<PathBuf> = None;
        /// A P wave is marked if the wave network gives it more than this chance
        p_chance: f32 = 0.65, 0.05 to 1;
        /// The same for a P wave that most beats nearby have at the same place
        repeated_p_chance: f32 = 0.25, 0.01 to 1;
        /// The same for a T wave
        t_chance: f32 = 0.3, 0.05 to 1;
    }
}

/// Each setting that leaves other parameters without effect, and those parameters.
pub(crate) fn idle(params: &Params) -> Vec<(&'static str, &'static [&'static str])> {
    let mut idle: Vec<(&str, &[&str])> = Vec::new();
    if params.doubt == 0.0 {
        idle.push(("doubt=0", &["second_weights"]));
    }
    if params.templates == 0.0 {
        idle.push(("templates=0", &["neutral_likeness"]));
    }
    if params.rhythm == 0.0 {
        idle.push(("rhythm=0", &["rhythm_when_clear", "rarest_interval"]));
    }
    if params.locate_ms.0 == 0.0 {
        idle.push(("locate_ms=0", &["smooth_ms", "favour_earlier"]));
    }
    idle
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Algorithm;

    use crate::Robust;

    #[test]
    fn a_setting_that_another_leaves_without_effect_gives_a_warning() {
        let cases = [
            (("doubt", "0"), ("second_weights", "missing.weights")),
            (("templates", "0"), ("neutral_likeness", "0.3")),
            (("rhythm", "0"), ("rhythm_when_clear", "0.5")),
            (("rhythm", "0"), ("rarest_interval", "0.5")),
            (("locate_ms", "0"), ("smooth_ms", "20")),
            (("locate_ms", "0"), ("favour_earlier", "2")),
        ];
        for (cause, idle) in cases {
            let warnings = Robust::idle_settings(&[cause, idle].map(|(key, value)| (key.to_owned(), value.to_owned())));
            let expected = format!("`{}` has no effect with {}={}", idle.0, cause.0, cause.1);
            assert!(warnings.len() == 1 && warnings[0].starts_with(&expected), "{warnings:?}");
        }
    }
}
