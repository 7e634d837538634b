//! Fitting the predictor's output layer to one stretch of a record.

use qrsbench_dsp::Buffer;
use qrsbench_dsp::kernel::{long_dots, map, update};

/// An error this large, in QRS heights, quarters a sample's weight in the fit: it is probably part of a QRS.
const BACKGROUND_ERROR: f32 = 0.15;

/// The change of the output weights that best explains `error` outside QRS complexes: weighted ridge regression.
pub fn correction(features: &[&[f32]], error: &[f32], stiffness: f32) -> Vec<f32> {
    let weights = map(error, |error| 1.0 / (1.0 + (error / BACKGROUND_ERROR).powi(2)).powi(2));
    let mut equations: Vec<Vec<f64>> = Vec::new();
    let columns = [features, &[error]].concat();
    for (index, feature) in features.iter().enumerate() {
        let mut weighted = Buffer::copy_of(feature);
        update(&mut weighted, &weights, |feature, weight| feature * weight);
        // The matrix is symmetric, so the earlier rows already hold the start of this one.
        let mut row: Vec<f64> = equations.iter().map(|earlier| earlier[index]).collect();
        row.extend(long_dots(&weighted, &columns[index..]).into_iter().map(f64::from));
        row[index] += f64::from(stiffness) * error.len() as f64;
        equations.push(row);
    }
    solve(equations).into_iter().map(|change| if change.is_finite() { change } else { 0.0 }).collect()
}

/// Solves by Gauss-Jordan elimination. Each row ends in its right-hand side. The matrix is positive definite, so it
/// needs no pivoting.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f32> {
    for pivot in 0..rows.len() {
        let mut unit = std::mem::take(&mut rows[pivot]);
        let diagonal = unit[pivot];
        unit.iter_mut().for_each(|value| *value /= diagonal);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(value, unit)| *value -= factor * unit);
        }
        rows[pivot] = unit;
    }
    rows.iter().map(|row| row[rows.len()] as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_equations_give_the_solution_worked_by_hand() {
        assert_eq!(solve(vec![vec![2.0, 1.0, 5.0], vec![1.0, 3.0, 10.0]]), [1.0, 3.0]);
    }
}
