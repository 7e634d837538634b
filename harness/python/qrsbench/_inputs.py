"""Turning what users hold into the arrays that the compiled code takes."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Error, warn
from ._record import Marks, Record, read

# A table with more is likely a batch of recordings, whose beats have nothing to do with each other.
MAX_LEADS = 64
# A call on this many samples takes so long that Ctrl-C should not wait for it.
LONG_SIGNAL = 1 << 23
# WFDB's symbol of a comment.
NO_BEAT = '"'
# A longer step of a time index is a pause in the recording, and says nothing about the rate.
MAX_STEP_S = 1.0
# The share by which the rate of a time index may differ from `fs`.
RATE_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class Lead:
    index: int
    name: str
    unit: str
    samples: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Table:
    """The leads of any kind of signal, before any is chosen or converted."""

    columns: Sequence[Any]
    names: Sequence[str]
    units: Sequence[str]
    fs: float | None = None
    # None stands for all of them.
    default_lead: int | None = None
    # The columns whose labels say that they are ECGs, if the table may hold other things too.
    ecgs: Sequence[int] = ()


def as_numbers(values: Any, dtype: type[np.floating[Any]], what: str) -> NDArray[Any]:
    """`values` in one piece of memory, with NaN where one is missing. An array that is so already is not copied."""
    try:
        if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "biuf":
            values = np.ma.filled(values.astype(dtype), np.nan)
        elif hasattr(values, "isna") and not isinstance(values.dtype, np.dtype):
            values = values.to_numpy(dtype=dtype, na_value=np.nan)
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return np.require(array, dtype, ["C", "A"])
        problem = f"its dtype is {array.dtype}"
    except (TypeError, ValueError) as error:
        problem = str(error)
    raise TypeError(f"{what} must hold real numbers; {problem}")


def as_rate(given: Any, own: float | None) -> float:
    """The sampling rate that the user has `given`, or the record's `own`."""
    if given is None:
        if own is None:
            raise TypeError("give the sampling rate in Hz as `fs`")
        return float(own)
    if isinstance(given, str) or np.size(given) != 1:
        raise TypeError(f"`fs` is the sampling rate in Hz, and not {given!r}")
    rate = float(np.asarray(given).item())
    if own is not None and not abs(rate / own - 1) <= 1e-3:
        raise Error(f"the record's own rate is {own:g} Hz, and `fs` is {rate:g}; leave out `fs`")
    return rate if own is None else float(own)


def check_time_index(signal: Any, fs: float) -> None:
    """Warns if pandas' `DatetimeIndex` or `TimedeltaIndex` contradicts `fs`."""
    index: Any = getattr(signal, "index", None)
    if getattr(getattr(index, "dtype", None), "kind", "") not in ("M", "m"):
        return
    steps = np.asarray((index[1:] - index[:-1]).total_seconds())
    is_short = np.abs(steps) <= MAX_STEP_S
    steps = steps[is_short if is_short.any() else np.isfinite(steps)]
    seconds = steps.sum()
    # Stamps that come in bursts can be late by as much as one wait between bursts.
    if seconds > 0 and abs(seconds - len(steps) / fs) > RATE_TOLERANCE * seconds + steps.max():
        warn(
            "warning",
            f"the signal's time index gives {len(steps) / seconds:.4g} Hz, but `fs` is {fs:g} and is used; "
            "correct `fs`, or if rows are missing, put them back as NaN",
        )


def has_leads_in_rows(shape: tuple[int, ...]) -> bool:
    """Time is the longer axis."""
    return len(shape) == 2 and 0 < shape[0] < shape[1]


def as_table(signal: Any) -> Table:
    if isinstance(signal, Record):
        return Table(list(signal.signals.T), signal.leads, signal.units, signal.fs, signal.lead)
    if hasattr(signal, "p_signal"):
        return wfdb_table(signal)
    if hasattr(signal, "columns") and hasattr(signal, "items"):
        columns = [column for _, column in signal.items()]
        names = [str(name) for name in signal.columns]
        ecgs = [index for index, name in enumerate(names) if _native.is_ecg_label(name)]
        return Table(columns, names, ["mV"] * len(columns), ecgs=ecgs)

    if not isinstance(signal, np.ndarray) and not hasattr(signal, "isna"):
        signal = as_numbers(signal, np.float32, "the signal")
    if signal.ndim not in (1, 2):
        raise Error(f"the signal has the shape {signal.shape}; give one lead, or a table of samples and leads")
    if signal.ndim == 1:
        columns = [signal]
    else:
        columns = list(signal if has_leads_in_rows(signal.shape) else signal.T)
    return Table(columns, [str(index) for index in range(len(columns))], ["mV"] * len(columns))


def wfdb_table(record: Any) -> Table:
    if record.p_signal is None and record.d_signal is None:
        raise Error("this wfdb.Record has no `p_signal`; read it with the defaults of wfdb.rdrecord")
    columns = list((record.dac() if record.p_signal is None else record.p_signal).T)
    names = [name or str(index) for index, name in enumerate(record.sig_name or [None] * len(columns))]
    units = [unit or "" for unit in record.units or [None] * len(columns)]
    return Table(columns, names, units, record.fs, default_lead=0)


def chosen_leads(table: Table, lead: int | str | None) -> Sequence[int]:
    if lead is None and table.default_lead is not None:
        return [table.default_lead]
    if lead is None or lead == "all":
        if 0 < len(table.ecgs) < len(table.columns):
            names = ", ".join(f"`{table.names[index]}`" for index in table.ecgs)
            warn("note", f"using only the columns that are labelled as an ECG: {names}")
            return table.ecgs
        if not 0 < len(table.columns) <= MAX_LEADS:
            raise Error(f"the signal has {len(table.columns)} leads; give one recording of 1 to {MAX_LEADS} leads")
        return range(len(table.columns))
    if isinstance(lead, str):
        matches = [index for index, name in enumerate(table.names) if name.lower() == lead.lower()]
        if matches:
            return matches[:1]
    elif 0 <= operator.index(lead) < len(table.columns):
        return [operator.index(lead)]
    raise Error(f"the signal has no lead {lead!r}; its leads are {', '.join(table.names[:MAX_LEADS])}")


def as_leads(signal: Any, fs: Any, lead: int | str | None) -> tuple[list[Lead], float]:
    """The chosen leads of `signal`, and their rate."""
    if isinstance(signal, (str, os.PathLike)):
        signal, fs, lead = read(signal, fs=fs, lead=lead), None, "all" if lead == "all" else None
    table = as_table(signal)
    leads = [
        Lead(index, table.names[index], table.units[index], as_numbers(table.columns[index], np.float32, "the signal"))
        for index in chosen_leads(table, lead)
    ]
    rate = as_rate(fs, table.fs)
    if rate > 0:
        check_time_index(signal, rate)
    return leads, rate


def is_long(leads: Sequence[Lead]) -> bool:
    return len(leads) * len(leads[0].samples) >= LONG_SIGNAL


def as_marks(marks: Any, argument: str) -> Marks:
    """From samples, a `Record`, a `wfdb.Annotation`, or what `delineate` or NeuroKit2 returns."""
    if isinstance(marks, Record):
        if marks._marks is None:
            raise Error(f"record {marks.name} has no reference marks; name their file with `read(..., reference=)`")
        return marks._marks
    if marks is None:
        raise TypeError(f"`{argument}` is None; give the samples of the beats")

    symbols = None
    if isinstance(marks, tuple) and len(marks) == 2 and isinstance(marks[1], Mapping):
        marks = marks[1]
    if isinstance(marks, Mapping):
        marks = marks.get("ECG_R_Peaks", marks.get("r"))
        if marks is None:
            raise Error(f"`{argument}` has neither the key 'ECG_R_Peaks' nor 'r'; give the samples of the beats")
    elif hasattr(marks, "label_store"):
        if marks.symbol is not None:
            symbols = "".join(
                symbol if isinstance(symbol, str) and len(symbol) == 1 else NO_BEAT for symbol in marks.symbol
            )
        marks = marks.sample

    samples = as_numbers(marks, np.float64, f"`{argument}`")
    if samples.ndim != 1:
        raise Error(f"`{argument}` has the shape {samples.shape}; give a flat list of samples")
    if len(samples) > 2 and np.isin(samples, (0, 1)).all():
        raise Error(f"`{argument}` holds only zeros and ones; give the indices of the ones, with numpy.flatnonzero")
    return Marks(samples, symbols)
