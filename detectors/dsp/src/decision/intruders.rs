use crate::peaks::Peak;
use crate::stats::median;

/// Intervals either side that give the local rhythm.
const CONTEXT: usize = 6;
/// Neighbours this close, in usual intervals, leave no room for a beat between them.
const LONGEST_SPLIT: f32 = 1.25;

/// Drops each beat that splits an ordinary RR interval and is under `share` of both neighbours' height.
///
/// A premature beat is followed by a pause, and an interpolated one is seldom small, so both stay.
pub fn drop_intruders(beats: &mut Vec<Peak>, share: f32) {
    let mut kept: Vec<Peak> = Vec::with_capacity(beats.len());
    for (index, &beat) in beats.iter().enumerate() {
        let intrudes = kept.last().zip(beats.get(index + 1)).is_some_and(|(before, after)| {
            beat.height < share * before.height.min(after.height) && {
                let earlier = kept[kept.len().saturating_sub(CONTEXT + 1)..].windows(2);
                let later = beats[index + 1..].windows(2).take(CONTEXT);
                let mut intervals: Vec<f32> =
                    earlier.chain(later).map(|pair| (pair[1].sample - pair[0].sample) as f32).collect();
                ((after.sample - before.sample) as f32) < LONGEST_SPLIT * median(&mut intervals)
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
        drop_intruders(&mut beats, 0.7);
        assert_eq!(beats.iter().map(|beat| beat.sample).collect::<Vec<_>>(), [0, 100, 200, 300, 400, 460, 600, 700]);
    }
}
