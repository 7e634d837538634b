//! A plotters backend on tiny-skia, as plotters' own bitmap backend does not smooth thick lines.

use std::convert::Infallible;

use plotters_backend::{BackendColor, BackendCoord, BackendStyle, DrawingBackend, DrawingErrorKind};
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};

pub struct Raster<'a>(pub &'a mut Pixmap);

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Raster<'_> {
    fn paint(&mut self, path: Option<Path>, style: &impl BackendStyle, fill: bool) -> Drawn {
        let BackendColor { alpha, rgb: (red, green, blue) } = style.color();
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, (alpha * 255.0) as u8);
        let stroke = Stroke { width: style.stroke_width() as f32, line_join: LineJoin::Round, ..Stroke::default() };
        match path {
            Some(path) if fill => self.0.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None),
            Some(path) => self.0.stroke_path(&path, &paint, &stroke, Transform::identity(), None),
            None => {}
        }
        Ok(())
    }
}

fn through(points: impl IntoIterator<Item = BackendCoord>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (x, y) in points {
        if path.is_empty() { path.move_to(x as f32, y as f32) } else { path.line_to(x as f32, y as f32) }
    }
    path.finish()
}

impl DrawingBackend for Raster<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.0.width(), self.0.height())
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    /// Text is drawn through this, onto a background that is already opaque.
    fn draw_pixel(&mut self, (x, y): BackendCoord, BackendColor { alpha, rgb }: BackendColor) -> Drawn {
        let (width, height) = self.get_size();
        if (x as u32) < width && (y as u32) < height {
            let pixel = &mut self.0.data_mut()[4 * (y as usize * width as usize + x as usize)..];
            for (old, new) in pixel.iter_mut().zip([rgb.0, rgb.1, rgb.2]) {
                *old = (f64::from(*old) + alpha * (f64::from(new) - f64::from(*old))) as u8;
            }
        }
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Drawn {
        let rect = Rect::from_ltrb(from.0 as f32, from.1 as f32, to.0 as f32, to.1 as f32);
        self.paint(rect.map(PathBuilder::from_rect), style, fill)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Drawn {
        self.paint(through(path), style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Drawn {
        self.paint(through(corners), style, true)
    }

    fn draw_circle<S: BackendStyle>(&mut self, (x, y): BackendCoord, radius: u32, style: &S, fill: bool) -> Drawn {
        self.paint(PathBuilder::from_circle(x as f32, y as f32, radius as f32), style, fill)
    }
}
