//! The Python packages that the peers come from. Each citation is as the package's own description gives it.

/// A Python package with one or more detectors.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Package {
    /// Its name in reports.
    pub title: &'static str,
    /// Its name for pip.
    pub name: &'static str,
    /// What pip must install: the package itself, and what it needs but does not declare.
    pub requirements: &'static [&'static str],
    /// The source to cite.
    pub citation: &'static str,
    /// The Python source of its adapter, which has a function `detect`.
    pub(crate) adapter: &'static str,
}

pub static NEUROKIT2: Package = Package {
    title: "NeuroKit2",
    name: "neurokit2",
    requirements: &["neurokit2==0.3.0", "ts2vg==1.2.5"],
    citation: "Makowski D et al. NeuroKit2: A Python toolbox for neurophysiological signal processing. Behavior \
        Research Methods 53(4):1689-1696, 2021. doi:10.3758/s13428-020-01516-y",
    adapter: include_str!("adapters/for_neurokit2.py"),
};

pub static ECG_DETECTORS: Package = Package {
    title: "py-ecg-detectors",
    name: "py-ecg-detectors",
    requirements: &["py-ecg-detectors==1.3.5"],
    citation: "Howell L, Porr B. py-ecg-detectors (software). doi:10.5281/zenodo.3353396",
    adapter: include_str!("adapters/for_ecgdetectors.py"),
};

pub static BIOSPPY: Package = Package {
    title: "BioSPPy",
    name: "biosppy",
    requirements: &["biosppy==2.2.4", "peakutils==1.3.5"],
    citation: "Bota P, Silva R, Carreiras C, Fred A, da Silva HP. BioSPPy: A Python toolbox for physiological signal \
        processing. SoftwareX 26:101712, 2024. doi:10.1016/j.softx.2024.101712",
    adapter: include_str!("adapters/for_biosppy.py"),
};

pub static WFDB: Package = Package {
    title: "wfdb-python",
    name: "wfdb",
    requirements: &["wfdb==4.3.1"],
    citation: "wfdb-python (software). PhysioNet. doi:10.13026/egpf-2788",
    adapter: include_str!("adapters/for_wfdb.py"),
};

pub static SLEEPECG: Package = Package {
    title: "SleepECG",
    name: "sleepecg",
    requirements: &["sleepecg==0.6.0"],
    citation: "Brunner C, Hofer F. SleepECG: a Python package for sleep staging based on heart rate. Journal of Open \
        Source Software 8(86):5411, 2023. doi:10.21105/joss.05411",
    adapter: include_str!("adapters/for_sleepecg.py"),
};

pub static MNE: Package = Package {
    title: "MNE-Python",
    name: "mne",
    requirements: &["mne==1.13.2"],
    citation: "MNE-Python (software). doi:10.5281/zenodo.592483",
    adapter: include_str!("adapters/for_mne.py"),
};

pub static ECGDELI: Package = Package {
    title: "ecgdeli",
    name: "ecgdeli",
    requirements: &["ecgdeli==1.0.0"],
    citation: "Pilia N, Nagel C, Lenis G, Becker S, Dössel O, Loewe A. ECGdeli - An open source ECG delineation toolbox \
        for MATLAB. SoftwareX 13:100639, 2021. doi:10.1016/j.softx.2020.100639",
    adapter: include_str!("adapters/for_ecgdeli.py"),
};

pub static OPENECG: Package = Package {
    title: "OpenECG",
    name: "openecg",
    requirements: &["openecg==0.11.0"],
    citation: "Lee HC. OpenECG (software). https://github.com/vitaldb/openecg",
    adapter: include_str!("adapters/for_openecg.py"),
};

/// Every package that has a peer.
pub static PACKAGES: [&Package; 8] = [&NEUROKIT2, &ECG_DETECTORS, &BIOSPPY, &WFDB, &SLEEPECG, &MNE, &ECGDELI, &OPENECG];
