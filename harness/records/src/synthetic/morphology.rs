//! What one beat looks like.

use qrsbench_api::{Hertz, Point, TShape, Waves};

/// The QRS complex. Its main deflection is called R whichever way it points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Qrs {
    pub width_ms: f64,
    /// Where the main deflection peaks, as a share of the width.
    pub peak_at: f64,
    pub q_mv: f64,
    pub r_mv: f64,
    pub s_mv: f64,
}

/// Amplitudes are signed; a wave of 0 mV is absent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Morphology {
    pub p_mv: f64,
    pub p_width_ms: f64,
    /// From P onset to QRS onset.
    pub pr_ms: f64,
    pub qrs: Qrs,
    /// The level between the QRS and the T wave.
    pub st_mv: f64,
    pub t_mv: f64,
    /// A second phase of the T wave, after the first.
    pub late_t_mv: f64,
    /// The T wave's width at 60 beats a minute.
    pub t_width_ms: f64,
    /// QT at 60 beats a minute.
    pub qtc_ms: f64,
}

impl Morphology {
    pub const NORMAL: Self = Self {
        p_mv: 0.14,
        p_width_ms: 100.0,
        pr_ms: 160.0,
        qrs: Qrs { width_ms: 92.0, peak_at: 0.45, q_mv: -0.1, r_mv: 1.1, s_mv: -0.25 },
        st_mv: 0.0,
        t_mv: 0.3,
        late_t_mv: 0.0,
        t_width_ms: 230.0,
        qtc_ms: 410.0,
    };

    pub const VENTRICULAR: Self = Self {
        p_mv: 0.0,
        qrs: Qrs { width_ms: 150.0, peak_at: 0.4, q_mv: 0.0, r_mv: 1.5, s_mv: -0.35 },
        t_mv: -0.5,
        t_width_ms: 280.0,
        qtc_ms: 500.0,
        ..Self::NORMAL
    };

    /// Every wave times `gain`; a negative one inverts the lead.
    pub fn scaled(mut self, gain: f64) -> Self {
        let Self { p_mv, qrs: Qrs { q_mv, r_mv, s_mv, .. }, st_mv, t_mv, late_t_mv, .. } = &mut self;
        [p_mv, q_mv, r_mv, s_mv, st_mv, t_mv, late_t_mv].into_iter().for_each(|mv| *mv *= gain);
        self
    }

    /// Adds the beat with its R at `seconds` to `samples`. Its waves shorten as `rr` does.
    pub(super) fn draw(&self, seconds: f64, rr: f64, fs: Hertz, samples: &mut [f32]) -> Waves {
        let Self { qrs, .. } = self;
        let shrink = rr.min(1.2).sqrt();
        let (rise, fall) = (qrs.width_ms * qrs.peak_at, qrs.width_ms * (1.0 - qrs.peak_at));
        let t_off = (self.qtc_ms * shrink - rise).max(fall + 90.0);
        let t_on = (t_off - self.t_width_ms * shrink).max(fall + 4.0);
        let in_t = |share: f64| t_on + share * (t_off - t_on);
        let p_on = -rise - self.pr_ms * shrink.min(1.0).sqrt();
        let p_off = (p_on + self.p_width_ms).min(-rise - 8.0);

        // Each knot is a point of the beat, its time in ms after R and its height.
        let mut knots: Vec<(Option<Point>, f64, f64)> = Vec::new();
        let mut add = |present: bool, new: &[(Point, f64, f64)]| {
            knots.extend(new.iter().filter(|_| present).map(|&(point, ms, mv)| (Some(point), ms, mv)));
        };
        add(
            self.p_mv != 0.0,
            &[(Point::POn, p_on, 0.0), (Point::P, (p_on + p_off) / 2.0, self.p_mv), (Point::POff, p_off, 0.0)],
        );
        add(true, &[(Point::QrsOn, -rise, 0.0)]);
        add(qrs.q_mv != 0.0, &[(Point::Q, -0.65 * rise, qrs.q_mv)]);
        add(true, &[(Point::R, 0.0, qrs.r_mv)]);
        add(qrs.s_mv != 0.0, &[(Point::S, 0.55 * fall, qrs.s_mv)]);
        add(true, &[(Point::QrsOff, fall, self.st_mv)]);
        let biphasic = self.late_t_mv != 0.0;
        add(
            self.t_mv != 0.0,
            &[(Point::TOn, t_on, self.st_mv), (Point::T, in_t(if biphasic { 0.33 } else { 0.58 }), self.t_mv)],
        );
        if biphasic {
            knots.push((None, in_t(0.72), self.late_t_mv));
        }
        knots.push(((self.t_mv != 0.0).then_some(Point::TOff), t_off, 0.0));

        // Knots are put on samples, so that the marks are exact.
        let sample_of = |ms: f64| (seconds * fs.0).round() as isize + (ms / 1000.0 * fs.0).round() as isize;
        for pair in knots.windows(2) {
            let (from, to) = (sample_of(pair[0].1), sample_of(pair[1].1));
            for sample in from.max(0)..to.min(samples.len() as isize) {
                let eased = 0.5 - 0.5 * (std::f64::consts::PI * (sample - from) as f64 / (to - from) as f64).cos();
                samples[sample as usize] += (pair[0].2 + eased * (pair[1].2 - pair[0].2)) as f32;
            }
        }
        let mut waves = Waves::default();
        for (point, ms) in knots.iter().filter_map(|knot| Some((knot.0?, knot.1))) {
            waves[point] = usize::try_from(sample_of(ms)).ok().filter(|&sample| sample < samples.len());
        }
        waves.t_shape = waves[Point::T].map(|_| match (biphasic, self.t_mv > 0.0) {
            (false, true) => TShape::Positive,
            (false, false) => TShape::Negative,
            (true, true) => TShape::PositiveNegative,
            (true, false) => TShape::NegativePositive,
        });
        waves
    }
}
