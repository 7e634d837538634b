//! Colours and markers. The two go together, so that nobody has to tell lines apart by colour alone.

use plotters::style::RGBColor;

use super::parts::{Shape, Style};

pub const INK: RGBColor = RGBColor(28, 35, 48);
pub const SOFT: RGBColor = RGBColor(86, 96, 114);
pub const GRID: RGBColor = RGBColor(226, 230, 236);
pub const BAND_OPACITY: f64 = 0.13;
pub const FALSE: Style = Style::filled(RGBColor(213, 94, 0), Shape::Cross);
pub const MISSED: Style = Style::filled(RGBColor(0, 0, 0), Shape::Ring);
pub const REFERENCE: Style = Style::filled(RGBColor(140, 148, 162), Shape::Triangle);

/// Okabe and Ito's colours, which people with any common colour blindness can tell apart.
pub const BUILT_IN_COLOURS: [RGBColor; 6] =
    [rgb(0x0072B2), rgb(0xE69F00), rgb(0x009E73), rgb(0xCC79A7), rgb(0x56B4E9), rgb(0xD55E00)];
/// For all other detectors, in this order. The first ones are the least like those above. Most are from Paul Tol's schemes.
pub const OTHER_COLOURS: [RGBColor; 10] = [
    rgb(0x000000),
    rgb(0x8855EE),
    rgb(0x882255),
    rgb(0x999933),
    rgb(0x888888),
    rgb(0xEE3377),
    rgb(0x332288),
    rgb(0x8C564B),
    rgb(0x77BB22),
    rgb(0xBB1111),
];
pub const SHAPES: [Shape; 6] =
    [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::UpwardTriangle, Shape::Star];

/// Each class of F1: its lower bound and colour.
pub const HEAT: [(f64, RGBColor); 7] = [
    (99.95, RGBColor(247, 251, 255)),
    (99.5, RGBColor(218, 232, 246)),
    (99.0, RGBColor(180, 211, 233)),
    (97.0, RGBColor(125, 184, 218)),
    (95.0, RGBColor(45, 118, 178)),
    (90.0, RGBColor(24, 90, 160)),
    (0.0, RGBColor(8, 48, 107)),
];

const fn rgb(hex: u32) -> RGBColor {
    let [_, red, green, blue] = hex.to_be_bytes();
    RGBColor(red, green, blue)
}

pub fn heat_class(f1: f64) -> usize {
    HEAT.iter().position(|class| f1 >= class.0).unwrap_or(HEAT.len() - 1)
}

pub fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
