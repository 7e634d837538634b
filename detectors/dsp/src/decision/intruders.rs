use qrsbench_api::{Hertz, Millis};

use crate::peaks::Peak;
use crate::stats::median;

/// Intervals either side that give the local rhythm.
const CONTEXT: usize = 6;
/// Neighbours this close, in usual intervals, leave no room for a beat between them.
const LONGEST_SPLIT: f32 = 1.25;

/// A small peak this close to a beat, and far from the next, is that beat's P or T wave.
const OWN_WAVE: Millis = Millis(300.0);

/// Drops each beat that is under `share` of both neighbours' height, if it splits an ordinary RR interval or clings
/// to one of them.
///
/// A premature beat is followed by a pause, and an interpolated one is seldom small, so both stay.
pub fn drop_intruders(beats: &mut Vec<Peak>, share: f32, fs: Hertz) {
    let mut kept: Vec<Peak> = Vec::with_capacity(beats.len());
    for (index, &beat) in beats.iter().enumerate() {
        let intrudes = kept.last().zip(beats.get(index + 1)).is_some_and(|(before, after)| {
            beat.height < share * before.height.min(after.height) && {
                let earlier = kept[kept.len().saturating_sub(CONTEXT + 1)..].windows(2);
                let later = beats[index + 1..].windows(2).take(CONTEXT);
                let mut intervals: Vec<f32> =
                    earlier.chain(later).map(|pair| (pair[1].sample - pair[0].sample) as f32).collect();
                let gaps = [beat.sample - before.sample, after.sample - beat.sample];
                let (near, far) = (gaps[0].min(gaps[1]), gaps[0].max(gaps[1]));
                (near < fs.samples(OWN_WAVE) && far > 3 * near / 2)
                    || ((near + far) as f32) < LONGEST_SPLIT * median(&mut intervals)
            }
        });
        if !intrudes {
            kept.push(beat);
        }
    }
    *beats = kept;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_extra_peak_goes_and_a_small_premature_beat_stays() {
        let samples = [0, 100, 200, 250, 300, 400, 460, 600, 700];
        let height = |sample| if [250, 460].contains(&sample) { 0.4 } else { 1.0 };
        let mut beats = samples.map(|sample| Peak { sample, height: height(sample) }).to_vec();
        drop_intruders(&mut beats, 0.7, Hertz(100.0));
        assert_eq!(beats.iter().map(|beat| beat.sample).collect::<Vec<_>>(), [0, 100, 200, 300, 400, 460, 600, 700]);
    }
}
