//! The parameters, the presets, and which parameters a setting leaves without effect.

use qrsbench_api::{Millis, Preset, choice, idle_where};
use qrsbench_dsp::detector_parameters;
use qrsbench_dsp::guard::{Guard, Safeguards};

choice! {
    /// What a pair of slopes must pass to be a beat.
    pub enum Thresholds {
        /// One threshold on a pair's strength, which follows the beats.
        Adaptive = "adaptive",
        /// The paper's: on every scale, from its RMS.
        Rms = "rms",
    }
}

choice! {
    /// How a P or T wave is found in its window.
    #[non_exhaustive]
    pub enum WaveSearch {
        /// The strongest pair of neighbouring slopes, both of which must be clear.
        SlopePairs = "slope-pairs",
        /// The paper's: the steepest slope, and whichever opposite slopes lie beside it.
        SteepestSlope = "steepest-slope",
    }
}

/// With this `t_spread_ms`, no place is preferred for T.
pub(crate) const NO_PREFERENCE: Millis = Millis(10000.0);

detector_parameters! {
    /// The parameters of [`Wavelet`](crate::Wavelet).
    pub struct Params {
        shared safeguards = Safeguards::All;
        /// Lines start from the maxima of scale 2 to this power
        seed_scale: usize = 3, 2 to 4;
        /// Of several maxima within this time, only the largest counts
        seed_radius_ms: Millis = Millis(90.0), 8 to 300;
        /// How far a line may move between scales
        line_ms: Millis = Millis(25.0), 4 to 80;
        /// A line is noise if its modulus at scale 2³ is under this multiple of that at 2¹
        least_growth: f32 = 0.25, 0 to 4;
        /// How far away the opposite line of a pair may be
        pair_ms: Millis = Millis(120.0), 20 to 300;
        /// A line is isolated if the opposite one is under this share of it
        isolated: f32 = 0.1, 0 to 1;
        /// What a pair is held against
        thresholds: Thresholds = Thresholds::Adaptive;
        /// Weight of scale 2² in a pair's strength; that of 2³ is 1
        scale2_weight: f32 = 0.5, 0 to 10;
        /// Weight of scale 2⁴
        scale4_weight: f32 = 0.5, 0 to 10;
        /// Weight of the weaker line
        partner_weight: f32 = 0.5, 0 to 1;
        /// The threshold as a share of the beats' strength, or of the RMS limits
        threshold: f32 = 0.47, 0.01 to 10;
        shared level_step = 0.1;
        shared overdue = 1.5;
        shared search_back_threshold = 0.55;
        shared refractory_ms = Millis(200.0);
        shared t_wave_ms = Millis(360.0);
        shared intruder = 0.8;
        shared locate_ms = Millis(60.0);
        /// How long before R a slope of the QRS may be
        qrs_before_ms: Millis = Millis(120.0), 20 to 300;
        /// How long after R
        qrs_after_ms: Millis = Millis(140.0), 20 to 300;
        /// A slope before R counts above this share of the largest
        qrs_slope_before: f32 = 0.035, 0.005 to 1;
        /// A slope after R counts above this share
        qrs_slope_after: f32 = 0.06, 0.005 to 1;
        /// Either must also be this many times the median modulus around the beat
        qrs_noise: f32 = 3.0, 0 to 20;
        /// A quiet time this long before R ends the complex
        qrs_gap_before_ms: Millis = Millis(16.0), 4 to 300;
        /// The same after R
        qrs_gap_after_ms: Millis = Millis(28.0), 4 to 300;
        /// QRS onset is at this share of R's first slope
        qrs_onset: f32 = 0.05, 0.005 to 1;
        /// Or at this share of Q's
        qrs_onset_after_q: f32 = 0.07, 0.005 to 1;
        /// QRS end is at this share of R's last slope
        qrs_end: f32 = 0.071, 0.005 to 1;
        /// Or at this share of S's
        qrs_end_after_s: f32 = 0.125, 0.005 to 1;
        /// Neither is at under this share of the largest slope
        qrs_floor: f32 = 0.03, 0 to 0.5;
        /// A minimum of the modulus ends the complex sooner if it is under this share of the slope
        qrs_trough: f32 = 1.0, 0 to 1;
        /// How far a QRS boundary may stray from those of like beats nearby; 1000 for any distance
        qrs_steady_ms: Millis = Millis(2.0), 0 to 1000;
        /// The same for P's boundaries, measured from its peak
        p_steady_ms: Millis = Millis(6.0), 0 to 1000;
        /// The same for T's marks; raise it to study beat-to-beat changes of QT
        t_steady_ms: Millis = Millis(12.0), 0 to 1000;
        /// Cut out the QRS and the baseline before looking for P and T
        cut_qrs: bool = true;
        /// Prefer a P or T where the neighbouring beats have theirs
        usual_place: bool = true;
        /// Start of the T window after R
        t_first_ms: Millis = Millis(100.0), 0 to 400;
        /// It starts at least this long after the QRS ends
        t_after_qrs_ms: Millis = Millis(40.0), 0 to 200;
        /// End of the T window after R
        t_last_ms: Millis = Millis(540.0), 200 to 1200;
        /// Scale that end with the root of RR in seconds
        t_follows_rate: bool = true;
        /// The window ends at least this share of RR before the next QRS
        t_before_next: f32 = 0.14, 0 to 0.6;
        /// Where T usually peaks after the QRS ends, at an RR of 1 s
        t_expected_ms: Millis = Millis(200.0), 50 to 600;
        /// A pair this far from there counts half; 10000 for no preference
        t_spread_ms: Millis = Millis(70.0), 10 to 10000;
        /// Longest time from T's peak to its end
        t_tail_ms: Millis = Millis(105.0), 40 to 1000;
        /// T is absent under this share of the beat's RMS at that scale
        t_present: f32 = 0.06, 0 to 5;
        /// Longest time between T's two slopes
        t_widest_ms: Millis = Millis(340.0), 40 to 600;
        /// A slope before T makes it biphasic above this share of T's own
        t_third_before: f32 = 0.6, 0.05 to 10;
        /// The same for a slope after it
        t_third_after: f32 = 0.8, 0.05 to 10;
        /// T begins at this share of its first slope
        t_onset: f32 = 0.35, 0.01 to 1;
        /// T ends at this share of its last slope
        t_end: f32 = 0.4, 0.01 to 1;
        /// A minimum of the modulus bounds T sooner if it is under this share of the slope
        t_trough: f32 = 0.7, 0 to 1;
        /// Start of the P window before QRS onset
        p_first_ms: Millis = Millis(280.0), 80 to 600;
        /// End of the P window before QRS onset
        p_last_ms: Millis = Millis(16.0), 0 to 150;
        /// P is absent under this share of the beat's RMS at scale 2⁴
        p_present: f32 = 0.1, 0 to 5;
        /// P is absent where under this share of the nearby beats have one at the same place
        p_agreement: f32 = 0.3, 0 to 1;
        /// Longest time between P's two slopes
        p_widest_ms: Millis = Millis(140.0), 20 to 400;
        /// A third slope makes P biphasic above this share of P's own
        p_third: f32 = 0.6, 0.05 to 10;
        /// P begins at this share of its first slope
        p_onset: f32 = 0.5, 0.01 to 1;
        /// P ends at this share of its last slope
        p_end: f32 = 0.75, 0.01 to 1;
        /// A minimum of the modulus bounds P sooner if it is under this share of the slope
        p_trough: f32 = 1.0, 0 to 1;
        /// How a P or T wave is found in its window
        wave_search: WaveSearch = WaveSearch::SlopePairs;
        shared spike_ms = Millis(12.0);
        shared standstill = 0.4;
        shared tall_t = true;
        shared edge_ms = Millis(100.0);
        shared p_similarity = 0.6;
        /// End of a second, longer T window after R, for a long QT; 0 for none
        t_latest_ms: Millis = Millis(850.0), 0 to 1500;
        /// Start of a second, longer P window before QRS onset, for a long PR; 0 for none
        p_earliest_ms: Millis = Millis(520.0), 0 to 1000;
        /// The longer window is used where its wave is usually this many times stronger
        far_strength: f32 = 1.5, 1 to 100;
        /// A P wave in this share of RR before the next QRS ends the T window, if a T wave fits before it; 0 for never
        t_before_p: f32 = 0.42, 0 to 0.6;
    }
}

impl Params {
    pub(crate) fn guard(&self) -> Guard {
        Guard::new(self.safeguards, self.spike_ms, self.standstill)
    }
}

pub(crate) fn idle(p: &Params) -> Vec<(&'static str, &'static [&'static str])> {
    idle_where(&[
        p.safeguards.idle_rule(),
        (
            p.thresholds == Thresholds::Rms,
            "thresholds=rms",
            &["scale2_weight", "scale4_weight", "partner_weight", "level_step"],
        ),
        (p.t_spread_ms >= NO_PREFERENCE, "t_spread_ms=10000", &["t_expected_ms"]),
        (p.t_latest_ms.0 + p.p_earliest_ms.0 == 0.0, "t_latest_ms=0 and p_earliest_ms=0", &["far_strength"]),
        (p.overdue == 0.0, "overdue=0", &["search_back_threshold"]),
    ])
}

/// Every field is spelled out, so that tuning the default cannot change a published algorithm.
pub(crate) fn paper() -> Params {
    Params {
        safeguards: Safeguards::Off,
        seed_scale: 4,
        seed_radius_ms: Millis(180.0),
        line_ms: Millis(25.0),
        least_growth: 0.0,
        pair_ms: Millis(120.0),
        isolated: 0.0,
        thresholds: Thresholds::Rms,
        scale2_weight: 0.0,
        scale4_weight: 0.0,
        partner_weight: 0.0,
        threshold: 1.0,
        level_step: 0.125,
        overdue: 1.5,
        search_back_threshold: 0.5,
        refractory_ms: Millis(275.0),
        t_wave_ms: Millis(0.0),
        intruder: 0.0,
        locate_ms: Millis(25.0),
        qrs_before_ms: Millis(120.0),
        qrs_after_ms: Millis(120.0),
        qrs_slope_before: 0.06,
        qrs_slope_after: 0.09,
        qrs_noise: 0.0,
        qrs_gap_before_ms: Millis(20.0),
        qrs_gap_after_ms: Millis(20.0),
        qrs_onset: 0.05,
        qrs_onset_after_q: 0.07,
        qrs_end: 0.071,
        qrs_end_after_s: 0.125,
        qrs_floor: 0.0,
        qrs_trough: 1.0,
        qrs_steady_ms: Millis(1000.0),
        p_steady_ms: Millis(1000.0),
        t_steady_ms: Millis(1000.0),
        cut_qrs: false,
        usual_place: false,
        t_first_ms: Millis(100.0),
        t_after_qrs_ms: Millis(0.0),
        t_last_ms: Millis(600.0),
        t_follows_rate: false,
        t_before_next: 0.3,
        t_expected_ms: Millis(200.0),
        t_spread_ms: NO_PREFERENCE,
        t_tail_ms: Millis(1000.0),
        t_present: 0.25,
        t_widest_ms: Millis(200.0),
        t_third_before: 0.3125,
        t_third_after: 0.3125,
        t_onset: 0.25,
        t_end: 0.4,
        t_trough: 1.0,
        p_first_ms: Millis(340.0),
        p_last_ms: Millis(50.0),
        p_present: 0.02,
        p_agreement: 0.0,
        p_widest_ms: Millis(400.0),
        p_third: 0.125,
        p_onset: 0.5,
        p_end: 0.9,
        p_trough: 1.0,
        wave_search: WaveSearch::SteepestSlope,
        spike_ms: Millis(0.0),
        standstill: 0.0,
        tall_t: false,
        edge_ms: Millis(0.0),
        p_similarity: 0.0,
        t_latest_ms: Millis(0.0),
        p_earliest_ms: Millis(0.0),
        far_strength: 1.0,
        t_before_p: 0.0,
    }
}

pub(crate) fn presets() -> Vec<Preset<Params>> {
    vec![Preset { name: "paper", summary: "The published thresholds and rules, unaided", params: paper() }]
}
