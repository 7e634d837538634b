//! The one font of all figures. It is built in, so that a figure is the same on every machine.

use std::sync::OnceLock;

use anyhow::{Result, ensure};
use plotters::prelude::{FontDesc, FontStyle, IntoFont};

use crate::text::{printable, shortened};

const FAMILY: &str = "sans-serif";
const SIZE: i32 = 27;

pub fn bytes() -> &'static [u8] {
    dejavu::sans::regular()
}

/// Must come before any text is measured.
pub fn register() -> Result<()> {
    static IS_REGISTERED: OnceLock<bool> = OnceLock::new();
    let register = || plotters::style::register_font(FAMILY, FontStyle::Normal, bytes()).is_ok();
    ensure!(*IS_REGISTERED.get_or_init(register), "the embedded font cannot be read");
    Ok(())
}

pub fn font() -> FontDesc<'static> {
    (FAMILY, SIZE).into_font()
}

pub fn text_width(text: &str) -> i32 {
    font().box_size(text).map_or(0, |size| size.0 as i32)
}

/// `text` on one line if it fits in `width`, and otherwise on two that are about equally long.
pub fn on_two_lines(text: &str, width: i32) -> String {
    let text = printable(text);
    let halves = text.match_indices([' ', ',', '[']).map(|(index, sign)| text.split_at(index + sign.len()));
    match halves.min_by_key(|(first, second)| text_width(first).max(text_width(second))) {
        Some((first, second)) if text_width(&text) > width => {
            format!("{}\n{}", fitted(first.trim(), width), fitted(second.trim(), width))
        }
        _ => fitted(&text, width),
    }
}

/// `text`, shortened in the middle if it is wider than `width`.
pub fn fitted(text: &str, width: i32) -> String {
    const MIN_CHARS: usize = 4;
    const MAX_CHARS: usize = 160;
    let mut chars = text.chars().count().clamp(MIN_CHARS, MAX_CHARS);
    while chars > MIN_CHARS && text_width(&shortened(text, chars)) > width {
        chars -= 1;
    }
    shortened(text, chars)
}
