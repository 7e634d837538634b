//! Scores against the level of noise.

use qrsbench_api::Point;
use qrsbench_experiment::stored::{DescribedCondition, DetectorKind, Met, Unit};
use qrsbench_score::{Counts, Interval, Intervals};

use super::detectors::family;
use super::levels::{self, Wording};
use super::scope::{Scope, count_if_any, per_cent, plotted};
use crate::chart::{Axis, Chart, Layer, Panel, Xy};
use crate::content::{Block, Cell, NOT_RUN, Role, Table};
use crate::results::{CLEAN, Group, Key, Results};
use crate::text::counted;

const SAME_SIGNALS: &str = "Every detector gets the same noisy signals. The level at which F1 falls below 99 % \
    or 95 % is estimated between the two nearest levels that were run.";
const MET_NOISE: &str = "* Trained or tuned on this noise.";

const LIMITS: [f64; 2] = [99.0, 95.0];
/// More bands than this in one panel hide each other.
const MAX_WITH_BANDS: usize = 3;
const METRICS: [(&str, Metric, Limits); 3] = [
    ("Se (%)", Counts::se, |intervals| intervals.se),
    ("+P (%)", Counts::ppv, |intervals| intervals.ppv),
    ("F1 (%)", Counts::f1, |intervals| intervals.f1),
];

type Metric = fn(&Counts) -> Option<f64>;
type Limits = fn(&Intervals) -> Option<Interval>;

/// One noise entry on one dataset.
struct Sweep<'a> {
    scope: &'a Scope<'a>,
    /// The clean condition, then the levels from mild to harsh.
    conditions: Vec<usize>,
}

/// They follow the curves, which come first.
pub fn explanations(results: &Results<'_>) -> Vec<String> {
    let mut texts = vec![SAME_SIGNALS.to_owned()];
    for text in results.study.conditions[1..].iter().map(|condition| levels::wording(condition).explanation.to_owned())
    {
        if !text.is_empty() && !texts.contains(&text) {
            texts.push(text);
        }
    }
    texts
}

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut blocks = Vec::new();
    for sweep in Sweep::all(scope) {
        let mut detectors: Vec<usize> = scope.ranked_under(0).iter().map(|ranked| ranked.0).collect();
        detectors
            .retain(|&detector| sweep.groups(detector).skip(1).flatten().any(|group| group.total.counts.is_some()));
        if !detectors.is_empty() {
            if !blocks.is_empty() {
                blocks.push(Block::Part(sweep.name()));
            }
            blocks.extend([sweep.figure(&detectors), Block::Table(sweep.table(&detectors))]);
        }
    }
    blocks
}

pub fn wave_blocks(scope: &Scope<'_>) -> Vec<Block> {
    Sweep::all(scope).iter().filter_map(Sweep::wave_figure).collect()
}

impl<'a> Sweep<'a> {
    fn all(scope: &'a Scope<'a>) -> Vec<Self> {
        let with_clean = |levels: Vec<usize>| Self { scope, conditions: [vec![CLEAN], levels].concat() };
        scope.results.sweeps().into_iter().map(with_clean).collect()
    }

    fn groups(&self, detector: usize) -> impl Iterator<Item = Option<&Group>> {
        let key = move |&condition| Key { condition, ..self.scope.key(detector) };
        self.conditions.iter().map(move |condition| self.scope.results.groups.get(&key(condition)))
    }

    fn info(&self) -> &DescribedCondition {
        &self.scope.results.study.conditions[self.conditions[1]]
    }

    fn level(&self, position: usize) -> Option<f64> {
        self.scope.results.study.conditions[self.conditions[position]].level
    }

    fn unit(&self) -> Wording {
        levels::wording(self.info())
    }

    fn name(&self) -> String {
        let repeats = counted(self.scope.results.repeats(self.conditions[1]), "seed");
        let info = self.info();
        let noise = if info.description.starts_with(&info.noise) {
            info.description.clone()
        } else {
            format!("{} ({})", info.noise, info.description)
        };
        match info.unit() {
            Some(Unit::Hertz | Unit::Bits) => format!("{}, degraded: {noise}", self.scope.name()),
            Some(Unit::Share) => format!("{}, degraded: {noise}, {repeats}", self.scope.name()),
            _ => format!("{}, with added noise: {noise}, {repeats}", self.scope.name()),
        }
    }

    /// The clean signal stands one usual step before the mildest level.
    fn axis(&self) -> (Axis, Vec<f64>) {
        let levels: Vec<f64> = (1..self.conditions.len()).filter_map(|position| self.level(position)).collect();
        let span = (levels[levels.len() - 1] - levels[0]).abs().max(1e-9);
        let place = |level: &f64| 1.0 + (level - levels[0]).abs() / span * (levels.len() - 1) as f64;
        let places: Vec<f64> = [0.0].into_iter().chain(levels.iter().map(place)).collect();
        let names = ["clean".to_owned()].into_iter().chain(levels.iter().map(f64::to_string));
        let mut axis = Axis::named(self.unit().axis, names);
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

    /// Says so if the detector has met this noise before.
    fn exposure(&self, detector: usize) -> &'static str {
        match self.scope.results.has_met_noise(detector, self.conditions[1]) {
            Met { trained: true, tuned: true } => "trained and tuned on this noise",
            Met { trained: true, tuned: false } => "trained on this noise",
            Met { trained: false, tuned: true } => "tuned on this noise",
            Met { trained: false, tuned: false } => "",
        }
    }

    fn chart(&self, panels: Vec<Panel>, columns: usize, panel_height: u32, detectors: &[usize]) -> Chart {
        let entry = |&detector: &usize| {
            let label = match self.exposure(detector) {
                "" => self.scope.label(detector),
                _ => format!("{} *", self.scope.label(detector)),
            };
            (label, self.scope.style(detector))
        };
        let mut chart = Chart::grid(panels, columns, panel_height, detectors.iter().map(entry).collect());
        if detectors.iter().any(|&detector| !self.exposure(detector).is_empty()) {
            chart.notes.push(MET_NOISE.to_owned());
        }
        chart
    }

    fn is_published(&self, detector: usize) -> bool {
        self.scope.results.study.detectors[detector].kind == DetectorKind::Published
    }

    /// Published algorithms get a row of panels above the others, on the same scales.
    fn figure(&self, detectors: &[usize]) -> Block {
        let (shown, remark) = plotted(detectors);
        let (published, others): (Vec<usize>, Vec<usize>) =
            shown.iter().partition(|&&detector| self.is_published(detector));
        let rows = if published.len() > 1 && others.len() > 1 {
            vec![("Published: ", &published[..]), ("Tuned and others: ", &others[..])]
        } else {
            vec![("", shown)]
        };
        let has_bands = shown.len() <= MAX_WITH_BANDS
            && shown.iter().all(|&detector| !self.band(detector, |all| all.se).is_empty());

        let mut panels = Vec::new();
        for (prefix, row) in rows {
            for (title, metric, limits) in METRICS {
                let line = |detector: usize| self.points(detector, |group| metric(&group.total.counts?));
                let band = |detector: usize| if has_bands { self.band(detector, limits) } else { Vec::new() };
                let mut layers = Vec::new();
                if has_bands {
                    layers.extend(
                        row.iter().map(|&detector| Layer::Band(band(detector), self.scope.style(detector).colour)),
                    );
                }
                layers.extend(row.iter().flat_map(|&detector| self.scope.style(detector).curve(line(detector))));
                let values =
                    shown.iter().flat_map(|&detector| [line(detector), band(detector)].concat()).map(|point| point.1);
                panels.push(Panel {
                    title: format!("{prefix}{title}"),
                    x: self.axis().0,
                    y: Axis::per_cent("", values),
                    layers,
                });
            }
        }
        let panel_height = if panels.len() > METRICS.len() { 160 } else { 200 };
        let chart = self.chart(panels, METRICS.len(), panel_height, &[published, others].concat());
        let bands = if has_bands { " The bands are 95 % intervals over patients." } else { "" };
        let caption = format!(
            "{}. The curves show gross sensitivity (Se), positive predictivity (+P) and F1 by {}.{bands}{remark}",
            self.name(),
            self.unit().axis
        );
        self.scope.figure(&format!("noise-{}", self.info().noise), caption, chart)
    }

    /// The outline of one metric's intervals: along the lower limits, and back along the upper ones.
    fn band(&self, detector: usize, limits: Limits) -> Vec<Xy> {
        let mut outline = self.points(detector, |group| Some(limits(&group.intervals)?.low));
        outline.extend(self.points(detector, |group| Some(limits(&group.intervals)?.high)).into_iter().rev());
        outline
    }

    /// Each published algorithm stands just above its tuned version.
    fn table(&self, detectors: &[usize]) -> Table {
        let study = self.scope.results.study;
        let mut ordered = detectors.to_vec();
        if detectors.iter().any(|&detector| self.is_published(detector)) {
            let first_of_family =
                |detector| detectors.iter().position(|&other| family(study, other) == family(study, detector));
            ordered.sort_by_cached_key(|&detector| (first_of_family(detector), !self.is_published(detector)));
        }

        let mut columns = vec![Role::Name.column("Detector"), "Clean".into()];
        columns.extend(
            (1..self.conditions.len())
                .filter_map(|position| self.level(position))
                .map(|level| format!("{level}{}", self.unit().suffix).into()),
        );
        let crossing =
            |limit| Role::Extra.column(&format!("F1 falls below {limit} at")).keyed(&format!("Below {limit} at"));
        columns.extend(LIMITS.map(crossing));
        columns.extend([Role::Caveat.column("Failed jobs"), Role::Note.column("Note")]);
        let row = |&detector: &usize| {
            let scores: Vec<Option<f64>> = self.groups(detector).map(|group| group?.total.f1()).collect();
            let mut row = vec![self.scope.detector_cell(detector)];
            row.extend(scores.iter().map(|&f1| per_cent(f1)));
            row.extend(LIMITS.map(|limit| self.crossing(&scores, limit)));
            row.push(count_if_any(self.groups(detector).flatten().map(|group| group.total.failed).sum()));
            row.push(self.exposure(detector).into());
            row
        };
        let caption = format!("{}. Gross F1 (%) by {}", self.name(), self.unit().axis);
        let id = self.scope.id(&format!("noise-{}", self.info().noise));
        let mut rows: Vec<Vec<Cell>> = ordered.iter().map(row).collect();
        for detector in self.scope.wholly_not_run() {
            let mut row = vec![self.scope.detector_cell(detector), NOT_RUN.into()];
            row.resize(columns.len(), Cell::default());
            rows.push(row);
        }
        let table = Table::new(id, caption, columns, rows);
        Table { headline: true, ..table.without_empty_columns() }
    }

    fn crossing(&self, scores: &[Option<f64>], limit: f64) -> Cell {
        let Wording { suffix: unit, decimals, .. } = self.unit();
        let Some(below) = scores.iter().position(|f1| f1.is_some_and(|f1| f1 < limit)) else {
            return "not reached".into();
        };
        let Some((level, f1)) = self.level(below).zip(scores[below]) else { return "clean".into() };
        match self.level(below - 1).zip(scores[below - 1]) {
            Some((milder, better)) => {
                let level = milder + (level - milder) * (better - limit) / (better - f1);
                Cell::worded(format!("{level:.decimals$}{unit}"), level)
            }
            None => Cell::worded(format!("{level}{unit} or milder"), level),
        }
    }

    /// Se and the error's spread for the boundaries, or for the peaks if the sweep is against the clean marks.
    fn wave_figure(&self) -> Option<Block> {
        let (results, dataset) = (self.scope.results, self.scope.dataset);
        let mut detectors: Vec<usize> = self.scope.at(self.conditions[1]).iter().map(|group| group.0).collect();
        detectors.retain(|&detector| !results.scored_points(dataset, detector).is_empty());
        let (shown, remark) = plotted(&detectors);
        let mut points = if self.scope.is_against_clean() {
            vec![Point::P, Point::Q, Point::R, Point::S, Point::T]
        } else {
            vec![Point::POn, Point::QrsOn, Point::TOff]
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
            let layers =
                lines.into_iter().flat_map(|(detector, points)| self.scope.style(detector).curve(points)).collect();
            Panel { title: format!("{}: {what}", point.label()), x: self.axis().0, y, layers }
        };
        let mut panels: Vec<Panel> = points.iter().map(|&point| panel(point, false)).collect();
        if !self.scope.is_against_clean() {
            panels.extend(points.iter().map(|&point| panel(point, true)));
        }
        let chart = self.chart(panels, points.len().clamp(1, 3), 130, shown);
        let spread =
            if self.scope.is_against_clean() { "" } else { ", and the standard deviation (SD) of their error" };
        let caption = format!(
            "{}. The curves show the sensitivity (Se) for some wave points{spread}. The file wave-summary.csv has every \
             point.{remark}",
            self.name()
        );
        (!points.is_empty()).then(|| self.scope.figure(&format!("noise-waves-{}", self.info().noise), caption, chart))
    }
}
