//! Scores against the parameters that a grid varies.

use std::collections::BTreeMap;

use qrsbench_experiment::Spec;

use super::scope::{Scope, on_clean_signal, plotted};
use crate::chart::{Axis, Chart, Layer, Panel, palette};
use crate::content::Block;
use crate::text::{distinct, shortened};

struct GridPoint {
    /// That of the parameter on the axis.
    value: String,
    detector: usize,
    f1: f64,
}

/// The points at which all other settings are the same.
struct Line {
    other_settings: String,
    points: Vec<GridPoint>,
}

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    // By the detector's name and the varied parameter, and then by the other settings.
    let mut grids: BTreeMap<(String, String), BTreeMap<String, Vec<GridPoint>>> = BTreeMap::new();
    let mut scored = scope.ranked();
    scored.sort_by_key(|&(detector, _)| detector);
    for (detector, group) in scored {
        let info = &scope.results.study.detectors[detector];
        let (Ok(spec), Some(f1)) = (info.spec.parse::<Spec>(), group.total.f1()) else { continue };
        for (key, value) in spec.settings.iter().filter(|(key, _)| info.grid.contains(key)) {
            let other_settings = spec.keeping(|other| other != key).to_string();
            let lines = grids.entry((spec.name.clone(), key.clone())).or_default();
            lines.entry(other_settings).or_default().push(GridPoint { value: value.clone(), detector, f1 });
        }
    }
    let mut blocks = Vec::new();
    for ((name, key), lines) in grids {
        let lines = lines.into_iter().map(|(other_settings, points)| Line { other_settings, points });
        blocks.push(figure(scope, &name, &key, lines.collect()));
    }
    blocks
}

fn figure(scope: &Scope<'_>, name: &str, key: &str, mut lines: Vec<Line>) -> Block {
    let best = |line: &Line| line.points.iter().map(|point| point.f1).fold(0.0, f64::max);
    lines.sort_by(|a, b| best(b).total_cmp(&best(a)));
    let (shown, remark) = plotted(&lines);
    let all_points = || shown.iter().flat_map(|line| &line.points);

    // Numbers get a linear axis, and words are spaced evenly.
    let values = distinct(all_points().map(|point| &point.value));
    let numbers: Option<Vec<f64>> =
        values.iter().map(|value| value.parse().ok().filter(|number: &f64| number.is_finite())).collect();
    let place = |point: &GridPoint| {
        let index = values.iter().position(|&known| *known == point.value).unwrap_or(0);
        (numbers.as_ref().map_or(index as f64, |numbers| numbers[index]), point.f1)
    };

    let (mut layers, mut legend) = (Vec::new(), Vec::new());
    for line in shown {
        let mut places: Vec<_> = line.points.iter().map(place).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One line keeps each point's own colour. Several are told apart by that of their first point.
        if shown.len() == 1 {
            layers.push(Layer::Line(places, palette::SOFT));
            layers.extend(
                line.points.iter().map(|point| Layer::Markers(vec![place(point)], scope.style(point.detector))),
            );
        } else {
            let style = scope.style(line.points[0].detector);
            layers.extend(style.curve(places));
            legend.push((line.other_settings.clone(), style));
        }
    }
    let x = match &numbers {
        Some(numbers) => Axis::around(key, numbers.iter().copied(), 8),
        None => Axis::named(key, values.iter().map(|value| shortened(value, 24))),
    };
    let y = Axis::around_scores("F1 (%)", all_points().map(|point| point.f1));
    let clean = on_clean_signal(scope.results);
    let caption = format!("{}: gross F1 of {name}{clean}, for each value of {key}.{remark}", scope.name());
    let chart = Chart::single(Panel { title: String::new(), x, y, layers }, 180, legend);
    scope.figure(&format!("grid-{name}-{key}"), caption, chart)
}
