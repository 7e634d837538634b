//! HTML pages.

use anyhow::Result;
use minijinja::value::{Serde, Value};
use minijinja::{Environment, context};
use rayon::prelude::*;
use serde::Serialize;

use super::split::{self, has_long_word, pieces, widest_piece};
use super::tex_text::width;
use crate::chart::Width;
use crate::chart::palette::{HEAT, hex};
use crate::content::{Block, Column, Document, Fold, Table};
use crate::glossary;

/// What a window of 1200 pixels leaves for a table, beside the margins and a scroll bar.
const ROOM_PX: f64 = 1140.0;
/// How much wider than Computer Modern the widest common font of a screen is.
const SCREEN_FONT: f64 = 1.3;
/// Longer text may be wrapped.
const MAX_UNWRAPPED_CHARS: usize = 16;

/// The sizes that `page.css` gives to a table.
struct Density {
    font_px: f64,
    padding_px: f64,
    /// Bold headings are this much wider.
    heading_weight: f64,
}

const USUAL: Density = Density { font_px: 14.0, padding_px: 20.0, heading_weight: 1.16 };
const DENSE: Density = Density { font_px: 12.0, padding_px: 8.0, heading_weight: 1.0 };
/// The least width of wrapped text, in em, as in `page.css`.
const WRAPPED_EM: f64 = 10.0;

/// A block with all that the template needs to show it.
#[derive(Serialize)]
struct Shown<'a> {
    block: &'a Block,
    /// The title of the fold that starts here, and whether it is open.
    starts_fold: Option<(&'a str, bool)>,
    ends_fold: bool,
    ends_part: bool,
    svg: Option<&'a String>,
    /// The figure at a phone's width. A signal needs the whole width, so it has none.
    narrow_svg: Option<String>,
    table: Option<TableLayout>,
}

#[derive(Serialize)]
struct TableLayout {
    /// The columns of each part.
    parts: Vec<Vec<usize>>,
    is_dense: bool,
    /// For each column, the classes of its heading and of its cells.
    heading_classes: Vec<String>,
    cell_classes: Vec<&'static str>,
    key: String,
}

/// One self-contained page. `svgs` are the document's figures, in order.
pub fn html(document: &Document, svgs: &[String], folds: &[Fold], open_sections: usize) -> Result<String> {
    let mut svgs = svgs.iter();
    let mut sections = Vec::new();
    for (number, section) in document.sections.iter().enumerate() {
        let own_folds = || folds.iter().filter(|fold| fold.section == number);
        let (mut blocks, mut is_in_part) = (Vec::new(), false);
        for (index, block) in section.blocks.iter().enumerate() {
            let starting = own_folds().find(|fold| fold.blocks.start == index);
            let ends_fold = own_folds().any(|fold| fold.blocks.end == index + 1);
            is_in_part |= matches!(block, Block::Part(_));
            // Text that follows a part is about all parts.
            let is_last = matches!(section.blocks.get(index + 1), None | Some(Block::Part(_) | Block::Text(_)));
            let ends_part = is_in_part && (ends_fold || is_last);
            is_in_part &= !ends_part;
            blocks.push(Shown {
                block,
                starts_fold: starting.map(|fold| (fold.title.as_str(), fold.is_open)),
                ends_fold,
                ends_part,
                svg: if matches!(block, Block::Figure(_)) { svgs.next() } else { None },
                narrow_svg: None,
                table: None,
            });
        }
        blocks.par_iter_mut().try_for_each(Shown::lay_out)?;
        sections.push((&section.title, blocks));
    }
    let values = context! {
        summary => document.summary.as_str(),
        sections => Serde(&sections),
        open_sections,
        heat => Serde(HEAT.map(|class| hex(class.1))),
        script => include_str!("report.js"),
    };
    render_page(include_str!("report.html"), &document.title, values)
}

impl Shown<'_> {
    fn lay_out(&mut self) -> Result<()> {
        match self.block {
            Block::Table(table) => self.table = Some(TableLayout::of(table)),
            Block::Figure(figure) if !figure.chart.shows_signals() => {
                self.narrow_svg = Some(figure.chart.svg(Width::Column)?);
            }
            _ => {}
        }
        Ok(())
    }
}

impl TableLayout {
    /// A table that is too wide for a desktop gets smaller letters first, and is split if that is not enough.
    fn of(table: &Table) -> Self {
        let numeric = table.numeric_columns();
        let (mut heading_classes, mut cell_classes, mut least_em) = (Vec::new(), Vec::new(), Vec::new());
        for (column, Column { heading, .. }) in table.columns.iter().enumerate() {
            let texts = || table.rows.iter().map(|row| row[column].text.as_str());
            let widest = |measure: fn(&str) -> f64| SCREEN_FONT * texts().map(measure).fold(0.0, f64::max);
            let (class, cells_em) = if numeric[column] {
                ("number", widest(width))
            } else if texts().any(has_long_word) {
                ("wrapped broken", WRAPPED_EM)
            } else if texts().any(|text| text.chars().count() > MAX_UNWRAPPED_CHARS) {
                ("wrapped", widest(widest_piece).max(WRAPPED_EM))
            } else {
                ("", widest(width) + 1.2)
            };
            let side = if numeric[column] { "number" } else { "" };
            let (broken, heading_em) = if has_long_word(heading) {
                (" broken", WRAPPED_EM)
            } else if pieces(heading).len() == 1 {
                (" whole", SCREEN_FONT * width(heading))
            } else {
                ("", SCREEN_FONT * widest_piece(heading))
            };
            heading_classes.push(format!("{side}{broken}"));
            cell_classes.push(class);
            least_em.push((heading_em, cells_em));
        }
        let parts_at = |density: Density| {
            let px = |&(heading, cells): &(f64, f64)| {
                density.font_px * cells.max(heading * density.heading_weight) + density.padding_px
            };
            split::parts(table, &least_em.iter().map(px).collect::<Vec<_>>(), ROOM_PX)
        };
        let usual = parts_at(USUAL);
        let is_dense = usual.len() > 1;
        let parts = if is_dense { parts_at(DENSE) } else { usual };
        Self { parts, is_dense, heading_classes, cell_classes, key: glossary::key(table) }
    }
}

/// Renders a template that extends the shared page. Values are escaped unless a template marks them safe.
pub fn render_page(template: &str, title: &str, values: Value) -> Result<String> {
    let mut environment = Environment::new();
    environment.add_template("page.html", include_str!("page.html"))?;
    environment.add_global("style", include_str!("page.css"));
    environment.add_global("title", title.to_owned());
    Ok(environment.render_named_str("content.html", template, values)?)
}
