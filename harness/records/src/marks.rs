//! Reference or test marks, from any format, on one lead's time axis.

use qrsbench_api::{Hertz, Point, Waves};

use crate::files::InputFile;

/// The WFDB mnemonics of beats.
const BEAT_SYMBOLS: &str = "NLRBAaJSVrFejnE/fQ?";
/// The WFDB mnemonic of a comment.
pub(crate) const NOTE: char = '"';
/// Labels that only a hypnogram has.
const SLEEP_STAGES: [&str; 9] = ["W", "Wake", "N1", "N2", "N3", "N4", "S1", "S2", "NREM"];
/// REM sleep, non-REM sleep, lights, and not scored.
const STAGES_NAMED_AS_BEATS: [char; 4] = ['R', 'N', 'L', '?'];
/// No sleep stage is scored for less than this, and no heart is this slow throughout.
pub(crate) const MIN_STAGE_SECONDS: f64 = 3.0;

/// One annotation, named by its WFDB mnemonic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark {
    /// Its place in the lead, from 0.
    pub sample: usize,
    /// Such as `N` for a normal beat or `+` for a change of rhythm.
    pub symbol: char,
}

impl Mark {
    /// The symbols of the first and the last sample of a stretch in which nothing counts. WFDB uses neither.
    pub const MASK: [char; 2] = ['⟦', '⟧'];

    /// The two marks that take `stretch` out of the scoring.
    pub fn mask(stretch: std::ops::RangeInclusive<usize>) -> [Self; 2] {
        [
            Self { sample: *stretch.start(), symbol: Self::MASK[0] },
            Self { sample: *stretch.end(), symbol: Self::MASK[1] },
        ]
    }

    /// Whether it marks a beat, and not a wave, a rhythm or a comment.
    pub fn is_beat(&self) -> bool {
        BEAT_SYMBOLS.contains(self.symbol)
    }

    /// The mnemonic of a label in a table or an EDF+ file; a note (`"`) if it names nothing that we know.
    pub(crate) fn symbol_of(label: &str) -> char {
        let mut chars = label.chars();
        match (chars.next(), chars.next()) {
            (Some(symbol), None) => symbol,
            _ => match label.to_lowercase().trim_end_matches("beat").trim() {
                "" | "normal" | "qrs" | "r peak" | "r-peak" | "r_peak" | "rpeak" | "r wave" | "r-wave" | "heart" => 'N',
                "pvc" | "veb" | "ventricular" | "premature ventricular contraction" => 'V',
                "pac" | "apc" | "atrial premature" => 'A',
                "sveb" | "supraventricular" => 'S',
                "paced" => '/',
                "fusion" => 'F',
                _ => NOTE,
            },
        }
    }
}

/// The marks of one lead.
#[derive(Debug, Clone, Default)]
pub struct Marks {
    /// In time order.
    pub marks: Vec<Mark>,
    /// A row a beat; empty if no waves are marked.
    pub waves: Vec<Waves>,
    /// Where they were read from.
    pub file: Option<InputFile>,
    /// What had to be inferred, for the user to check.
    pub notes: Vec<String>,
}

impl Marks {
    /// Normal beats at `samples`.
    pub fn of_beats(samples: impl IntoIterator<Item = usize>) -> Self {
        Self { marks: samples.into_iter().map(|sample| Mark { sample, symbol: 'N' }).collect(), ..Self::default() }
    }

    /// Drops the marks beyond sample `len`, and returns a warning if any was a beat. A mark at `len` itself stays,
    /// because `bxb` counts it.
    pub fn cut_at(&mut self, len: usize) -> Option<String> {
        let beyond = self.beats().filter(|beat| beat.sample > len).count();
        self.marks.retain(|mark| mark.sample <= len);
        for waves in &mut self.waves {
            *waves = waves.map(|sample| Some(sample).filter(|&sample| sample < len));
        }
        (beyond > 0)
            .then(|| format!("{beyond} beats lie beyond the record's end and do not count; check their rate and unit"))
    }

    /// Ends these reference marks and the `detections` at sample `len`, as `bxb` does: a beat beyond the end counts
    /// only if it pairs with one inside the record, at most `window` samples before it.
    pub fn end_together(&mut self, detections: &mut Vec<usize>, len: usize, window: usize) {
        let beats: Vec<usize> = self.beats().map(|beat| beat.sample).collect();
        let reference_end = last_that_counts(&beats, detections, len, window);
        let detections_end = last_that_counts(detections, &beats, len, window);
        self.marks.retain(|mark| mark.sample <= len || (mark.is_beat() && mark.sample == reference_end));
        detections.retain(|&sample| sample <= detections_end);
    }

    /// The marks that are beats.
    pub fn beats(&self) -> impl Iterator<Item = Mark> + '_ {
        self.marks.iter().copied().filter(Mark::is_beat)
    }

    /// The beats' samples, where the marks are a detector's answer. As in `bxb`, those between the detector's own
    /// flutter marks, `[` and `]`, are left out.
    pub fn detections(&self) -> Vec<usize> {
        let mut in_flutter = false;
        let mut detections = Vec::new();
        for mark in &self.marks {
            match mark.symbol {
                '[' => in_flutter = true,
                ']' => in_flutter = false,
                _ if mark.is_beat() && !in_flutter => detections.push(mark.sample),
                _ => {}
            }
        }
        detections
    }
}

/// The first of `own` beyond `len`, if it is the best partner for the last of `other` inside the record; else `len`.
fn last_that_counts(own: &[usize], other: &[usize], len: usize, window: usize) -> usize {
    let (inside, beyond) = own.split_at(own.partition_point(|&sample| sample <= len));
    let (Some(&late), Some(&partner)) = (beyond.first(), other.iter().rfind(|&&sample| sample <= len)) else {
        return len;
    };
    let distance = late - partner;
    let has_better_partner = inside.last().is_some_and(|last| last.abs_diff(partner) < distance);
    if distance <= window && !has_better_partner { late } else { len }
}

/// The note for a file with `count` marks before the record's first sample.
pub(crate) fn early_marks_note(count: usize) -> Option<String> {
    (count > 0).then(|| format!("{count} marks lie before the first sample, and count as if they were at sample 0"))
}

/// The marks for labels in a table or an EDF+ file. Sleep stages become notes, although `R` also names a beat.
pub(crate) fn labelled_marks(labels: &[(usize, &str)], fs: Hertz) -> Vec<Mark> {
    let mut marks: Vec<Mark> =
        labels.iter().map(|&(sample, label)| Mark { sample, symbol: Mark::symbol_of(label) }).collect();
    let is_stage = |label: &str| SLEEP_STAGES.iter().any(|stage| stage.eq_ignore_ascii_case(label));
    if !labels.iter().any(|(_, label)| is_stage(label)) {
        return marks;
    }
    for symbol in STAGES_NAMED_AS_BEATS {
        let samples: Vec<usize> = marks.iter().filter(|mark| mark.symbol == symbol).map(|mark| mark.sample).collect();
        let follow_as_beats = samples.windows(2).any(|pair| fs.seconds(pair[0].abs_diff(pair[1])) < MIN_STAGE_SECONDS);
        if !follow_as_beats {
            marks.iter_mut().filter(|mark| mark.symbol == symbol).for_each(|mark| mark.symbol = NOTE);
        }
    }
    marks
}

/// Groups the marks of wave files, where `(` and `)` stand either side of a `p`, a beat or a `t`.
pub(crate) fn bracketed_waves(marks: &[Mark]) -> Vec<Waves> {
    if !marks.iter().any(|mark| matches!(mark.symbol, '(' | ')' | 'p' | 't')) {
        return Vec::new();
    }
    let mut rows: Vec<Waves> = Vec::new();
    let mut previous = Point::TOff;
    for (index, mark) in marks.iter().enumerate() {
        let [on, peak, off] = match mark.symbol {
            'p' => [Point::POn, Point::P, Point::POff],
            't' => [Point::TOn, Point::T, Point::TOff],
            _ if mark.is_beat() => [Point::QrsOn, Point::R, Point::QrsOff],
            _ => continue,
        };
        // A biphasic T has two peaks within one pair of brackets.
        let second_peak = mark.symbol == 't' && index > 0 && marks[index - 1].symbol == 't';
        if peak <= previous && !second_peak {
            rows.push(Waves::default());
        }
        previous = peak;
        let bracket =
            |index: usize, symbol| marks.get(index).filter(|mark| mark.symbol == symbol).map(|mark| mark.sample);
        if let Some(row) = rows.last_mut() {
            if !second_peak {
                (row[on], row[peak]) = (bracket(index.wrapping_sub(1), '('), Some(mark.sample));
            }
            row[off] = bracket(index + 1, ')');
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_go_to_the_wave_that_they_touch() {
        let marks: Vec<_> =
            "(p)(N)t)(u)(N)(tt)".chars().enumerate().map(|(sample, symbol)| Mark { sample, symbol }).collect();
        let rows: Vec<Vec<_>> = bracketed_waves(&marks).iter().map(|row| row.marked().collect()).collect();
        use Point::*;
        assert_eq!(rows[0], [(POn, 0), (P, 1), (POff, 2), (QrsOn, 3), (R, 4), (QrsOff, 5), (T, 6), (TOff, 7)]);
        assert_eq!(rows[1], [(QrsOn, 11), (R, 12), (QrsOff, 13), (TOn, 14), (T, 15), (TOff, 17)]);
    }
}
