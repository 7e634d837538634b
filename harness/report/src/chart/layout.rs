//! Where the parts of a chart go, at the width of a page or of one column. The unit is half a pixel of the page.

use anyhow::Result;

use super::axis::{Axis, Scale};
use super::font::{self, fitted, on_two_lines, text_width};
use super::parts::{Chart, Panel, Style};

/// From one line of text to the next.
pub const LINE: i32 = 36;
/// The closest that two lines of text can stand.
pub const TIGHT_LINE: i32 = 25;
const MARGIN: i32 = 16;
const RIGHT_MARGIN: i32 = 28;
/// What a narrow chart's panels may take together, so that it fits on a page with its legend and its caption.
const NARROW_PANELS_HEIGHT: i32 = 760;

/// With more names on its y axis, a narrow chart has no room to give each two lines.
const MAX_TWO_LINE_NAMES: usize = 20;
const MAX_UPRIGHT_LABEL: i32 = 560;

pub type At = (i32, i32);

/// Text has the same size in both, so it is more than twice as large beside a narrow chart's width.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Width {
    Page,
    /// One column of a journal, or a phone.
    Column,
}

pub struct Layout<'a> {
    pub size: (u32, u32),
    pub legend: Vec<LegendEntry>,
    pub panels: Vec<Placed<'a>>,
}

pub struct LegendEntry {
    pub at: At,
    pub text: String,
    /// A note has no marker.
    pub style: Option<Style>,
}

/// A panel with its place, and with the labels that there is room for.
pub struct Placed<'a> {
    pub panel: &'a Panel,
    /// The edges of the plotting area.
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
    pub title: String,
    pub title_left: i32,
    pub x_ticks: Vec<(i32, String)>,
    pub y_ticks: Vec<(i32, String)>,
    /// Whether the labels of the x axis are turned to stand upright.
    pub upright: bool,
    pub x_title: At,
    pub y_title: At,
}

impl Width {
    fn units(self) -> i32 {
        match self {
            Self::Page => 1600,
            Self::Column => 720,
        }
    }

    /// The most that one label of an axis may take.
    fn max_label(self) -> i32 {
        match self {
            Self::Page => 560,
            Self::Column => 370,
        }
    }
}

impl<'a> Layout<'a> {
    pub fn of(chart: &'a Chart, width: Width) -> Result<Self> {
        font::register()?;
        let chart = match (&chart.narrow, width) {
            (Some(narrow), Width::Column) => narrow,
            _ => chart,
        };
        let legend = legend(chart, width.units());
        let rows = rows(chart, width);
        let column_width = width.units() / rows.first().map_or(1, Vec::len) as i32;
        let indent_of =
            |panel: &Panel| widest(&y_labels(&panel.y, width)) + if panel.y.title.is_empty() { 20 } else { 60 };
        let indent = chart.panels.iter().map(indent_of).max().unwrap_or(0);

        let mut panels = Vec::new();
        let mut top = legend.last().map_or(MARGIN, |last| last.at.1 + LINE);
        for row in &rows {
            if row.iter().any(|panel| !panel.title.is_empty()) {
                top += LINE;
            }
            let bottom = top + panel_height(chart, row[0], rows.len(), width);
            let mut row_end = bottom;
            for (column, panel) in (0..).zip(row) {
                let (start, end) = (column * column_width, (column + 1) * column_width);
                let placed = Placed::new(panel, (start + indent, top), (end - RIGHT_MARGIN, bottom), start, width);
                row_end = row_end.max(placed.x_title.1 + if panel.x.title.is_empty() { -LINE / 2 } else { LINE / 2 });
                panels.push(placed);
            }
            top = row_end + MARGIN;
        }
        Ok(Self { size: (width.units() as u32, top as u32 / 2 * 2), legend, panels })
    }
}

fn legend(chart: &Chart, width: i32) -> Vec<LegendEntry> {
    const MARKER_AND_GAP: i32 = 64;
    let markers = chart.legend.iter().map(|(name, style)| (name, Some(*style)));
    let notes = chart.notes.iter().map(|note| (note, None));
    let mut entries: Vec<LegendEntry> = Vec::new();
    let mut at = (MARGIN, LINE / 2 + 4);
    for (text, style) in markers.chain(notes) {
        let text = fitted(text, width - MARGIN - MARKER_AND_GAP);
        let entry_width = text_width(&text) + if style.is_some() { MARKER_AND_GAP } else { MARKER_AND_GAP / 2 };
        let is_first_note = style.is_none() && entries.last().is_some_and(|last| last.style.is_some());
        if at.0 + entry_width > width || is_first_note {
            at = (MARGIN, at.1 + LINE - 3);
        }
        entries.push(LegendEntry { at, text, style });
        at.0 += entry_width;
    }
    entries
}

/// A column has room for two panels side by side. Two rows of three become two columns, so that pairs stay together.
fn rows(chart: &Chart, width: Width) -> Vec<Vec<&Panel>> {
    let in_rows_of = |count: usize| chart.panels.chunks(count).map(|row| row.iter().collect()).collect();
    if width == Width::Page || chart.columns <= 2 {
        return in_rows_of(chart.columns);
    }
    if chart.panels.len() == 2 * chart.columns {
        let (upper, lower) = chart.panels.split_at(chart.columns);
        return upper.iter().zip(lower).map(|(upper, lower)| vec![upper, lower]).collect();
    }
    in_rows_of(if chart.panels.len() > chart.columns { 2 } else { 1 })
}

fn panel_height(chart: &Chart, panel: &Panel, rows: usize, width: Width) -> i32 {
    let usual = 2 * chart.panel_height as i32;
    if width == Width::Page {
        return usual;
    }
    if panel.y.scale == Scale::Named {
        let names = panel.y.ticks.len() as i32;
        let lines = if wraps_names(&panel.y, width) { 2 } else { 1 };
        return usual.min(NARROW_PANELS_HEIGHT / 2).max(names * lines * (TIGHT_LINE + 1));
    }
    // An upright title needs room for its whole length.
    usual.min(NARROW_PANELS_HEIGHT / rows as i32).max(text_width(&panel.y.title)).max(4 * TIGHT_LINE)
}

fn wraps_names(y: &Axis, width: Width) -> bool {
    let is_too_long = y.ticks.iter().any(|tick| text_width(&tick.1) > width.max_label());
    width == Width::Column && y.ticks.len() <= MAX_TWO_LINE_NAMES && is_too_long
}

/// The labels of a y axis as they are drawn, each with its value.
fn y_labels(y: &Axis, width: Width) -> Vec<(f64, String)> {
    let label = if wraps_names(y, width) { on_two_lines } else { fitted };
    y.ticks.iter().map(|(value, text)| (*value, label(text, width.max_label()))).collect()
}

fn widest<T>(labels: &[(T, String)]) -> i32 {
    labels.iter().flat_map(|label| label.1.lines()).map(text_width).max().unwrap_or(0)
}

/// Leaves out each tick whose label would touch that of an earlier one. `size` is a label's extent along the axis.
fn spaced(ticks: &[(i32, String)], size: impl Fn(&str) -> i32) -> Vec<(i32, String)> {
    let mut kept: Vec<(i32, String)> = Vec::new();
    for (at, label) in ticks {
        if kept.iter().all(|(other_at, other)| 2 * (at - other_at).abs() >= size(label) + size(other)) {
            kept.push((*at, label.clone()));
        }
    }
    kept
}

impl<'a> Placed<'a> {
    fn new(panel: &'a Panel, (left, top): At, (right, bottom): At, column_start: i32, width: Width) -> Self {
        // A title that is too long for the plotting area starts further left, over the labels.
        let title = fitted(&panel.title, right + RIGHT_MARGIN - column_start - MARGIN);
        let title_left = left.min(right + RIGHT_MARGIN - MARGIN / 2 - text_width(&title));
        let y_labels = y_labels(&panel.y, width);
        let mut placed = Self {
            panel,
            left,
            top,
            right,
            bottom,
            title,
            title_left,
            x_ticks: Vec::new(),
            y_ticks: Vec::new(),
            upright: false,
            x_title: (0, 0),
            y_title: (left - widest(&y_labels) - 38, (top + bottom) / 2),
        };
        let y_ticks: Vec<_> = y_labels.into_iter().map(|(y, text)| (placed.y_at(y), text)).collect();
        placed.y_ticks = spaced(&y_ticks, |_| TIGHT_LINE);

        // Numbers can be left out, but names are turned first.
        let x_ticks: Vec<_> =
            panel.x.ticks.iter().map(|(x, text)| (placed.x_at(*x), fitted(text, MAX_UPRIGHT_LABEL))).collect();
        placed.x_ticks = spaced(&x_ticks, |text| text_width(text) + 8);
        if placed.x_ticks.len() < x_ticks.len() && panel.x.scale == Scale::Named {
            placed.upright = true;
            placed.x_ticks = spaced(&x_ticks, |_| TIGHT_LINE - 4);
        }
        let labels = if placed.upright { widest(&placed.x_ticks) + 12 } else { LINE };
        let rightmost = right + RIGHT_MARGIN - text_width(&panel.x.title) / 2;
        placed.x_title = (((left + right) / 2).min(rightmost), bottom + labels + LINE / 2);
        placed
    }

    pub fn x_at(&self, x: f64) -> i32 {
        self.left + (self.panel.x.share(x) * f64::from(self.right - self.left)).round() as i32
    }

    pub fn y_at(&self, y: f64) -> i32 {
        self.bottom - (self.panel.y.share(y) * f64::from(self.bottom - self.top)).round() as i32
    }
}
