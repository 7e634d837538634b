//! Drawing a chart that has been laid out.

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font::font;
use super::layout::{At, LINE, Layout, Placed, TIGHT_LINE};
use super::palette::{BAND_OPACITY, GRID, INK, SOFT};
use super::parts::{Layer, Shape, Style, Xy};
use crate::text::printable;

const MARKER: i32 = 8;

pub fn chart<B: DrawingBackend>(layout: &Layout<'_>, area: &DrawingArea<B, Shift>) -> Result<()> {
    let pen = Pen(area);
    let drawn = (|| {
        area.fill(&WHITE)?;
        for entry in &layout.legend {
            let (x, y) = entry.at;
            match entry.style {
                Some(style) => {
                    pen.marker((x + 12, y), style)?;
                    pen.text(&entry.text, (x + 34, y), HPos::Left, INK, false)?;
                }
                None => pen.text(&entry.text, entry.at, HPos::Left, SOFT, false)?,
            }
        }
        layout.panels.iter().try_for_each(|placed| pen.panel(placed))?;
        area.present()
    })();
    drawn.map_err(|error| anyhow!("a figure could not be drawn: {error}"))
}

struct Pen<'a, B: DrawingBackend>(&'a DrawingArea<B, Shift>);

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

impl<B: DrawingBackend> Pen<'_, B> {
    fn text(&self, text: &str, at: At, anchor: HPos, colour: RGBColor, upright: bool) -> Drawn<B> {
        let font = if upright { font().transform(FontTransform::Rotate270) } else { font() };
        let style = font.color(&colour).pos(Pos::new(anchor, VPos::Center));
        if text.is_empty() { Ok(()) } else { self.0.draw_text(&printable(text), &style, at) }
    }

    fn line(&self, points: Vec<At>, colour: RGBColor, width: u32) -> Drawn<B> {
        self.0.draw(&PathElement::new(points, colour.stroke_width(width)))
    }

    fn marker(&self, (x, y): At, Style { colour, shape, hollow, .. }: Style) -> Drawn<B> {
        let far = MARKER + 3;
        match shape {
            Shape::Ring => self.0.draw(&Circle::new((x, y), far + 2, colour.stroke_width(3))),
            Shape::Cross => {
                self.line(vec![(x - far, y - far), (x + far, y + far)], colour, 4)?;
                self.line(vec![(x - far, y + far), (x + far, y - far)], colour, 4)
            }
            Shape::Dash => self.line(vec![(x - 14, y), (x + 14, y)], colour, 4),
            _ if hollow => {
                self.solid((x, y), shape, MARKER + 1, colour)?;
                self.solid((x, y), shape, MARKER / 2, WHITE)
            }
            _ => self.solid((x, y), shape, MARKER, colour),
        }
    }

    fn solid(&self, (x, y): At, shape: Shape, radius: i32, colour: RGBColor) -> Drawn<B> {
        // Pointed shapes reach further, so that all look equally large.
        let (near, far) = (radius, radius * 11 / 8);
        let corners = match shape {
            Shape::Square => vec![(-near, -near), (near, -near), (near, near), (-near, near)],
            Shape::Triangle => vec![(-far, -near), (far, -near), (0, far)],
            Shape::UpwardTriangle => vec![(-far, near), (far, near), (0, -far)],
            Shape::Star => {
                let (tip, waist) = (far + 2, near * 5 / 8);
                let half = [(0, -tip), (waist, -waist), (tip, 0), (waist, waist)];
                [half, half.map(|(dx, dy)| (-dx, -dy))].concat()
            }
            Shape::Diamond => vec![(-far, 0), (0, -far), (far, 0), (0, far)],
            _ => return self.0.draw(&Circle::new((x, y), radius, colour.filled())),
        };
        self.0.draw(&Polygon::new(corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), colour))
    }

    fn axes(&self, placed: &Placed<'_>) -> Drawn<B> {
        let Placed { panel, left, top, right, bottom, upright, .. } = *placed;
        self.text(&placed.title, (placed.title_left, top - LINE / 2 - 2), HPos::Left, INK, false)?;
        for &(x, ref label) in &placed.x_ticks {
            self.line(vec![(x, if panel.x.grid { top } else { bottom }), (x, bottom + 6)], GRID, 2)?;
            let (y, anchor) = if upright { (bottom + 10, HPos::Right) } else { (bottom + 22, HPos::Center) };
            self.text(label, (x, y), anchor, SOFT, upright)?;
        }
        for &(y, ref label) in &placed.y_ticks {
            self.line(vec![(left - 6, y), (if panel.y.grid { right } else { left }, y)], GRID, 2)?;
            let first_y = y - TIGHT_LINE * (label.lines().count() as i32 - 1) / 2;
            for (index, line) in (0..).zip(label.lines()) {
                self.text(line, (left - 12, first_y + index * TIGHT_LINE), HPos::Right, SOFT, false)?;
            }
        }
        self.line(vec![(left, top), (left, bottom), (right, bottom)], SOFT, 2)?;
        self.text(&panel.x.title, placed.x_title, HPos::Center, INK, false)?;
        self.text(&panel.y.title, placed.y_title, HPos::Center, INK, true)
    }

    fn panel(&self, placed: &Placed<'_>) -> Drawn<B> {
        let at = |&(x, y): &Xy| (placed.x_at(x), placed.y_at(y));
        let all = |points: &[Xy]| points.iter().map(at).collect::<Vec<_>>();
        self.axes(placed)?;
        for layer in &placed.panel.layers {
            match layer {
                Layer::Line(points, colour) => self.line(all(points), *colour, 4)?,
                Layer::BoldLine(points, colour) => self.line(all(points), *colour, 8)?,
                Layer::Dashed(points, colour) => {
                    self.0.draw(&DashedPathElement::new(all(points), 14, 8, colour.stroke_width(4)))?
                }
                Layer::Frame(from, to, colour) => {
                    // plotters' SVG ignores the stroke width of a rectangle.
                    self.line(all(&[*from, (to.0, from.1), *to, (from.0, to.1), *from, (to.0, from.1)]), *colour, 4)?
                }
                Layer::Trace(points, colour) => {
                    let unbroken = points.split(|point| point.1.is_nan()).filter(|part| part.len() > 1);
                    unbroken.into_iter().try_for_each(|part| self.line(all(part), *colour, 2))?;
                }
                Layer::Band(points, colour) => self.0.draw(&Polygon::new(all(points), colour.mix(BAND_OPACITY)))?,
                Layer::Box(from, to, colour) => self.0.draw(&Rectangle::new([at(from), at(to)], colour.filled()))?,
                Layer::Markers(points, style) => points.iter().try_for_each(|point| self.marker(at(point), *style))?,
                Layer::Label(point, text, colour) => {
                    self.text(text, (at(point).0, at(point).1 - 24), HPos::Center, *colour, false)?
                }
            }
        }
        Ok(())
    }
}
