//! Axes and their ticks.

/// If all scores lie above this, the axis is linear.
const GOOD_SCORE: f64 = 97.0;
/// The ticks of a stretched axis. Where there is no room for all, the first are kept.
const STRETCHED_TICKS: [f64; 13] = [100.0, 99.0, 90.0, 99.9, 0.0, 50.0, 95.0, 99.5, 80.0, 98.0, 99.8, 70.0, 97.0];

/// An axis. Logarithmic and named ones are linear, with other labels on their ticks.
#[derive(Debug, Clone)]
pub struct Axis {
    pub title: String,
    /// `from` may be the larger.
    pub from: f64,
    pub to: f64,
    /// A tick is left out if its label would touch that of an earlier one.
    pub ticks: Vec<(f64, String)>,
    pub grid: bool,
    pub scale: Scale,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    /// Linear, with one name at each tick.
    Named,
    /// Logarithmic in the distance from `100 + offset`. The offset gives a score of exactly 100 a place.
    Stretched {
        offset: f64,
    },
}

fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return (0.0, 1.0);
    }
    let is_flat = high - low <= 1e-9 * high.abs();
    if is_flat { (low - 0.5, high + 0.5) } else { (low, high) }
}

impl Axis {
    /// Exactly from `from` to `to`, with about `ticks` round ticks.
    pub fn between(title: &str, from: f64, to: f64, ticks: usize) -> Self {
        let rough = (to - from) / ticks as f64;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|&step| step >= 0.8 * rough)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |value: f64| {
            if decimals > 4 && value != 0.0 { format!("{value:.1e}") } else { format!("{value:.*}", decimals.min(4)) }
        };
        let multiples = (from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64;
        let ticks =
            multiples.take(40).map(|multiple| (multiple as f64 * step, label(multiple as f64 * step))).collect();
        Self { title: title.to_owned(), from, to, ticks, grid: true, scale: Scale::Linear }
    }

    /// Holds `values`, with some room.
    pub fn around(title: &str, values: impl IntoIterator<Item = f64>, ticks: usize) -> Self {
        let (low, high) = extent(values);
        Self::between(title, low - 0.06 * (high - low), high + 0.06 * (high - low), ticks)
    }

    /// Holds scores, and reaches 100 %.
    pub fn per_cent(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::for_scores(title, values, &[99.9, 100.0])
    }

    /// Holds scores, and no more than they need.
    pub fn around_scores(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::for_scores(title, values, &[])
    }

    /// It is stretched near 100 if low scores would hide the differences between high ones.
    fn for_scores(title: &str, values: impl IntoIterator<Item = f64>, also_shown: &[f64]) -> Self {
        let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        let mut axis = Self::around(title, values.iter().chain(also_shown).copied(), 5);
        axis.ticks.retain(|tick| (0.0..100.0001).contains(&tick.0));
        let largest_error = 100.0 - values.iter().copied().fold(100.0, f64::min);
        if largest_error <= 100.0 - GOOD_SCORE {
            return axis;
        }
        // A stretched axis is harder to read, so it must be clearly better.
        let mut to_beat = 1.1 * axis.spread(&values);
        for strength in [3.0, 10.0, 30.0, 100.0, 300.0] {
            let stretched = Self::stretched(title, largest_error, (largest_error / strength).max(0.05));
            if stretched.spread(&values) > to_beat {
                (to_beat, axis) = (stretched.spread(&values), stretched);
            }
        }
        axis
    }

    /// How well it tells `values` apart. It is largest if they lie evenly along it.
    fn spread(&self, values: &[f64]) -> f64 {
        let mut places: Vec<f64> = values.iter().map(|&value| self.share(value)).collect();
        places.sort_by(f64::total_cmp);
        places.windows(2).map(|pair| (pair[1] - pair[0]).sqrt()).sum()
    }

    fn stretched(title: &str, largest_error: f64, offset: f64) -> Self {
        let (from, to) = (100.0 - 1.15 * largest_error, 100.0 + 0.12 * offset);
        let ticks = STRETCHED_TICKS.into_iter().filter(|&tick| tick >= from).map(|tick| (tick, tick.to_string()));
        Self {
            title: title.to_owned(),
            from,
            to,
            ticks: ticks.collect(),
            grid: true,
            scale: Scale::Stretched { offset },
        }
    }

    /// For values plotted as their `log10`.
    pub fn logarithmic(title: &str, logs: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(logs);
        let (from, to) = (low - 0.2, high + 0.2);
        let digits: &[f64] = if to - from > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let values =
            (from.floor() as i32..=to.ceil() as i32).flat_map(|power| digits.iter().map(move |digit| (digit, power)));
        let ticks = values.map(|(digit, power)| {
            (digit.log10() + f64::from(power), format!("{:.*}", (-power).max(0) as usize, digit * 10f64.powi(power)))
        });
        Self {
            title: title.to_owned(),
            from,
            to,
            ticks: ticks.filter(|tick| (from..=to).contains(&tick.0)).collect(),
            grid: true,
            scale: Scale::Linear,
        }
    }

    /// For values plotted at their index in `names`.
    pub fn named(title: &str, names: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<(f64, String)> =
            names.into_iter().enumerate().map(|(index, name)| (index as f64, name)).collect();
        let to = ticks.len().max(1) as f64 - 0.5;
        Self { title: title.to_owned(), from: -0.5, to, ticks, grid: false, scale: Scale::Named }
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// How far along `value` lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let place = |value: f64| match self.scale {
            Scale::Stretched { offset } => -(100.0 + offset - value.min(self.to)).ln(),
            Scale::Linear | Scale::Named => value,
        };
        ((place(value) - place(self.from)) / (place(self.to) - place(self.from))).clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_low_score_does_not_squash_the_high_ones() {
        let axis = Axis::per_cent("F1", [82.0, 99.7, 99.9, 100.0]);
        assert!(axis.share(99.9) - axis.share(99.7) > 0.08);
        assert!(axis.share(82.0) > 0.0 && axis.share(100.0) < 1.0);
        let mixed = Axis::per_cent("F1", [67.0, 70.0, 74.0, 78.0, 81.0, 99.2, 99.5, 99.8]);
        assert!(mixed.share(81.0) - mixed.share(67.0) > 0.17, "nor do high ones squash several low ones");
        assert_eq!(Axis::per_cent("F1", [99.7, 99.9]).scale, Scale::Linear);
        assert_eq!(Axis::per_cent("F1", [100.0, 99.0, 90.0, 80.0, 70.0, 60.0, 50.0, 40.0, 30.0]).scale, Scale::Linear);
    }
}
