"""Running a detector on a signal."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Messages, call, path_text
from ._inputs import Lead, as_leads, is_long

T = TypeVar("T")
Settings = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Assessment:
    """The beats of a signal, and how far they can be trusted.

    Attributes:
        beats: The sample of each beat.
        confidence: For each beat, a value from 0 to 1. It ranks the beats, but it is not a calibrated probability.
        unreadable: A row for each stretch with no readable ECG: its first sample, and the sample after its last.
    """

    beats: NDArray[np.int64]
    confidence: NDArray[np.float32]
    unreadable: NDArray[np.int64]


def as_setting(value: Any) -> str:
    """A value as a SPEC spells it."""
    if isinstance(value, os.PathLike):
        return path_text(value)
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.tolist()
    return value if isinstance(value, str) else json.dumps(value)


@functools.lru_cache(maxsize=64)
def kept_detector(spec: str, settings: Settings) -> _native.Detector | None:
    """Building a network takes as long as running it on a short signal, so those that cannot change are kept."""
    if not _native.is_self_contained(spec, settings):
        return None
    return call(lambda messages: _native.Detector(messages, spec, settings))


def ask(
    question: Callable[[_native.Detector, Messages, list[Lead], float, str | float | None], T],
    leads_and_rate: tuple[list[Lead], float],
    spec: str,
    params: Mapping[str, Any],
    species: str | float | None,
) -> T:
    if not isinstance(spec, str):
        raise TypeError(f"`detector` is a name such as 'robust', and not {spec!r}; a function goes to `qrsbench.run`")
    leads, fs = leads_and_rate
    settings = tuple((key, as_setting(value)) for key, value in params.items() if value is not None)
    kept = kept_detector(spec, settings)
    return call(
        lambda messages: question(kept or _native.Detector(messages, spec, settings), messages, leads, fs, species),
        may_be_long=kept is None or is_long(leads),
    )


def detect(
    signal: Any,
    fs: float | None = None,
    detector: str = "robust",
    *,
    lead: int | str | None = None,
    species: str | float | None = None,
    **params: Any,
) -> NDArray[np.int64]:
    """Finds the heartbeats in an ECG, and returns the sample of each, counted from 0.

    Args:
        signal: One lead in any unit, with NaN for gaps: an array, a list or a pandas Series. Or several leads, as a
            2-D array or a DataFrame. Or a `Record`, a `wfdb.Record`, or the path of a file.
        fs: The sampling rate in Hz. A record has its own.
        detector: A name that `qrsbench list` shows, perhaps with settings, as in "pan-tompkins[preset=paper]".
        lead: An index, a name, or "all" to combine the leads. By default a record gives the lead that the command
            would take, an array gives all its leads, and a DataFrame those labelled as an ECG, or else all.
        species: "dog", "rabbit", "rat", "mouse", or how many times faster than a human's the heart is.
        **params: The detector's settings, such as preset="paper".

    Raises:
        Error: A setting or the rate is wrong, or the detector cannot take this signal.

    Warns:
        QrsbenchWarning: No beat was found, the heart rate suggests a wrong `fs`, or `robust` finds a stretch
            unreadable. `assess` lists those stretches.
    """
    return ask(_native.Detector.beats, as_leads(signal, fs, lead), detector, params, species)


def assess(
    signal: Any,
    fs: float | None = None,
    *,
    lead: int | str | None = None,
    species: str | float | None = None,
    **params: Any,
) -> Assessment:
    """As `detect` with `robust`, but also gives each beat's confidence and the unreadable stretches."""
    beats, confidence, limits = ask(_native.Detector.assessed, as_leads(signal, fs, lead), "robust", params, species)
    assert confidence is not None
    return Assessment(beats, confidence, limits.reshape(-1, 2))


def delineate(
    signal: Any,
    fs: float | None = None,
    detector: str = "wavelet",
    *,
    lead: int | str | None = None,
    species: str | float | None = None,
    **params: Any,
) -> dict[str, NDArray[Any]]:
    """Marks the P, QRS and T waves of each beat. The arguments are those of `detect`.

    With `detector="robust"` and several leads, each beat gets one global set of marks.

    Returns:
        Arrays with one value for each beat. `pandas.DataFrame(waves)` makes a table of them.

        - "r" holds the beats, as integers.
        - "p_on", "p", "p_off", "qrs_on", "q", "s", "qrs_off", "t_on", "t" and "t_off" are samples too, but floats,
          with NaN where a wave is absent.
        - "rr_ms", "qt_ms", "qtp_ms", "qtc_ms", "qtpc_ms", "pr_ms" and "qrs_ms" are intervals.
        - "t_shape" is a word such as "up-down".
    """
    columns = ask(_native.Detector.waves, as_leads(signal, fs, lead), detector, params, species)
    return {**columns, "r": columns["r"].astype(np.int64), "t_shape": np.array(columns["t_shape"], dtype=str)}
