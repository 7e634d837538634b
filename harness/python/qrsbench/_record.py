"""Reading a record from a file."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import AnyPath, call, optional_path, path_text


@dataclass(frozen=True, eq=False)
class Marks:
    """Annotations of any kind. Without `symbols`, all are beats."""

    samples: NDArray[np.float64]
    symbols: str | None = None
    marked_span_only: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """An ECG that `read` has opened. `detect`, `delineate`, `score` and `add_noise` take it as it is.

    Attributes:
        name: The name of its file, with no ending.
        fs: The sampling rate, in Hz.
        signals: A row for each sample and a column for each lead, in physical units. A gap is NaN.
        leads: The name of each column.
        units: The unit of each column. It is empty if the file does not say.
        lead: The column of `signal`: the lead that was asked for, or else the one that the command would take.
        beats: The samples of the reference beats, or None if the record has no annotations.
        symbols: The WFDB symbol of each of `beats`, such as "N" for normal and "V" for ventricular.
    """

    name: str
    fs: float
    signals: NDArray[np.float32]
    leads: list[str]
    units: list[str]
    lead: int
    beats: NDArray[np.int64] | None
    symbols: NDArray[np.str_] | None
    _marks: Marks | None = field(default=None)

    @property
    def signal(self) -> NDArray[np.float32]:
        """The samples of one lead: the column `lead` of `signals`."""
        return self.signals[:, self.lead]

    def __repr__(self) -> str:
        beats = "no" if self.beats is None else len(self.beats)
        seconds, leads = len(self.signals) / self.fs, ", ".join(self.leads)
        return f"<Record {self.name}: {seconds:.1f} s at {self.fs:g} Hz, leads {leads}, {beats} reference beats>"


def read(
    path: AnyPath,
    *,
    lead: int | str | None = None,
    fs: float | None = None,
    reference: AnyPath | None = None,
    data: AnyPath | None = None,
    decimal: str | None = None,
    first_value: str | None = None,
    blank_rows: str | None = None,
    index_base: int | None = None,
) -> Record:
    """Reads an ECG, and its reference beats if it has any. What had to be inferred is told as a `Note`.

    Args:
        path: A WFDB record, an EDF, CSV, text, Excel, MATLAB or NumPy file, "mitdb/100" in the data folder, or a
            generated record such as "synthetic:normal".
        lead: The only lead to read, by index or by name. By default, every ECG lead of one rate is read.
        fs: The sampling rate in Hz, if the file has none.
        reference: The file of reference marks, or its ending beside the record. The default is "atr".
        data: The folder of the databases. The default is QRSBENCH_DATA, or else the one that `fetch` fills.
        decimal: "point" or "comma", where a table can be read in both ways.
        first_value: "rate" or "sample": what the first number of a single column is.
        blank_rows: "gap" or "skip": what an empty row means in a table with no time column.
        index_base: 0 or 1: the number of the first sample in a table of marks.
    """
    paths = {"path": path_text(path), "reference": optional_path(reference), "data": optional_path(data)}
    table = {"decimal": decimal, "first_value": first_value, "blank_rows": blank_rows, "index_base": index_base}
    arguments = {**paths, **table, "lead": None if lead is None else str(lead), "fs": None if fs is None else float(fs)}
    found = call(lambda messages: _native.read(messages, arguments), may_be_long=True)

    # Each column is in one piece, so that a detector can take it with no copy.
    columns = found["samples"]
    signals = np.full((max(map(len, columns)), len(columns)), np.nan, dtype=np.float32, order="F")
    for index, column in enumerate(columns):
        signals[: len(column), index] = column

    beats = symbols = marks = None
    if annotations := found["marks"]:
        beats = annotations["samples"][annotations["is_beat"]]
        symbols = np.array(list(annotations["symbols"]), dtype=str)[annotations["is_beat"]]
        marks = Marks(annotations["samples"].astype(float), annotations["symbols"], annotations["marked_span_only"])
    name, rate, leads, units = (found[key] for key in ("name", "fs", "leads", "units"))
    return Record(name, rate, signals, leads, units, found["main_lead"], beats, symbols, marks)
