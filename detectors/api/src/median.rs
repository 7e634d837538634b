//! The one median of the project. `qrsbench_dsp::median` is the same, made quick for short lists of samples.

use std::cmp::Ordering;

/// The middle value, or the upper of the two middle ones. It may reorder `values`. A NaN counts as the largest.
pub fn median<T: Copy + PartialOrd>(values: &mut [T]) -> Option<T> {
    let is_nan = |value: &T| value.partial_cmp(value).is_none();
    let order = |a: &T, b: &T| -> Ordering { a.partial_cmp(b).unwrap_or_else(|| is_nan(a).cmp(&is_nan(b))) };
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(values.len() / 2, order).1)
}
