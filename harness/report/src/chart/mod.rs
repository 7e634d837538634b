//! Figures as data, drawn by plotters to SVG, PNG and PDF.

mod axis;
mod draw;
mod font;
mod layout;
pub mod palette;
mod parts;
mod pdf;
mod raster;

use anyhow::{Context, Result};
pub use axis::Axis;
use layout::Layout;
pub use layout::Width;
pub use parts::{Chart, Layer, Panel, Shape, Style, Xy};
use plotters::prelude::{IntoDrawingArea, SVGBackend};

impl Chart {
    pub fn svg(&self, width: Width) -> Result<String> {
        let (layout, mut svg) = (Layout::of(self, width)?, String::new());
        draw::chart(&layout, &SVGBackend::with_string(&mut svg, layout.size).into_drawing_area())?;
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
        let layout = Layout::of(self, Width::Page)?;
        let mut pixmap =
            tiny_skia::Pixmap::new(layout.size.0, layout.size.1).context("a figure is too large to draw")?;
        draw::chart(&layout, &raster::Raster(&mut pixmap).into_drawing_area())?;
        Ok(pixmap.encode_png()?)
    }

    /// At the width of one column of a journal.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        let layout = Layout::of(self, Width::Column)?;
        let mut page = pdf::Page::new(layout.size)?;
        draw::chart(&layout, &pdf::Vector(&mut page).into_drawing_area())?;
        page.finish()
    }
}
