//! Each detector's colour and marker. The colour depends on nothing but the SPEC, so it is the same in every report.

use qrsbench_experiment::stored::DetectorKind;

use crate::chart::Style;
use crate::chart::palette::{self, BUILT_IN_COLOURS, OTHER_COLOURS, SHAPES};
use crate::content::Cell;
use crate::results::Results;

/// In the order of their colours.
const BUILT_IN: [&str; 6] = ["pan-tompkins", "chen", "laguna-thakor", "wavelet", "neural", "robust"];

pub struct Styles(Vec<Style>);

impl Styles {
    /// A published algorithm has its tuned version's colour and marker, but hollow.
    pub fn of(results: &Results<'_>) -> Self {
        let mut styles: Vec<Style> = Vec::new();
        let mut uses = [[0_usize; SHAPES.len()]; OTHER_COLOURS.len()];
        for info in &results.study.detectors {
            let name = info.spec.strip_suffix("[preset=paper]").unwrap_or(&info.spec);
            let hollow = info.kind == DetectorKind::Published || name != info.spec;
            if let Some(place) = BUILT_IN.iter().position(|&known| known == name) {
                styles.push(Style { colour: BUILT_IN_COLOURS[place], shape: SHAPES[place], hollow });
                continue;
            }
            // If another detector of this report has the same colour and marker, the marker gives way.
            let number = checksum(name);
            let (colour, first_shape) = (number % OTHER_COLOURS.len(), number / OTHER_COLOURS.len());
            let shapes = (0..SHAPES.len()).map(|step| (first_shape + step) % SHAPES.len());
            let shape = shapes.min_by_key(|&shape| uses[colour][shape]).unwrap_or(0);
            uses[colour][shape] += 1;
            styles.push(Style { colour: OTHER_COLOURS[colour], shape: SHAPES[shape], hollow });
        }
        Self(styles)
    }

    pub fn get(&self, detector: usize) -> Style {
        self.0[detector]
    }

    /// `text` after a dot in the detector's colour.
    pub fn cell(&self, detector: usize, text: String) -> Cell {
        Cell { dot: Some(palette::hex(self.0[detector].colour)), ..text.into() }
    }
}

/// Names that differ in one character, as the points of a grid do, get different colours from it.
fn checksum(name: &str) -> usize {
    const MODULUS: usize = OTHER_COLOURS.len() * SHAPES.len();
    name.bytes().fold(0, |sum, byte| (sum * 37 + usize::from(byte)) % MODULUS)
}
