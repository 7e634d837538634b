//! A plotters backend that writes one page of vector PDF, with its text as text and its font embedded.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io::Write;

use ab_glyph::{Font, FontRef, GlyphId};
use anyhow::{Result, anyhow};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};
use subsetter::GlyphRemapper;

use super::font;
use super::palette::BAND_OPACITY;

/// 85 mm, which is about the narrowest column of a journal.
const PAGE_WIDTH_PT: f32 = 241.0;
/// plotters gives a font's size as the height of a line, which is this many em.
const LINE_EM: f32 = 1.2;
/// How far the baseline lies below the middle of a line of text, in em.
const BASELINE_EM: f32 = 0.33;

/// The graphics state of the bands, which are the only things that are not opaque.
const TRANSLUCENT: Name<'_> = Name(b"Band");
const FONT: Name<'_> = Name(b"F");
/// The six letters say that the file holds only a part of the font.
const FONT_NAME: Name<'_> = Name(b"QRSBEN+DejaVuSans");
const IDENTITY: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub struct Page {
    size: (u32, u32),
    content: Content,
    font: FontRef<'static>,
    glyphs: GlyphRemapper,
    /// By each glyph's number in the embedded font.
    characters: BTreeMap<u16, char>,
}

pub struct Vector<'a>(pub &'a mut Page);

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Page {
    pub fn new(size: (u32, u32)) -> Result<Self> {
        let font = FontRef::try_from_slice(font::bytes())?;
        let mut page =
            Self { size, content: Content::new(), font, glyphs: GlyphRemapper::new(), characters: BTreeMap::new() };
        // In a PDF, y grows upwards.
        let (scale, height) = (page.scale(), page.height_pt());
        page.content.transform([scale, 0.0, 0.0, -scale, 0.0, height]).set_line_join(LineJoinStyle::RoundJoin);
        Ok(page)
    }

    fn scale(&self) -> f32 {
        PAGE_WIDTH_PT / self.size.0 as f32
    }

    fn height_pt(&self) -> f32 {
        self.size.1 as f32 * self.scale()
    }

    fn em(&self, font_units: f32) -> f32 {
        font_units / self.font.units_per_em().unwrap_or(1.0)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let [catalog, pages, page, content, blend, font] = [1, 2, 3, 4, 5, 6].map(Ref::new);
        let mut pdf = Pdf::new();
        // Older TeX systems warn of any later version.
        pdf.set_version(1, 4);
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut writer = pdf.page(page);
        writer.parent(pages).contents(content).media_box(Rect::new(0.0, 0.0, PAGE_WIDTH_PT, self.height_pt()));
        let mut resources = writer.resources();
        resources.fonts().pair(FONT, font);
        resources.ext_g_states().pair(TRANSLUCENT, blend);
        resources.finish();
        writer.finish();
        pdf.ext_graphics(blend).non_stroking_alpha(BAND_OPACITY as f32);
        self.embed_font(&mut pdf, font)?;
        pdf.stream(content, &compressed(&self.content.finish())?).filter(Filter::FlateDecode);
        Ok(pdf.finish())
    }

    /// Takes the objects from `id` on.
    fn embed_font(&self, pdf: &mut Pdf, id: Ref) -> Result<()> {
        let [glyphs, descriptor, file, meanings] = [1, 2, 3, 4].map(|step| Ref::new(id.get() + step));
        let thousandths = |font_units: f32| 1000.0 * self.em(font_units);
        pdf.type0_font(id)
            .base_font(FONT_NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);

        let widths = self.glyphs.remapped_gids().map(|glyph| thousandths(self.font.h_advance_unscaled(GlyphId(glyph))));
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(FONT_NAME)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);

        let (ascent, descent) = (thousandths(self.font.ascent_unscaled()), thousandths(self.font.descent_unscaled()));
        // The format requires a box, a cap height and a stem width, but only a viewer without the font would use them.
        pdf.font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(0.0, descent, 1000.0, ascent))
            .italic_angle(0.0)
            .ascent(ascent)
            .descent(descent)
            .cap_height(ascent)
            .stem_v(90.0)
            .font_file2(file);
        let subset = subsetter::subset(font::bytes(), 0, &self.glyphs)
            .map_err(|error| anyhow!("the font could not be embedded: {error}"))?;
        pdf.stream(file, &compressed(&subset)?).filter(Filter::FlateDecode).pair(Name(b"Length1"), subset.len() as i32);

        let mut map = UnicodeCmap::new(Name(b"Characters"), IDENTITY);
        for (&glyph, &character) in &self.characters {
            map.pair(glyph, character);
        }
        pdf.cmap(meanings, &map.finish());
        Ok(())
    }

    /// The codes of the text's glyphs, and its width in em.
    fn encode(&mut self, text: &str) -> (Vec<u8>, f32) {
        let (mut codes, mut width) = (Vec::new(), 0.0);
        for character in text.chars() {
            let glyph = self.font.glyph_id(character);
            let code = self.glyphs.remap(glyph.0);
            self.characters.insert(code, character);
            codes.extend(code.to_be_bytes());
            width += self.em(self.font.h_advance_unscaled(glyph));
        }
        (codes, width)
    }
}

fn compressed(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn channels(colour: BackendColor) -> [f32; 3] {
    [colour.rgb.0, colour.rgb.1, colour.rgb.2].map(|channel| f32::from(channel) / 255.0)
}

impl Vector<'_> {
    fn paint(&mut self, style: &impl BackendStyle, fill: bool, outline: impl FnOnce(&mut Content)) -> Drawn {
        let content = &mut self.0.content;
        let [red, green, blue] = channels(style.color());
        content.save_state();
        if style.color().alpha < 1.0 {
            content.set_parameters(TRANSLUCENT);
        }
        if fill {
            outline(content.set_fill_rgb(red, green, blue));
            content.fill_nonzero();
        } else {
            outline(content.set_stroke_rgb(red, green, blue).set_line_width(style.stroke_width() as f32));
            content.stroke();
        }
        content.restore_state();
        Ok(())
    }

    fn paint_through(
        &mut self,
        points: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
        fill: bool,
    ) -> Drawn {
        let mut points = points.into_iter().map(|(x, y)| (x as f32, y as f32));
        let Some((x, y)) = points.next() else { return Ok(()) };
        self.paint(style, fill, |content| {
            content.move_to(x, y);
            for (x, y) in points {
                content.line_to(x, y);
            }
        })
    }
}

impl DrawingBackend for Vector<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.0.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Drawn {
        self.paint_through([from, to], style, false)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S, fill: bool) -> Drawn {
        self.paint(style, fill, |content| {
            content.rect(from.0 as f32, from.1 as f32, (to.0 - from.0) as f32, (to.1 - from.1) as f32);
        })
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Drawn {
        self.paint_through(path, style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Drawn {
        self.paint_through(corners, style, true)
    }

    fn draw_circle<S: BackendStyle>(&mut self, (x, y): BackendCoord, radius: u32, style: &S, fill: bool) -> Drawn {
        let (x, y, far) = (x as f32, y as f32, radius as f32);
        // With its control points this far out, a cubic curve is very nearly a quarter of a circle.
        let near = 0.552 * far;
        self.paint(style, fill, |content| {
            content.move_to(x + far, y);
            content.cubic_to(x + far, y + near, x + near, y + far, x, y + far);
            content.cubic_to(x - near, y + far, x - far, y + near, x - far, y);
            content.cubic_to(x - far, y - near, x - near, y - far, x, y - far);
            content.cubic_to(x + near, y - far, x + far, y - near, x + far, y).close_path();
        })
    }

    /// Every text of a chart is centred on its line, and is either level or upright.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let size = style.size() as f32 / LINE_EM;
        let (codes, width_em) = self.0.encode(text);
        let back = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => size * width_em / 2.0,
            HPos::Right => size * width_em,
        };
        let (x, y, down) = (x as f32, y as f32, size * BASELINE_EM);
        let matrix = match style.transform() {
            FontTransform::Rotate270 => [0.0, -1.0, -1.0, 0.0, x + down, y + back],
            _ => [1.0, 0.0, 0.0, -1.0, x - back, y + down],
        };
        let [red, green, blue] = channels(style.color());
        let content = self.0.content.set_fill_rgb(red, green, blue);
        content.begin_text().set_font(FONT, size).set_text_matrix(matrix).show(Str(&codes)).end_text();
        Ok(())
    }
}
