"""NeuroKit2, as in the example of `ecg_peaks` that compares its methods."""

from typing import Any

import neurokit2

# `ecg_clean` has no step of these names, so they get the raw signal.
UNCLEANED = {"martinez2004", "manikandan2012", "khamis2016", "nabian2018", "rodrigues2021", "promac"}


def detect(signal: Any, fs: float, method: str, **settings: Any) -> Any:
    if method not in UNCLEANED:
        signal = neurokit2.ecg_clean(signal, sampling_rate=fs, method=method)
    return neurokit2.ecg_findpeaks(signal, sampling_rate=fs, method=method, **settings)["ECG_R_Peaks"]
