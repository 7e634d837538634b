"""ecgdeli, a Python port of the MATLAB toolbox ECGdeli, after the filters of its own example."""

from typing import Any

import ecgdeli


def detect(signal: Any, fs: float, **settings: Any) -> Any:
    marks = ecgdeli.annotate(ecgdeli.filter_ecg(signal, fs, **settings), fs, waves="QRS").leads[0]
    return marks.r_peak[marks.valid[:, ecgdeli.Wave.R_PEAK]]
