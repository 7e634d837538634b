//! What reports say about each preset.

use qrsbench_api::{Lineage, Origin};
use qrsbench_dsp::tuned_origin;

const PAPER: &str = "Martínez JP, Almeida R, Olmos S, Rocha AP, Laguna P. A wavelet-based ECG delineator: evaluation on \
    standard databases. IEEE Trans Biomed Eng 51(4):570-581, 2004.";

/// The origin of the preset of this name. Any other name is the default.
pub fn of(preset: &str) -> Origin {
    match preset {
        "paper" => {
            Origin::new(Lineage::Published, "Martínez 2004").citing(PAPER).tuned_on_development(&["ludb"]).with_caveat(
                "Its values are those of the authors' program. The rule for where a QRS complex ends is ours, and was \
             designed on ludb.",
            )
        }
        _ => tuned_origin("Martínez, tuned")
            .citing(PAPER)
            .tuned_on_development(&["ludb", "qtdb"])
            .tuned_on("rdb-ii", &["*1", "*3", "*5", "*9"]),
    }
}
