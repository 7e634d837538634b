//! Scores against the level of noise.

use qrsbench_api::Point;
use qrsbench_score::Counts;

use super::{Scope, counted, curve, per_cent, plotted};
use crate::chart::{Axis, Chart, Layer, Panel, Xy, palette};
use crate::document::{Block, Cell, Table};
use crate::results::{Group, Key};

pub const INTRODUCTION: &str = "Every detector meets the same noisy signals. SNR is as WFDB's nst defines it: from the QRS's \
    peak-to-peak size, and the noise's RMS about each second's mean, so slow drift is much larger than white noise of the \
    same SNR.";

const LIMITS: [f64; 2] = [99.0, 95.0];

/// One noise entry on one dataset.
struct Sweep<'a> {
    scope: &'a Scope<'a>,
    /// The clean condition, then the levels from mild to harsh.
    conditions: Vec<usize>,
}

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut blocks = Vec::new();
    for levels in scope.results.sweeps() {
        let sweep = Sweep { scope, conditions: [&[0], &levels[..]].concat() };
        let mut detectors: Vec<usize> = scope.results.ranked(scope.dataset, 0).iter().map(|ranked| ranked.0).collect();
        detectors
            .retain(|&detector| sweep.groups(detector).skip(1).flatten().any(|group| group.total.counts.is_some()));
        if !detectors.is_empty() {
            blocks.extend([sweep.figure(&detectors), Block::Table(sweep.table(&detectors))]);
        }
        blocks.extend(sweep.wave_figure());
    }
    blocks
}

impl Sweep<'_> {
    fn groups(&self, detector: usize) -> impl Iterator<Item = Option<&Group>> {
        let key = move |&condition| Key { dataset: self.scope.dataset, protocol: 0, condition, detector };
        self.conditions.iter().map(move |condition| self.scope.results.groups.get(&key(condition)))
    }

    fn info(&self) -> &qrsbench_experiment::stored::ConditionInfo {
        &self.scope.results.study.conditions[self.conditions[1]]
    }

    fn level(&self, position: usize) -> Option<f64> {
        self.scope.results.study.conditions[self.conditions[position]].level
    }

    /// The axis's title, and what follows a level in a table.
    fn unit(&self) -> (&'static str, &'static str) {
        match self.info().level_unit.as_str() {
            "snr_db" => ("SNR (dB)", " dB"),
            "mv" => ("Noise (mV)", " mV"),
            _ => ("Noise (share of the peak)", ""),
        }
    }

    fn name(&self) -> String {
        let repeats = counted(self.scope.results.repeats(self.conditions[1]), "seed");
        let info = self.info();
        let noise = if info.description.starts_with(&info.noise) {
            info.description.clone()
        } else {
            format!("{} ({})", info.noise, info.description)
        };
        format!("{}, noise: {noise}, {repeats}", self.scope.name())
    }

    /// The clean signal stands one usual step before the mildest level.
    fn axis(&self) -> (Axis, Vec<f64>) {
        let levels: Vec<f64> = (1..self.conditions.len()).filter_map(|position| self.level(position)).collect();
        let span = (levels[levels.len() - 1] - levels[0]).abs().max(1e-9);
        let place = |level: &f64| 1.0 + (level - levels[0]).abs() / span * (levels.len() - 1) as f64;
        let places: Vec<f64> = [0.0].into_iter().chain(levels.iter().map(place)).collect();
        let names = ["clean".to_owned()].into_iter().chain(levels.iter().map(f64::to_string));
        let mut axis = Axis::named(self.unit().0, names);
        axis.ticks.iter_mut().zip(&places).for_each(|(tick, place)| tick.0 = *place);
        axis.ticks.dedup_by(|next, kept| next.0 - kept.0 < places.len() as f64 / 16.0);
        (axis, places)
    }

    fn points(&self, detector: usize, value: impl Fn(&Group) -> Option<f64>) -> Vec<Xy> {
        self.axis()
            .1
            .into_iter()
            .zip(self.groups(detector))
            .filter_map(|(x, group)| Some((x, value(group?)?)))
            .collect()
    }

    fn figure(&self, detectors: &[usize]) -> Block {
        let (shown, remark) = plotted(detectors);
        let metrics =
            [("Se (%)", Counts::se as fn(&Counts) -> Option<f64>), ("+P (%)", Counts::ppv), ("F1 (%)", Counts::f1)];
        let panels = metrics.into_iter().enumerate().map(|(index, (title, metric))| {
            let (mut bands, mut lines, mut values) = (Vec::new(), Vec::new(), Vec::new());
            for &detector in shown {
                let points = self.points(detector, |group| metric(&group.total.counts?));
                let mut band = self.points(detector, |group| Some(group.intervals[index]?.low));
                values.extend(points.iter().chain(&band).map(|point| point.1));
                band.extend(self.points(detector, |group| Some(group.intervals[index]?.high)).into_iter().rev());
                bands.extend((!band.is_empty()).then(|| Layer::Band(band, palette::detector(detector).colour)));
                lines.extend(curve(points, detector));
            }
            bands.extend(lines);
            Panel { title: title.to_owned(), x: self.axis().0, y: Axis::per_cent("", values), layers: bands }
        });
        let chart = Chart {
            panels: panels.collect(),
            columns: 3,
            panel_height: 220,
            legend: self.scope.legend(shown.iter().copied()),
        };
        let caption = format!("{}. Gross scores; bands are 95 % intervals over records.{remark}", self.name());
        self.scope.figure(&format!("noise-{}", self.info().noise), caption, chart)
    }

    fn table(&self, detectors: &[usize]) -> Table {
        let level_name =
            |position| self.level(position).map_or("Clean".to_owned(), |level| format!("{level}{}", self.unit().1));
        let columns = ["Detector".to_owned()].into_iter().chain((0..self.conditions.len()).map(level_name));
        let columns =
            columns.chain(LIMITS.map(|limit| format!("Below {limit} at"))).chain(["Failed jobs".into(), "Note".into()]);
        let row = |&detector: &usize| {
            let scores: Vec<Option<f64>> = self.groups(detector).map(|group| group?.total.f1()).collect();
            let failed: usize = self.groups(detector).flatten().map(|group| group.total.failed).sum();
            let is_trained = self.scope.results.study.detectors[detector].trained_noises.contains(&self.info().noise);
            let mut row = vec![self.scope.detector_cell(detector)];
            row.extend(scores.iter().map(|&f1| per_cent(f1)).chain(LIMITS.map(|limit| self.crossing(&scores, limit))));
            row.push(if failed > 0 { Cell::count(failed as u64) } else { Cell::default() });
            row.push(if is_trained { "trained on this noise" } else { "" }.into());
            row
        };
        let caption = format!("{}. F1 (%), and the level at which it falls below 99 and 95, interpolated", self.name());
        let table = Table::new(
            self.scope.id(&format!("noise-{}", self.info().noise)),
            caption,
            columns,
            detectors.iter().map(row).collect(),
        );
        Table { headline: true, ..table.without_empty_columns() }
    }

    fn crossing(&self, scores: &[Option<f64>], limit: f64) -> Cell {
        let unit = self.unit().1;
        let Some(below) = scores.iter().position(|f1| f1.is_some_and(|f1| f1 < limit)) else {
            return "not reached".into();
        };
        let Some((level, f1)) = self.level(below).zip(scores[below]) else { return "clean".into() };
        match self.level(below - 1).zip(scores[below - 1]) {
            Some((milder, better)) => {
                let level = milder + (level - milder) * (better - limit) / (better - f1);
                Cell::worded(format!("{level:.*}{unit}", if unit == " dB" { 1 } else { 2 }), level)
            }
            None => Cell::worded(format!("{level}{unit} or milder"), level),
        }
    }

    /// Se and the error's spread for the boundaries, or for the peaks if the sweep is against the clean marks.
    fn wave_figure(&self) -> Option<Block> {
        let (results, dataset) = (self.scope.results, self.scope.dataset);
        let mut detectors: Vec<usize> =
            results.at(dataset, 0, self.conditions[1]).iter().map(|group| group.0).collect();
        detectors.retain(|&detector| !results.scored_points(dataset, detector).is_empty());
        let (shown, remark) = plotted(&detectors);
        let mut points = match self.scope.is_against_clean() {
            true => vec![Point::P, Point::Q, Point::R, Point::S, Point::T],
            false => vec![Point::POn, Point::QrsOn, Point::TOff],
        };
        points.retain(|point| shown.iter().any(|&detector| results.scored_points(dataset, detector).contains(point)));
        let panel = |point: Point, spread: bool| {
            let value = |group: &Group| {
                group.total.point(point).and_then(|score| if spread { score.error.sd() } else { score.counts.se() })
            };
            let marking = shown.iter().filter(|&&detector| results.scored_points(dataset, detector).contains(&point));
            let lines: Vec<(usize, Vec<Xy>)> =
                marking.map(|&detector| (detector, self.points(detector, value))).collect();
            let values = lines.iter().flat_map(|line| &line.1).map(|point| point.1);
            let (what, y) = if spread {
                ("SD (ms)", Axis::around("", values.chain([0.0]), 4))
            } else {
                ("Se (%)", Axis::per_cent("", values))
            };
            let layers = lines.into_iter().flat_map(|(detector, points)| curve(points, detector)).collect();
            Panel { title: format!("{}: {what}", point.label()), x: self.axis().0, y, layers }
        };
        let spreads = points.iter().filter(|_| !self.scope.is_against_clean()).map(|&point| panel(point, true));
        let panels: Vec<Panel> = points.iter().map(|&point| panel(point, false)).chain(spreads).collect();
        let chart = Chart {
            columns: points.len().clamp(1, 3),
            panels,
            panel_height: 130,
            legend: self.scope.legend(shown.iter().copied()),
        };
        let caption = format!("{}. Waves; wave-summary.csv has every point.{remark}", self.name());
        (!points.is_empty()).then(|| self.scope.figure(&format!("noise-waves-{}", self.info().noise), caption, chart))
    }
}
