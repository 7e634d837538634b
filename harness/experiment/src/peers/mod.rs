//! Other projects' detectors that are known by name. They run in Python, through adapters that are built in.
//!
//! ```
//! let peer = qrsbench_experiment::peers::find("neurokit2-khamis2016").unwrap();
//! assert_eq!(peer.label(), "NeuroKit2 khamis2016");
//! ```

pub(crate) mod field;
mod packages;
mod rates;

use qrsbench_api::TrainingData;

use self::packages::{BIOSPPY, ECG_DETECTORS, ECGDELI, MNE, NEUROKIT2, OPENECG, SLEEPECG, WFDB};
pub use self::packages::{PACKAGES, Package};
use self::rates::Rates::{self, Above, Any, AtLeast, Either, WholeAbove};
use crate::spec::Spec;

/// The word that stands for every peer in a list of detectors.
pub const EVERY_PEER: &str = "peers";

/// One detector of another project.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Peer {
    /// What a SPEC calls it. It starts with the package, as the code is the package's and not a paper's.
    pub name: &'static str,
    /// The package that it is a part of.
    pub package: &'static Package,
    /// What the package calls it. It is empty if the package has only one detector.
    pub method: &'static str,
    /// The work that the package says it follows. It is empty if the package names none.
    pub follows: &'static str,
    rates: Rates,
}

const fn peer(
    name: &'static str,
    package: &'static Package,
    method: &'static str,
    follows: &'static str,
    rates: Rates,
) -> Peer {
    Peer { name, package, method, follows, rates }
}

/// Every peer.
pub static PEERS: [Peer; 39] = [
    peer("neurokit2", &NEUROKIT2, "neurokit", "", Any),
    peer("neurokit2-pantompkins1985", &NEUROKIT2, "pantompkins1985", "Pan and Tompkins 1985", Above(30.0)),
    peer("neurokit2-hamilton2002", &NEUROKIT2, "hamilton2002", "Hamilton 2002", Above(32.0)),
    peer("neurokit2-zong2003", &NEUROKIT2, "zong2003", "Zong and others 2003", Above(32.0)),
    peer("neurokit2-martinez2004", &NEUROKIT2, "martinez2004", "Martínez and others 2004", Any),
    peer("neurokit2-christov2004", &NEUROKIT2, "christov2004", "Christov 2004", AtLeast(50.0)),
    peer("neurokit2-gamboa2008", &NEUROKIT2, "gamboa2008", "Gamboa 2008", Above(90.0)),
    peer("neurokit2-elgendi2010", &NEUROKIT2, "elgendi2010", "Elgendi and others 2010", Above(40.0)),
    peer("neurokit2-elgendi2013", &NEUROKIT2, "elgendi2013", "Elgendi 2013", Above(40.0)),
    peer("neurokit2-engzeemod2012", &NEUROKIT2, "engzeemod2012", "Lourenço and others 2012", Above(104.0)),
    peer("neurokit2-manikandan2012", &NEUROKIT2, "manikandan2012", "Manikandan and Soman 2012", Above(36.0)),
    peer("neurokit2-khamis2016", &NEUROKIT2, "khamis2016", "Khamis and others 2016", AtLeast(70.0)),
    peer("neurokit2-kalidas2017", &NEUROKIT2, "kalidas2017", "Kalidas and Tamil 2017", Any),
    peer("neurokit2-nabian2018", &NEUROKIT2, "nabian2018", "Nabian and others 2018", Any),
    peer("neurokit2-rodrigues2021", &NEUROKIT2, "rodrigues2021", "Rodrigues and others 2021", Any),
    peer("neurokit2-emrich2023", &NEUROKIT2, "emrich2023", "Emrich and others 2023", Any),
    peer("neurokit2-ssf", &NEUROKIT2, "ssf", "", Any),
    peer("neurokit2-promac", &NEUROKIT2, "promac", "", Any),
    peer("ecgdetectors-pan-tompkins", &ECG_DETECTORS, "pan_tompkins", "Pan and Tompkins 1985", Above(30.0)),
    peer("ecgdetectors-hamilton", &ECG_DETECTORS, "hamilton", "Hamilton 2002", Above(32.0)),
    peer("ecgdetectors-christov", &ECG_DETECTORS, "christov", "Christov 2004", AtLeast(50.0)),
    peer("ecgdetectors-engzee", &ECG_DETECTORS, "engzee", "Lourenço and others 2012", Above(104.0)),
    peer("ecgdetectors-swt", &ECG_DETECTORS, "swt", "Kalidas and Tamil 2017", Any),
    peer("ecgdetectors-two-average", &ECG_DETECTORS, "two_average", "Elgendi and others 2010", Above(40.0)),
    peer("ecgdetectors-matched-filter", &ECG_DETECTORS, "matched_filter", "", Either(250.0, 360.0)),
    peer("ecgdetectors-wqrs", &ECG_DETECTORS, "wqrs", "Zong and others 2003", WholeAbove(30.0)),
    peer("biosppy-hamilton", &BIOSPPY, "hamilton", "Hamilton 2002", Above(90.0)),
    peer("biosppy-christov", &BIOSPPY, "christov", "Christov 2004", AtLeast(100.0)),
    peer("biosppy-engzee", &BIOSPPY, "engzee", "Lourenço and others 2012", AtLeast(104.0)),
    peer("biosppy-gamboa", &BIOSPPY, "gamboa", "Gamboa", Above(90.0)),
    peer("biosppy-asi", &BIOSPPY, "ASI", "Gutiérrez-Rivas 2015", Above(90.0)),
    peer("biosppy-pan-tompkins", &BIOSPPY, "pan-tompkins", "Pan-Tompkins++ 2022", Above(90.0)),
    peer("biosppy-ssf", &BIOSPPY, "ssf", "", Above(90.0)),
    peer("wfdb-xqrs", &WFDB, "xqrs", "", Above(40.0)),
    peer("wfdb-gqrs", &WFDB, "gqrs", "WFDB's gqrs", Above(57.0)),
    peer("sleepecg", &SLEEPECG, "", "Pan and Tompkins 1985", Above(60.0)),
    peer("mne", &MNE, "", "", Above(70.0)),
    peer("ecgdeli", &ECGDELI, "", "ECGdeli, by Pilia and others 2021", Above(100.0)),
    peer("openecg", &OPENECG, "", "NeuroKit2's default method", Any),
];

/// The peer of this name.
pub fn find(name: &str) -> Option<&'static Peer> {
    PEERS.iter().find(|peer| peer.name == name)
}

impl Peer {
    /// Its name in reports.
    pub fn label(&self) -> String {
        format!("{} {}", self.package.title, self.method).trim_end().to_owned()
    }

    /// The sampling rates that it supports with its default settings, in words.
    pub fn rates(&self) -> String {
        self.rates.to_string()
    }

    /// A sentence that belongs beside its scores, or nothing.
    pub fn caveat(&self) -> &'static str {
        match self.method {
            "ssf" => "The default threshold is too high for a signal in millivolts, so almost no beats are found.",
            "gamboa" | "gamboa2008" => {
                "Its default tolerance `tol` suits few signals, and a larger one can score far higher."
            }
            _ => "",
        }
    }

    /// The databases that its authors are known to have designed it on.
    pub(crate) fn tuned_on(&self) -> Vec<TrainingData> {
        let known =
            (self.method == "khamis2016").then(|| TrainingData { dataset: "tele".to_owned(), records: Vec::new() });
        known.into_iter().collect()
    }

    /// Why it is not run at this rate. A setting can move the limits, so with any setting it is always tried.
    pub(crate) fn refusal(&self, spec: &Spec, fs: qrsbench_api::Hertz) -> Option<String> {
        if self.rates.include(fs) || !spec.settings.is_empty() {
            return None;
        }
        Some(format!("it does not support {} Hz, only a rate that is {}", fs.0, self.rates))
    }

    /// `spec` with the setting that tells the package's adapter which method to call.
    pub(crate) fn request(&self, spec: &Spec) -> anyhow::Result<Spec> {
        anyhow::ensure!(
            spec.get("method").is_none(),
            "`{}` has no setting `method`; each method has a name of its own, and `qrsbench list peers` shows them",
            self.name
        );
        let mut request = spec.clone();
        if !self.method.is_empty() {
            request.set("method", self.method)?;
        }
        Ok(request)
    }
}
