use std::borrow::Cow;
use std::ops::RangeInclusive;

use qrsbench_api::{Hertz, Millis};
use qrsbench_records::{Mark, Marks};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Protocol;

/// The reference marks of one lead, and what they cover.
#[derive(Debug, Clone)]
pub struct Reference {
    /// The annotations.
    pub marks: Marks,
    /// The rate that their samples count at.
    pub fs: Hertz,
    /// Only the stretch from the first to the last mark was annotated.
    pub marked_span_only: bool,
    /// Every beat's waves are marked, so an extra wave mark is an error.
    pub waves_complete: bool,
}

impl Reference {
    /// Marks that cover the whole record.
    pub fn complete(marks: Marks, fs: Hertz) -> Self {
        Self { marks, fs, marked_span_only: false, waves_complete: true }
    }

    /// This reference and the `detections` as far as they count in a record of `len` samples. As in `bxb`, a beat
    /// beyond the end counts only if it pairs with one inside, so that depends on the protocol's window.
    #[doc(hidden)]
    pub fn ending_with<'a>(
        &'a self,
        detections: &'a [usize],
        len: usize,
        protocol: &Protocol,
    ) -> (Cow<'a, Self>, Cow<'a, [usize]>) {
        let (mut reference, mut detections) = (Cow::Borrowed(self), Cow::Borrowed(detections));
        if self.marks.marks.last().is_some_and(|mark| mark.sample > len) || detections.last() > Some(&len) {
            let window = self.fs.samples(Millis(protocol.window_ms));
            reference.to_mut().marks.end_together(detections.to_mut(), len, window);
        }
        (reference, detections)
    }

    /// Where an unpaired detection counts as false.
    pub(crate) fn annotated(&self, protocol: &Protocol) -> RangeInclusive<usize> {
        let in_waves = self.marks.waves.iter().flat_map(|waves| waves.marked().map(|mark| mark.1));
        if self.marked_span_only {
            span_of(self.marks.marks.iter().map(|mark| mark.sample).chain(in_waves))
        } else if protocol.marked_span {
            span_of(self.marks.beats().map(|beat| beat.sample).chain(in_waves))
        } else {
            0..=usize::MAX
        }
    }

    /// The stretches in which no beat counts: those of the mask, and flutter if the protocol skips it.
    pub(crate) fn skipped(&self, protocol: &Protocol) -> Vec<RangeInclusive<usize>> {
        let mut skipped = self.stretches(Mark::MASK);
        if protocol.skip_flutter {
            skipped.extend(self.stretches(['[', ']']));
        }
        skipped
    }

    /// The stretches from one symbol to the other. One that is never closed runs to the end.
    pub(crate) fn stretches(&self, [opening, closing]: [char; 2]) -> Vec<RangeInclusive<usize>> {
        let (mut stretches, mut open) = (Vec::new(), None);
        for mark in &self.marks.marks {
            if mark.symbol == opening {
                open = open.or(Some(mark.sample));
            } else if mark.symbol == closing {
                stretches.extend(open.take().map(|start| start..=mark.sample));
            }
        }
        stretches.extend(open.map(|start| start..=usize::MAX));
        stretches
    }

    /// How much of the time that `protocol` scores, in a record of `len` samples, is left out as flutter or by a mask.
    pub fn left_out_s(&self, protocol: &Protocol, len: usize) -> f64 {
        let (scored, mut skipped) = (protocol.scored_samples(self.fs), self.skipped(protocol));
        skipped.sort_by_key(|stretch| *stretch.start());
        let (mut samples, mut counted_to) = (0, scored.start);
        for stretch in skipped {
            let end = stretch.end().saturating_add(1).min(len).min(scored.end);
            samples += end.saturating_sub(counted_to.max(*stretch.start()));
            counted_to = counted_to.max(end);
        }
        self.fs.seconds(samples)
    }

    /// The part of the reference that `protocol` samples; `None` if it scores all of it.
    pub fn sampled(&self, protocol: &Protocol, seed: u64) -> Option<Self> {
        let count = protocol.sample_beats?;
        let scored = protocol.scored_samples(self.fs);
        let beats: Vec<Mark> = self.marks.beats().filter(|beat| scored.contains(&beat.sample)).collect();
        let first = Xoshiro256PlusPlus::seed_from_u64(seed).random_range(0..=beats.len().saturating_sub(count));
        let mut marks = beats[first..(first + count).min(beats.len())].to_vec();
        let is_sampled = |r: usize| marks.binary_search_by_key(&r, |mark| mark.sample).is_ok();
        let waves = self.marks.waves.iter().filter(|waves| waves.beat().is_some_and(|beat| is_sampled(beat.sample)));
        let waves = waves.copied().collect();

        // The skipped stretches stay so, but must not make the marked span longer.
        let span = span_of(marks.iter().map(|mark| mark.sample));
        for episode in self.skipped(protocol) {
            let (start, end) = (*episode.start().max(span.start()), *episode.end().min(span.end()));
            if start <= end {
                marks.extend(Mark::mask(start..=end));
            }
        }
        marks.sort_by_key(|mark| mark.sample);
        Some(Self { marks: Marks { waves, marks, ..Marks::default() }, marked_span_only: true, ..*self })
    }
}

/// From the first sample to the last. It is empty if there are none.
fn span_of(samples: impl Iterator<Item = usize>) -> RangeInclusive<usize> {
    let (first, last) = samples.fold((usize::MAX, 0), |(first, last), sample| (first.min(sample), last.max(sample)));
    first..=last
}
