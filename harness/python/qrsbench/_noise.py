"""Adding noise to a signal."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import AnyPath, call, optional_path, path_text
from ._inputs import as_leads, as_marks, has_leads_in_rows, is_long
from ._record import Record


def add_noise(
    signal: Any,
    fs: float | None = None,
    kind: AnyPath = "white",
    snr_db: float | None = None,
    seed: int = 1,
    *,
    power_snr_db: float | None = None,
    mv: float | None = None,
    relative: float | None = None,
    frequency_hz: float | None = None,
    schedule: str = "continuous",
    beats: Any = None,
    lead: int | str | None = None,
    data: AnyPath | None = None,
) -> NDArray[np.float32]:
    """Returns a copy of `signal` with noise added. An array keeps its shape.

    Args:
        signal: As in `detect`. A `Record` gets the very noise that `qrsbench noise` and a run give it.
        fs: The sampling rate in Hz. A record has its own.
        kind: "white", "drift", "mains", "muscle", one of the recorded "bw", "em" and "ma", or the path of a record of
            noise. Join several with "+".
        snr_db: The signal-to-noise ratio as WFDB's `nst` defines it: by the size of the QRS complexes, and not by
            the power of the whole signal.
        seed: The same seed gives the same noise.
        power_snr_db: In place of `snr_db`, the signal's variance over the noise's, as most papers have it.
        mv: In place of `snr_db`, the noise's size in mV. An array is taken to be in mV.
        relative: In place of `snr_db`, the noise's size as a share of the ECG's peak.
        frequency_hz: The frequency of "drift" or of "mains".
        schedule: "continuous", or "nst" for five clean minutes and then two noisy and two clean in turn.
        beats: Where the QRS complexes are measured. The default is a record's reference, or else the tallest peaks.
        lead: As in `detect`.
        data: The folder of the databases, where the recorded kinds are found.
    """
    level = {"snr_db": snr_db, "power_snr_db": power_snr_db, "mv": mv, "relative": relative}
    if sum(value is not None for value in level.values()) != 1:
        raise TypeError("give the level as exactly one of `snr_db`, `power_snr_db`, `mv` and `relative`")
    leads, rate = as_leads(signal, fs, lead)
    name, marks = (signal.name, signal._marks) if isinstance(signal, Record) else ("", None)
    if beats is not None:
        marks = as_marks(beats, "beats")
    noise = {"kind": path_text(kind), "frequency_hz": frequency_hz, "schedule": schedule, "seed": seed}
    arguments = {**level, **noise, "data": optional_path(data)}
    noisy = call(
        lambda messages: _native.add_noise(messages, leads, rate, name, marks, arguments), may_be_long=is_long(leads)
    )

    shape = np.shape(signal)
    is_whole_table = lead is None and len(shape) == 2 and len(noisy) in shape
    if len(noisy) == 1 and lead != "all" and not is_whole_table:
        return noisy[0]
    return np.stack(noisy, axis=0 if has_leads_in_rows(shape) else 1)
