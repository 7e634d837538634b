"""Comparing beats with reference beats."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import call
from ._inputs import as_marks, as_rate
from ._record import Record


@dataclass(frozen=True)
class Score:
    """How well beats were found. The ratios are in per cent, and NaN if their denominator is zero.

    Attributes:
        tp: The reference beats that were found (true positives).
        fp: The detections that belong to no reference beat (false positives).
        fn: The reference beats that were missed (false negatives).
        se: Sensitivity: the share of the reference beats that were found.
        ppv: Positive predictivity (+P): the share of the detections that are true.
        f1: The harmonic mean of `se` and `ppv`.
        error_rate: False and missed beats, per hundred reference beats.
        bias_ms: How late the true detections are, on average.
        jitter_ms: The standard deviation of that delay.
        false_beats: The samples of the false detections.
        missed_beats: The samples of the missed beats.
    """

    tp: int
    fp: int
    fn: int
    se: float
    ppv: float
    f1: float
    error_rate: float
    bias_ms: float = field(compare=False)
    jitter_ms: float = field(compare=False)
    false_beats: NDArray[np.int64] = field(compare=False)
    missed_beats: NDArray[np.int64] = field(compare=False)

    def __repr__(self) -> str:
        return (
            f"Score(tp={self.tp}, fp={self.fp}, fn={self.fn}, se={self.se:.2f}, ppv={self.ppv:.2f}, f1={self.f1:.2f})"
        )


def score(
    reference: Any,
    found: Any,
    fs: float | None = None,
    window_ms: float = 150,
    *,
    start_s: float = 0,
    end_s: float | None = None,
    species: str | float | None = None,
) -> Score:
    """Pairs detections with reference beats one to one, as WFDB's `bxb` does.

    Args:
        reference: The samples of the true beats. Or a `Record` or a `wfdb.Annotation`, of which only the beats count,
            and whose episodes of ventricular flutter are left out.
        found: The samples of the detections, or the dict that `delineate` or NeuroKit2 returns.
        fs: The sampling rate in Hz. A record or an annotation has its own.
        window_ms: How far a detection may be from its beat.
        start_s: Where scoring starts. The ANSI/AAMI EC57 standard uses 300.
        end_s: Where scoring ends. The default is the end of the record.
        species: As in `detect`. A faster heart gets a shorter window.
    """
    truth, test = as_marks(reference, "reference"), as_marks(found, "found")
    rate = as_rate(fs, getattr(reference, "fs", None))
    length = len(reference.signals) if isinstance(reference, Record) else None
    rules = {"window_ms": window_ms, "start_s": start_s, "end_s": end_s, "species": species}
    return Score(**call(lambda messages: _native.score(messages, truth, test, rate, length, rules)))
