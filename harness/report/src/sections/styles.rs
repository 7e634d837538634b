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
        // The user's own detectors get the first colours, and black is only for them.
        let reserved = own_count.clamp(1, MAX_BOLD);
        let (mut styles, mut own_so_far, mut uses) = (Vec::new(), 0, [0_usize; OTHER_COLOURS.len()]);
        for info in detectors {
            let (colour, shape) = match built_in(info) {
                Some(place) => (BUILT_IN_COLOURS[place], SHAPES[place]),
                None => {
                    let takes_reserved = is_own(info) && own_so_far < reserved;
                    // The others keep their colour from one report to the next, unless it is taken.
                    let others =
                        (reserved..OTHER_COLOURS.len()).cycle().skip(checksum(&info.spec)).take(OTHER_COLOURS.len());
                    let colour = if takes_reserved {
                        own_so_far
                    } else {
                        others.min_by_key(|&colour| uses[colour]).unwrap_or(0)
                    };
                    own_so_far += usize::from(takes_reserved);
                    uses[colour] += 1;
                    (OTHER_COLOURS[colour], SHAPES[(colour + uses[colour] - 1) % SHAPES.len()])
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

fn checksum(spec: &str) -> usize {
    spec.bytes().fold(0, |sum, byte| (sum * 37 + usize::from(byte)) % 251)
}
