//! The undecimated quadratic-spline wavelet transform, by the algorithme à trous.

use ndarray::{ArrayView2, ArrayViewMut2, Axis};
use qrsbench_api::{Hertz, Trace};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{Tap, fir, fir_into};

/// The rate that the scales are designed for.
pub const RATE: Hertz = Hertz(250.0);
/// QRS complexes are sought on this many scales, from 2¹ on.
pub const QRS_SCALES: usize = 4;
pub const NAMES: [&str; 5] = ["scale 1", "scale 2", "scale 3", "scale 4", "scale 5"];

/// Scales 2¹, 2², ... as the rows of a matrix, all aligned in time.
pub struct Transform {
    /// Recycled memory under the matrix: fresh pages would cost more than the filters do.
    storage: Buffer,
    shape: (usize, usize),
}

impl Transform {
    /// Column `i` lies this far after sample `i`, as the filters have an even length.
    pub const OFFSET: f32 = 0.5;

    pub fn of(x: &[f32], scales: usize) -> Self {
        let shape = (scales, x.len());
        let mut storage = Buffer::scratch(scales * x.len());
        let mut matrix = ArrayViewMut2::from_shape(shape, &mut storage).expect("the storage has the shape's size");
        let mut smooth: Option<Buffer> = None;
        for (level, row) in matrix.outer_iter_mut().enumerate() {
            let (high_pass, low_pass) = filters(level);
            let input = smooth.as_deref().unwrap_or(x);
            fir_into(input, &high_pass, row.into_slice().expect("rows are contiguous"));
            smooth = (level + 1 < scales).then(|| fir(input, &low_pass));
        }
        Self { storage, shape }
    }

    /// The row of scale 2^`exponent`.
    pub fn scale(&self, exponent: usize) -> &[f32] {
        let matrix = ArrayView2::from_shape(self.shape, &self.storage).expect("the storage has the shape's size");
        matrix.index_axis_move(Axis(0), exponent - 1).to_slice().expect("rows are contiguous")
    }

    /// The rows from 2¹ to 2⁴.
    pub fn qrs_scales(&self) -> [&[f32]; QRS_SCALES] {
        std::array::from_fn(|index| self.scale(index + 1))
    }

    pub fn show(&self, trace: &mut Trace) {
        for exponent in 1..=self.shape.0 {
            trace.filter(NAMES[exponent - 1], RATE, |impulse| Self::of(impulse, exponent).scale(exponent).to_vec());
            trace.filtered(NAMES[exponent - 1], RATE, self.scale(exponent));
        }
    }
}

/// 2 (1, -1) and (1, 3, 3, 1) / 8, with holes between their taps and centred.
fn filters(level: usize) -> ([Tap; 2], [Tap; 4]) {
    let offset = |half_steps: isize| if level == 0 { (half_steps + 1) / 2 } else { half_steps << (level - 1) };
    (
        [(offset(1), 2.0), (offset(-1), -2.0)],
        [(offset(-3), 0.125), (offset(-1), 0.375), (offset(1), 0.375), (offset(3), 0.125)],
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_peaks_at_its_own_place_on_every_scale() {
        let step: Vec<f32> = (0..200).map(|n| f32::from(n > 100)).collect();
        let transform = Transform::of(&step, 5);
        for exponent in 1..=5 {
            let row = transform.scale(exponent);
            assert!((1..60).all(|k| row[100 - k] == row[100 + k] && row[100 + k] < row[100]), "scale {exponent}");
            assert_eq!(row.iter().sum::<f32>(), 2f32.powi(exponent as i32));
        }
    }
}
