//! What detectors find. Every position is a sample index on the input's own time axis.

use std::ops::{Index, IndexMut};

use crate::{Hertz, Millis};

/// A heartbeat, at the main peak of its QRS complex.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Beat {
    /// The index of that peak in the signal.
    pub sample: usize,
}

/// A point of a beat that a delineator may mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Point {
    /// The onset of the P wave.
    POn,
    /// The peak of the P wave.
    P,
    /// The end of the P wave.
    POff,
    /// The onset of the QRS complex.
    QrsOn,
    /// The peak of the wave before R that points the other way.
    Q,
    /// The main peak of the QRS complex, whichever way it points.
    R,
    /// The peak of the wave after R that points the other way.
    S,
    /// The end of the QRS complex.
    QrsOff,
    /// The onset of the T wave.
    TOn,
    /// The peak of the T wave.
    T,
    /// The end of the T wave.
    TOff,
}

impl Point {
    /// In the order in which they occur.
    pub const ALL: [Point; 11] = {
        use Point::*;
        [POn, P, POff, QrsOn, Q, R, S, QrsOff, TOn, T, TOff]
    };

    /// The point's column name.
    pub fn name(self) -> &'static str {
        ["p_on", "p", "p_off", "qrs_on", "q", "r", "s", "qrs_off", "t_on", "t", "t_off"][self as usize]
    }

    /// The point's name in prose.
    pub fn label(self) -> &'static str {
        ["P onset", "P", "P end", "QRS onset", "Q", "R", "S", "QRS end", "T onset", "T", "T end"][self as usize]
    }

    /// The point with this column name.
    pub fn from_name(name: &str) -> Option<Point> {
        Point::ALL.into_iter().find(|point| point.name() == name)
    }
}

/// The way a T wave goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TShape {
    /// Up, then down: the usual T wave.
    Positive,
    /// Down, then up: an inverted T wave.
    Negative,
    /// Two phases, of which the first points up.
    PositiveNegative,
    /// Two phases, of which the first points down.
    NegativePositive,
    /// A rise with no fall to speak of.
    UpOnly,
    /// A fall with no rise to speak of.
    DownOnly,
}

impl TShape {
    /// Every shape.
    pub const ALL: [TShape; 6] = [
        TShape::Positive,
        TShape::Negative,
        TShape::PositiveNegative,
        TShape::NegativePositive,
        TShape::UpOnly,
        TShape::DownOnly,
    ];

    /// The shape's name in tables.
    pub fn name(self) -> &'static str {
        ["up-down", "down-up", "biphasic-up-down", "biphasic-down-up", "up-only", "down-only"][self as usize]
    }
}

/// The marks of one beat, indexed by [`Point`]; `None` where a wave is absent or not looked for.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Waves {
    points: [Option<usize>; Point::ALL.len()],
    /// The shape of the T wave, if there is one.
    pub t_shape: Option<TShape>,
}

impl Index<Point> for Waves {
    type Output = Option<usize>;

    fn index(&self, point: Point) -> &Option<usize> {
        &self.points[point as usize]
    }
}

impl IndexMut<Point> for Waves {
    fn index_mut(&mut self, point: Point) -> &mut Option<usize> {
        &mut self.points[point as usize]
    }
}

impl Waves {
    /// A beat with only R marked.
    pub fn at(r: usize) -> Self {
        let mut waves = Self::default();
        waves[Point::R] = Some(r);
        waves
    }

    /// The beat at R, if R is marked.
    pub fn beat(&self) -> Option<Beat> {
        self[Point::R].map(|sample| Beat { sample })
    }

    /// The points that are marked, in [`Point::ALL`]'s order.
    pub fn marked(&self) -> impl Iterator<Item = (Point, usize)> + '_ {
        Point::ALL.into_iter().filter_map(|point| Some((point, self[point]?)))
    }

    /// Moves every mark, or drops it where `moved` gives `None`.
    pub fn map(self, moved: impl Fn(usize) -> Option<usize>) -> Self {
        Self { points: self.points.map(|point| point.and_then(&moved)), ..self }
    }

    /// The time from one point to a later one.
    pub fn duration(&self, from: Point, to: Point, fs: Hertz) -> Option<Millis> {
        time_between(self[from], self[to], fs)
    }

    /// Moves marks so that none passes another. Within a beat, the mark that is further from R gives way. A T wave
    /// gives way to the next beat.
    #[doc(hidden)]
    pub fn put_in_order(beats: &mut [Waves]) {
        let (before_r, after_r) = (&Point::ALL[..Point::R as usize], &Point::ALL[Point::R as usize + 1..]);
        let mut next_start = usize::MAX;
        for index in (0..beats.len()).rev() {
            let previous_r = beats[..index].last().and_then(|previous| previous[Point::R]).unwrap_or(0);
            let waves = &mut beats[index];
            let Some(r) = waves[Point::R] else { continue };
            let mut earliest = r;
            for &point in after_r {
                waves[point] = waves[point].map(|sample| sample.min(next_start).max(earliest));
                earliest = waves[point].unwrap_or(earliest);
            }
            next_start = r;
            for &point in before_r.iter().rev() {
                waves[point] = waves[point].map(|sample| sample.max(previous_r).min(next_start));
                next_start = waves[point].unwrap_or(next_start);
            }
        }
    }
}

fn time_between(from: Option<usize>, to: Option<usize>, fs: Hertz) -> Option<Millis> {
    to?.checked_sub(from?).filter(|&samples| samples > 0).map(|samples| fs.millis(samples as f64))
}

/// The intervals of one beat. The corrected ones are Bazett's: divided by the root of the preceding RR in seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Intervals {
    /// From the R before to this one.
    pub rr: Option<Millis>,
    /// From QRS onset to T end.
    pub qt: Option<Millis>,
    /// From QRS onset to the T peak.
    pub qtp: Option<Millis>,
    /// QT, corrected.
    pub qtc: Option<Millis>,
    /// QTP, corrected.
    pub qtpc: Option<Millis>,
}

impl Intervals {
    /// Column names, in the order of [`Intervals::values`].
    pub const NAMES: [&str; 5] = ["rr_ms", "qt_ms", "qtp_ms", "qtc_ms", "qtpc_ms"];

    /// The intervals of each of `beats`.
    pub fn of(beats: &[Waves], fs: Hertz) -> impl Iterator<Item = Intervals> + '_ {
        beats.iter().enumerate().map(move |(index, beat)| {
            let rr = time_between(index.checked_sub(1).and_then(|before| beats[before][Point::R]), beat[Point::R], fs);
            let corrected = |interval: Option<Millis>| Some(Millis(interval?.0 / (rr?.0 / 1000.0).sqrt()));
            let qt = beat.duration(Point::QrsOn, Point::TOff, fs);
            let qtp = beat.duration(Point::QrsOn, Point::T, fs);
            Intervals { rr, qt, qtp, qtc: corrected(qt), qtpc: corrected(qtp) }
        })
    }

    /// The intervals in the order of [`Intervals::NAMES`].
    pub fn values(&self) -> [Option<Millis>; 5] {
        [self.rr, self.qt, self.qtp, self.qtc, self.qtpc]
    }

    /// The columns of a table of waves that follow all others. Each is a [`Waves::duration`].
    #[doc(hidden)]
    pub const DURATIONS: [(&str, Point, Point); 2] =
        [("pr_ms", Point::POn, Point::QrsOn), ("qrs_ms", Point::QrsOn, Point::QrsOff)];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn qt_is_corrected_by_the_preceding_rr() {
        let mut second = Waves::at(740);
        second[Point::QrsOn] = Some(700);
        second[Point::TOff] = Some(1100);
        let intervals: Vec<_> = Intervals::of(&[Waves::at(100), second], Hertz(1000.0)).collect();
        assert_eq!(intervals[0].values(), [None; 5]);
        assert_eq!(intervals[1].values(), [Some(Millis(640.0)), Some(Millis(400.0)), None, Some(Millis(500.0)), None]);
    }
}
