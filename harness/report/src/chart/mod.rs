//! Figures as data, drawn by plotters to SVG and PNG.

mod axis;
mod draw;
pub mod palette;
mod raster;

use anyhow::{Context, Result};
pub use axis::Axis;
use plotters::prelude::{IntoDrawingArea, RGBColor, SVGBackend};

/// A position in a panel's own coordinates.
pub type Xy = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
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
}

pub enum Layer {
    Line(Vec<Xy>, RGBColor),
    /// A signal: thin, and broken where it has gaps.
    Trace(Vec<Xy>, RGBColor),
    /// A translucent polygon.
    Band(Vec<Xy>, RGBColor),
    Box(Xy, Xy, RGBColor),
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
}

impl Chart {
    pub fn svg(&self) -> Result<String> {
        let (layout, mut svg) = (draw::Layout::of(self)?, String::new());
        draw::chart(self, &layout, &SVGBackend::with_string(&mut svg, layout.size).into_drawing_area())?;
        // Drawn at twice its size, as plotters rounds to whole units.
        let (width, height) = layout.size;
        let svg = svg.replacen(
            &format!(r#"width="{width}" height="{height}""#),
            &format!(r#"width="{}" height="{}""#, width / 2, height / 2),
            1,
        );
        Ok(svg.replacen("<svg ", r#"<svg stroke-linejoin="round" "#, 1))
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let layout = draw::Layout::of(self)?;
        let mut pixmap =
            tiny_skia::Pixmap::new(layout.size.0, layout.size.1).context("a figure is too large to draw")?;
        draw::chart(self, &layout, &raster::Raster(&mut pixmap).into_drawing_area())?;
        Ok(pixmap.encode_png()?)
    }
}

/// `text` cut in the middle to at most `most` characters, as the ends of a SPEC or a path tell most.
pub fn shortened(text: &str, most: usize) -> String {
    let chars: Vec<char> = crate::output::printable(text).chars().collect();
    if chars.len() <= most {
        return chars.into_iter().collect();
    }
    let head = most / 3;
    chars[..head].iter().chain(&['…']).chain(&chars[chars.len() + head + 1 - most..]).collect()
}
