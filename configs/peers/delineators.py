"""The delineators of ecgdeli and OpenECG, each called with its own defaults."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any

import ecgdeli
import openecg
from scipy.signal import resample_poly

ECGDELI_MARKS = {
    "p_on": "P_ON",
    "p": "P_PEAK",
    "p_off": "P_OFF",
    "qrs_on": "QRS_ON",
    "q": "Q_PEAK",
    "r": "R_PEAK",
    "s": "S_PEAK",
    "qrs_off": "QRS_OFF",
    "t_on": "T_ON",
    "t": "T_PEAK",
    "t_off": "T_OFF",
}

OPENECG_RATE = 500
OPENECG_P, OPENECG_QRS, OPENECG_T = 1, 2, 3


def ecgdeli_waves(signal: Any, fs: float) -> dict[str, Any]:
    marks = ecgdeli.annotate(ecgdeli.filter_ecg(signal, fs), fs).leads[0].samples
    # It can extend the last T wave beyond the signal, which would fail the whole job.
    marks[(marks < 0) | (marks >= len(signal))] = float("nan")
    return {ours: marks[:, ecgdeli.Wave[theirs]] for ours, theirs in ECGDELI_MARKS.items()}


@cache
def openecg_network() -> Any:
    return openecg.load_codec_onnx()


def openecg_waves(signal: Any, fs: float) -> dict[str, Any]:
    """Its network gives stretches and no peaks, so a beat is the middle of a QRS.

    The beat's P and T are the longest ones in the intervals either side.
    """
    ratio = Fraction(OPENECG_RATE / fs).limit_denominator(1000)
    resampled = resample_poly(signal, ratio.numerator, ratio.denominator, padtype="line")
    stretches = openecg.encode_stream(resampled, fs=OPENECG_RATE, model=openecg_network()).events("frame", drop_class=0)

    complexes = []
    between: list[list[tuple[float, float, int]]] = [[]]
    for start, stop, kind in stretches:
        onset, end = float(start / ratio), float((stop - 1) / ratio)
        if kind == OPENECG_QRS:
            complexes.append((onset, end))
            between.append([])
        else:
            between[-1].append((onset, end, kind))

    def longest(interval: int, kind: int) -> tuple[float, float]:
        waves = [wave[:2] for wave in between[interval] if wave[2] == kind]
        return max(waves, key=lambda wave: wave[1] - wave[0], default=(float("nan"), float("nan")))

    names = ["p_on", "p_off", "qrs_on", "r", "qrs_off", "t_on", "t_off"]
    rows = [
        (*longest(beat, OPENECG_P), onset, (onset + end) / 2, end, *longest(beat + 1, OPENECG_T))
        for beat, (onset, end) in enumerate(complexes)
    ]
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}
