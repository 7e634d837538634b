//! ECG strips, detectors' stages and their filters.

use qrsbench_api::Point;
use qrsbench_experiment::shell_words;
use qrsbench_experiment::stored::{FilterResponse, Series};

use super::levels;
use super::scope::{Scope, plotted};
use super::styles::Styles;
use crate::chart::palette::{self, FALSE, INK, MISSED, REFERENCE};
use crate::chart::{Axis, Chart, Layer, Panel, Shape, Style, Xy};
use crate::content::{Block, Figure};
use crate::results::{JobStrip, Results};
use crate::spectrum;
use crate::text::counted;

pub const INTRODUCTION: &str = "Each strip shows the eight seconds with the most errors, in one of a detector's \
    worst records. A sweep has a strip for its middle level. The letters are the symbols of the reference beats. The \
    commands open these places in the viewer, with every stage; give them in the run's folder.";

const MAX_STRIPS: usize = 6;
const BOUNDARY: Style = Style::filled(palette::SOFT, Shape::Diamond);

pub fn worst(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.examined();
    let (shown, remark) = plotted(&ranked);
    let mut blocks = Vec::new();
    for &(detector, _) in shown {
        let of_conditions = scope.results.worst.range((scope.dataset, detector, 0)..(scope.dataset, detector + 1, 0));
        let worst: Vec<&JobStrip> = of_conditions.flat_map(|(_, strips)| strips).take(MAX_STRIPS).collect();
        if worst.is_empty() {
            continue;
        }
        let chart =
            Chart::grid(worst.iter().map(|shown| ecg_panel(scope, shown)).collect(), 1, 100, legend(scope, &worst));
        let id = format!("worst-{}", scope.results.study.detectors[detector].spec);
        blocks.push(Block::Part(scope.label(detector)));
        blocks.push(scope.figure(&id, format!("{} on {}", scope.label(detector), scope.name()), chart));
        blocks.extend(worst.iter().map(|shown| Block::Command(command(scope, shown))));
    }
    if !blocks.is_empty() && !remark.is_empty() {
        blocks.push(Block::Text(format!("The detectors are in the order of their ranks.{remark}")));
    }
    blocks
}

fn command(scope: &Scope<'_>, shown: &JobStrip) -> String {
    let study = scope.results.study;
    let condition = &study.conditions[shown.condition];
    let has_leads = scope.results.groups[&scope.key(shown.detector)].leads.len() > 1;
    let options = [
        ("--detector", Some(study.detectors[shown.detector].spec.clone())),
        ("--dataset", (study.datasets.len() > 1).then(|| scope.info().label.clone())),
        ("--lead", has_leads.then(|| shown.lead.clone())),
        ("--noise", condition.level.map(|_| condition.noise.clone())),
        ("--level", condition.level.map(|level| level.to_string())),
        ("--from", Some(shown.strip.ecg.start_s.floor().to_string())),
    ];
    let mut words = ["qrsbench", "inspect", scope.record_name(shown.record), "--run", "."].map(str::to_owned).to_vec();
    words.extend(options.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten());
    shell_words(words)
}

pub fn drawings(scope: &Scope<'_>) -> Vec<Block> {
    let figure = |shown: &JobStrip| {
        let ecg = ecg_panel(scope, shown);
        let stage = |stage: &Series| {
            let (points, mut steps) = (points(stage), Vec::new());
            for (index, &(from, value)) in stage.threshold.iter().enumerate() {
                steps.extend(
                    [from, stage.threshold.get(index + 1).map_or(ecg.x.to, |next| next.0)]
                        .map(|time| (time, f64::from(value))),
                );
            }
            let y = Axis::around("", points.iter().map(|point| point.1), 3);
            Panel {
                title: stage.name.clone(),
                x: ecg.x.clone(),
                y,
                layers: vec![Layer::Trace(points, INK), Layer::Trace(steps, FALSE.colour)],
            }
        };
        let stages: Vec<Panel> = shown.strip.stages.iter().map(stage).collect();
        let mut legend = legend(scope, &[shown]);
        let has_threshold = shown.strip.stages.iter().any(|stage| !stage.threshold.is_empty());
        legend.extend(has_threshold.then(|| ("threshold".to_owned(), Style { shape: Shape::Dash, ..FALSE })));
        let panel_height = if stages.is_empty() { 130 } else { 85 };
        let mut panels: Vec<Panel> = [ecg].into_iter().chain(stages).collect();
        panels.iter_mut().rev().skip(1).for_each(|panel| panel.x.title.clear());
        let record = scope.record_name(shown.record);
        let caption = format!("{} on record {record} of {}", scope.label(shown.detector), scope.name());
        scope.figure(&format!("drawn-{record}"), caption, Chart::grid(panels, 1, panel_height, legend))
    };
    let own = scope.results.drawings.iter().filter(|shown| shown.dataset == scope.dataset && scope.has(shown.detector));
    own.map(figure).collect()
}

/// The responses of the filters of each detector whose stages were drawn.
pub fn filters(results: &Results<'_>, styles: &Styles) -> Vec<Block> {
    let figure = |detector: usize| {
        let shown =
            results.drawings.iter().find(|shown| shown.detector == detector && !shown.strip.filters.is_empty())?;
        let panels = |filter: &FilterResponse| {
            let titled = spectrum::response(filter).into_iter().zip(["Magnitude (dB)", "Phase (degrees)"]);
            let panel = |(curve, title): (spectrum::Curve, &str)| Panel {
                title: filter.name.clone(),
                x: Axis::between("Frequency (Hz)", 0.0, filter.fs / 2.0, 8),
                y: Axis::around(title, curve.values.iter().copied(), 4),
                layers: vec![Layer::Line(curve.points(), styles.get(detector).colour)],
            };
            titled.map(panel).collect::<Vec<_>>()
        };
        let chart = Chart::grid(shown.strip.filters.iter().flat_map(panels).collect(), 2, 120, Vec::new());
        let spec = &results.study.detectors[detector].spec;
        let caption = format!(
            "The filters of {spec} at {} Hz. Where a response changes its sign, the jump of 180 degrees in phase is not drawn.",
            shown.strip.filters[0].fs
        );
        Some(Block::Figure(Figure { id: format!("filters-{spec}"), caption, chart }))
    };
    (0..results.study.detectors.len()).filter_map(figure).collect()
}

fn points(series: &Series) -> Vec<Xy> {
    let point = |(index, value): (usize, &Option<f32>)| {
        (series.start_s + series.step_s * index as f64, value.map_or(f64::NAN, f64::from))
    };
    series.values.iter().enumerate().map(point).collect()
}

fn detected_style(scope: &Scope<'_>, detector: usize) -> Style {
    Style::filled(scope.style(detector).colour, Shape::Circle)
}

fn legend(scope: &Scope<'_>, strips: &[&JobStrip]) -> Vec<(String, Style)> {
    let detected = format!("detected by {}", scope.label(strips[0].detector));
    let any = |has: fn(&JobStrip) -> bool| strips.iter().copied().any(has);
    let entries = [
        (any(|shown| !shown.strip.reference.is_empty()), "reference beat", REFERENCE),
        (true, detected.as_str(), detected_style(scope, strips[0].detector)),
        (any(|shown| !shown.strip.false_beats.is_empty()), "false beat", FALSE),
        (any(|shown| !shown.strip.missed_beats.is_empty()), "missed beat", MISSED),
        (any(|shown| !shown.strip.waves.is_empty()), "wave mark", BOUNDARY),
    ];
    entries.into_iter().filter(|entry| entry.0).map(|(_, name, style)| (name.to_owned(), style)).collect()
}

fn ecg_panel(scope: &Scope<'_>, JobStrip { strip, record, detector, condition, .. }: &JobStrip) -> Panel {
    let ecg = points(&strip.ecg);
    let mut y = Axis::around("", ecg.iter().map(|point| point.1), 3);
    let height = y.to - y.from;
    (y.from, y.to) = (y.from - 0.03 * height, y.to + 0.4 * height);
    let on_trace = |time: f64| {
        let index = ((time - strip.ecg.start_s) / strip.ecg.step_s).round() as usize;
        (time, ecg.get(index).map(|point| point.1).filter(|value| value.is_finite()).unwrap_or(y.from))
    };
    let marks = |times: &[f64], style| Layer::Markers(times.iter().copied().map(on_trace).collect(), style);
    let right: Vec<f64> = strip.detected.iter().copied().filter(|time| !strip.false_beats.contains(time)).collect();
    let mut layers = vec![
        Layer::Trace(ecg.clone(), INK),
        Layer::Markers(strip.reference.iter().map(|&time| (time, y.to - 0.3 * height)).collect(), REFERENCE),
        marks(&strip.waves.iter().map(|wave| wave.1).collect::<Vec<_>>(), BOUNDARY),
        marks(&right, detected_style(scope, *detector)),
        marks(&strip.false_beats, FALSE),
        marks(&strip.missed_beats, MISSED),
    ];
    let symbol =
        |(&time, symbol): (&f64, char)| Layer::Label((time, y.to - 0.3 * height), symbol.to_string(), palette::SOFT);
    layers.extend(strip.reference.iter().zip(strip.symbols.chars()).map(symbol));
    let peaks = strip.waves.iter().filter_map(|(name, time)| {
        Some((Point::from_name(name).filter(|point| matches!(point, Point::P | Point::T))?, time))
    });
    layers.extend(peaks.map(|(point, &time)| Layer::Label(on_trace(time), point.label().to_owned(), INK)));

    let errors = match (strip.false_beats.len(), strip.missed_beats.len()) {
        (0, 0) => String::new(),
        (extra, missed) => format!(": {}, {missed} missed", counted(extra, "false beat")),
    };
    let x =
        Axis::between("Time (s)", strip.ecg.start_s, strip.ecg.start_s + strip.ecg.step_s * ecg.len().max(1) as f64, 8);
    let info = &scope.results.study.conditions[*condition];
    let noise = info
        .level
        .map(|level| format!(", {} at {level}{}", info.noise, levels::wording(info).suffix))
        .unwrap_or_default();
    Panel {
        title: format!("Record {}, lead {}{noise}{errors}", scope.record_name(*record), strip.ecg.name),
        x,
        y,
        layers,
    }
}
