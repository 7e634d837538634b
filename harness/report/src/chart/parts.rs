//! What a chart is made of.

use plotters::style::RGBColor;

use super::axis::{Axis, Scale};

/// A position in a panel's own coordinates.
pub type Xy = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    UpwardTriangle,
    Star,
    Cross,
    Ring,
    /// For the legend of a line with no markers.
    Dash,
}

/// Colour and shape go together, so that neither has to be told apart alone.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub colour: RGBColor,
    pub shape: Shape,
    /// An outline and a dashed line, in place of a filled marker and a solid line.
    pub hollow: bool,
    /// A thicker line, for the detector that a reader looks for.
    pub bold: bool,
}

pub enum Layer {
    Line(Vec<Xy>, RGBColor),
    BoldLine(Vec<Xy>, RGBColor),
    Dashed(Vec<Xy>, RGBColor),
    /// A signal: thin, and broken where it has gaps.
    Trace(Vec<Xy>, RGBColor),
    /// A translucent polygon.
    Band(Vec<Xy>, RGBColor),
    Box(Xy, Xy, RGBColor),
    /// The outline of a box.
    Frame(Xy, Xy, RGBColor),
    Markers(Vec<Xy>, Style),
    /// Centred above its point.
    Label(Xy, String, RGBColor),
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
}

pub struct Chart {
    pub panels: Vec<Panel>,
    pub columns: usize,
    /// The height of one panel's plotting area, in points of a figure that is 800 wide.
    pub panel_height: u32,
    pub legend: Vec<(String, Style)>,
    /// Lines of text after the legend, such as what a flag means.
    pub notes: Vec<String>,
    /// What is drawn in its place at a column's width, if moving its panels is not enough.
    pub narrow: Option<Box<Chart>>,
}

impl Style {
    pub const fn filled(colour: RGBColor, shape: Shape) -> Self {
        Self { colour, shape, hollow: false, bold: false }
    }

    /// A line through `points`, with a marker on each.
    pub fn curve(self, points: Vec<Xy>) -> [Layer; 2] {
        let line = if self.hollow {
            Layer::Dashed(points.clone(), self.colour)
        } else if self.bold {
            Layer::BoldLine(points.clone(), self.colour)
        } else {
            Layer::Line(points.clone(), self.colour)
        };
        [line, Layer::Markers(points, self)]
    }

    /// A bar between two corners.
    pub fn bar(self, from: Xy, to: Xy) -> Layer {
        if self.hollow { Layer::Frame(from, to, self.colour) } else { Layer::Box(from, to, self.colour) }
    }
}

impl Chart {
    pub fn single(panel: Panel, panel_height: u32, legend: Vec<(String, Style)>) -> Self {
        Self::grid(vec![panel], 1, panel_height, legend)
    }

    /// The panels go from left to right, and then down.
    pub fn grid(panels: Vec<Panel>, columns: usize, panel_height: u32, legend: Vec<(String, Style)>) -> Self {
        Self { panels, columns, panel_height, legend, notes: Vec::new(), narrow: None }
    }

    /// The titles of the panels that have a stretched axis.
    pub fn stretched_panels(&self) -> Vec<String> {
        let is_stretched =
            |panel: &&Panel| [&panel.x, &panel.y].iter().any(|axis| matches!(axis.scale, Scale::Stretched { .. }));
        self.panels.iter().filter(is_stretched).map(|panel| panel.title.clone()).collect()
    }

    pub fn shows_signals(&self) -> bool {
        self.panels.iter().flat_map(|panel| &panel.layers).any(|layer| matches!(layer, Layer::Trace(..)))
    }

    /// The names in its legend and on its axes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let ticks = self.panels.iter().flat_map(|panel| panel.x.ticks.iter().chain(&panel.y.ticks));
        self.legend.iter().map(|entry| entry.0.as_str()).chain(ticks.map(|tick| tick.1.as_str()))
    }
}
