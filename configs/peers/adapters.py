"""Other projects' detectors, each called with its own defaults."""

from __future__ import annotations

from typing import Any

import neurokit2
import sleepecg
import wfdb.processing

NEUROKIT_MARKS = {
    "p_on": "ECG_P_Onsets",
    "p": "ECG_P_Peaks",
    "p_off": "ECG_P_Offsets",
    "qrs_on": "ECG_R_Onsets",
    "q": "ECG_Q_Peaks",
    "s": "ECG_S_Peaks",
    "qrs_off": "ECG_R_Offsets",
    "t_on": "ECG_T_Onsets",
    "t": "ECG_T_Peaks",
    "t_off": "ECG_T_Offsets",
}


def sleepecg_beats(signal: Any, fs: float) -> Any:
    return sleepecg.detect_heartbeats(signal, fs)


def xqrs_beats(signal: Any, fs: float) -> Any:
    return wfdb.processing.xqrs_detect(signal, fs, verbose=False)


def neurokit_beats(signal: Any, fs: float, method: str = "neurokit") -> Any:
    # khamis2016 filters the signal itself, and NeuroKit has no cleaning step of that name.
    cleaned = signal if method == "khamis2016" else neurokit2.ecg_clean(signal, sampling_rate=fs, method=method)
    return neurokit2.ecg_findpeaks(cleaned, sampling_rate=fs, method=method)["ECG_R_Peaks"]


def neurokit_waves(signal: Any, fs: float, method: str = "prominence") -> dict[str, Any]:
    cleaned = neurokit2.ecg_clean(signal, sampling_rate=fs)
    beats = neurokit2.ecg_findpeaks(cleaned, sampling_rate=fs)["ECG_R_Peaks"]
    _, waves = neurokit2.ecg_delineate(cleaned, beats, sampling_rate=fs, method=method)
    return {"r": beats, **{ours: waves[theirs] for ours, theirs in NEUROKIT_MARKS.items()}}
