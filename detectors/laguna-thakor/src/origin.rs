//! What reports say about each preset.

use qrsbench_api::{Lineage, Origin};
use qrsbench_dsp::tuned_origin;

const PAPER: &str = "Laguna P, Thakor NV et al. New algorithm for QT interval analysis in 24-hour Holter ECG: performance \
    and applications. Med Biol Eng Comput 28:67-73, 1990.";
const LISIECKI: &str = "Lisiecki. ECG waves detection software. Engineering thesis, Gdańsk University of Technology.";

/// The origin of the preset of this name. Any other name is the default.
pub fn of(preset: &str) -> Origin {
    match preset {
        "paper" => Origin::new(Lineage::Published, "Laguna-Thakor 1990, after Lisiecki")
            .citing(PAPER)
            .with_caveat("It follows Lisiecki's retelling, which has no search-back, and not the text of 1990."),
        "paper-search-back" => Origin::new(Lineage::Published, "Laguna-Thakor 1990, with search-back")
            .citing(PAPER)
            .tuned_on_all("mitdb")
            .with_caveat(
                "It is Lisiecki's retelling with a search-back that we added, after 1.8 mean RR intervals and at half \
                 the threshold. A trial on mitdb guided that addition.",
            ),
        "lisiecki" => Origin::new(Lineage::Published, "Lisiecki's thesis").citing(LISIECKI),
        _ => tuned_origin("Laguna-Thakor, tuned").citing(PAPER).tuned_on_development(&["ludb", "qtdb"]),
    }
}
