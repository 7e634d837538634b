"""MNE-Python, which takes a recording with an ECG channel."""

from typing import Any

from mne import create_info
from mne.io import RawArray
from mne.preprocessing import find_ecg_events


def detect(signal: Any, fs: float, **settings: Any) -> Any:
    # MNE expects volts, but this detector's thresholds are relative to the signal, so the unit does not matter.
    recording = RawArray(signal[None, :], create_info(["ECG"], fs, "ecg"), verbose="error")
    events = find_ecg_events(recording, verbose="error", **settings)[0]
    return [event[0] for event in events]
