//! Scores against the parameters that a grid varies.

use std::collections::BTreeMap;

use qrsbench_experiment::Spec;

use super::{Scope, distinct, plotted, single};
use crate::chart::{Axis, Layer, Panel, Style, palette, shortened};
use crate::document::Block;

/// One grid point: the parameter's value, the detector and its F1.
type GridPoint = (String, usize, f64);

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    // For each detector's name and varied parameter, a line for each setting of the others.
    let mut grids: BTreeMap<(String, String), BTreeMap<String, Vec<GridPoint>>> = BTreeMap::new();
    let mut scored = scope.ranked();
    scored.sort_by_key(|ranked| ranked.0);
    for (detector, group) in scored {
        let info = &scope.results.study.detectors[detector];
        let (Ok(spec), Some(f1)) = (info.spec.parse::<Spec>(), group.total.f1()) else { continue };
        for (key, value) in spec.settings.iter().filter(|setting| info.grid.contains(&setting.0)) {
            let others = Spec {
                settings: spec.settings.iter().filter(|other| other.0 != *key).cloned().collect(),
                ..spec.clone()
            };
            let lines = grids.entry((spec.name.clone(), key.clone())).or_default();
            lines.entry(others.to_string()).or_default().push((value.clone(), detector, f1));
        }
    }
    grids.into_iter().map(|((name, key), lines)| figure(scope, &name, &key, lines.into_iter().collect())).collect()
}

fn figure(scope: &Scope<'_>, name: &str, key: &str, mut lines: Vec<(String, Vec<GridPoint>)>) -> Block {
    let best = |line: &[GridPoint]| line.iter().map(|point| point.2).fold(0.0, f64::max);
    lines.sort_by(|a, b| best(&b.1).total_cmp(&best(&a.1)));
    let (shown, remark) = plotted(&lines);
    let values = distinct(shown.iter().flat_map(|line| &line.1).map(|point| &point.0));
    let numbers: Option<Vec<f64>> =
        values.iter().map(|value| value.parse().ok().filter(|number: &f64| number.is_finite())).collect();
    let place = |value: &String| {
        values
            .iter()
            .position(|known| *known == value)
            .map_or(0.0, |index| numbers.as_ref().map_or(index as f64, |n| n[index]))
    };

    let (mut layers, mut legend) = (Vec::new(), Vec::<(String, Style)>::new());
    for (others, line) in shown {
        let mut points: Vec<(f64, f64)> = line.iter().map(|point| (place(&point.0), point.2)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One line keeps each point's own colour; several are told apart by that of their first point.
        if shown.len() == 1 {
            layers.push(Layer::Line(points, palette::SOFT));
            layers.extend(
                line.iter().map(|point| Layer::Markers(vec![(place(&point.0), point.2)], palette::detector(point.1))),
            );
        } else {
            layers.extend(super::curve(points, line[0].1));
            legend.push((others.clone(), palette::detector(line[0].1)));
        }
    }
    let x = match &numbers {
        Some(numbers) => Axis::around(key, numbers.iter().copied(), 8),
        None => Axis::named(key, values.iter().map(|value| shortened(value, 24))),
    };
    let mut y = Axis::around("F1 (%)", shown.iter().flat_map(|line| &line.1).map(|point| point.2), 5);
    y.ticks.retain(|tick| tick.0 < 100.0001);
    let caption = format!("{}: gross F1 of {name} against {key}, clean.{remark}", scope.name());
    scope.figure(
        &format!("grid-{name}-{key}"),
        caption,
        single(Panel { title: String::new(), x, y, layers }, 180, legend),
    )
}
