//! Each detector's colour and marker. A built-in detector has the same ones in every report.

use qrsbench_experiment::stored::{DescribedDetector, DetectorKind};

use crate::chart::Style;
use crate::chart::palette::{self, BUILT_IN_COLOURS, OTHER_COLOURS, SHAPES};
use crate::content::Cell;
use crate::results::Results;

/// In the order of their colours.
const BUILT_IN: [&str; 6] = ["pan-tompkins", "chen", "laguna-thakor", "wavelet", "neural", "robust"];

/// If more detectors are the user's own, none stands out.
const MAX_BOLD: usize = 3;

pub struct Styles(Vec<Style>);

impl Styles {
    /// A published algorithm has its tuned version's colour and marker, but hollow.
    pub fn of(results: &Results<'_>) -> Self {
        let detectors = &results.study.detectors;
        let built_in = |info: &DescribedDetector| {
            BUILT_IN.iter().position(|&name| info.spec.strip_suffix("[preset=paper]").unwrap_or(&info.spec) == name)
        };
        let is_own = |info: &DescribedDetector| {
            info.kind == DetectorKind::Unstated && !info.comparison && built_in(info).is_none()
        };
        let own_count = detectors.iter().filter(|info| is_own(info)).count();
        // The user's own detectors come first, and black is only for them.
        let (mut next_own, mut next_other) = (0.., own_count.max(1)..);
        let mut styles = Vec::new();
        for info in detectors {
            let (colour, shape) = match built_in(info) {
                Some(place) => (BUILT_IN_COLOURS[place], SHAPES[place]),
                None => {
                    let number = if is_own(info) { next_own.next() } else { next_other.next() }.unwrap_or(0);
                    let shape = (number + number / OTHER_COLOURS.len()) % SHAPES.len();
                    (OTHER_COLOURS[number % OTHER_COLOURS.len()], SHAPES[shape])
                }
            };
            let hollow = info.kind == DetectorKind::Published || info.spec.ends_with("[preset=paper]");
            styles.push(Style { colour, shape, hollow, bold: is_own(info) && own_count <= MAX_BOLD });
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
