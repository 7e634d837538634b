"""A finished run: its tables, its detections and its report."""

from __future__ import annotations

import html
import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._calls import AnyPath, Error, call, optional_path, path_text

# These look like numbers in some runs, as records "001" and "118e06" do.
TEXT_COLUMNS = (
    *("dataset", "record", "lead", "lead_name", "leads", "patient", "detector", "label", "noise", "protocol", "name"),
    *("worst_record", "blind_record", "phantom_record", "other", "chosen", "rhythm"),
    *("Dataset", "Record", "Worst record", "Used for", "Detector", "Against", "Protocol", "Noise"),
)
JOB_COLUMNS = ("dataset", "record", "detector", "lead", "noise", "level", "seed")
MISTAKE_COLUMNS = ["kind", "sample", "time_s", "symbol", "rhythm", "cause"]
REPORT = "report.html"
MAX_LISTED_VALUES = 12


def as_frame(table: str, content: bytes) -> pd.DataFrame:
    # The overview has that record's F1 under this heading.
    names = [name for name in TEXT_COLUMNS if (table, name) != ("tables/overview", "Worst record")]
    frame = pd.read_csv(io.BytesIO(content), dtype=dict.fromkeys(names, str), keep_default_na=False, na_values=[""])
    for name in frame.columns.intersection(names):
        # The files guard text that a spreadsheet would take for a formula.
        frame[name] = frame[name].str.replace(r"^'(?=[-+=@])", "", regex=True)
    return frame


def is_rendered(folder: Path) -> bool:
    """Whether the tables and the report are there, and are those of the stored jobs."""
    files = [folder / name for name in ("results.csv", "summary.csv", REPORT)]
    stored_at = (folder / "jobs.jsonl").stat().st_mtime
    return all(file.is_file() and file.stat().st_mtime >= stored_at for file in files)


def listed(values: pd.Series[Any]) -> str:
    names = [str(value) for value in values.dropna().unique()]
    return ", ".join(names[:MAX_LISTED_VALUES] + ["..."] * (len(names) > MAX_LISTED_VALUES)) or "none"


class Run:
    """A finished run, from `run` or `load`. As the last line of a notebook's cell, it shows its report.

    It keeps its tables and its report in memory, so a later run in the same folder does not change them.

    Attributes:
        folder: Where the run is stored.
        summary: One row for each dataset, detector, noise level and protocol, as in summary.csv.
        results: One row for each job and protocol, as in results.csv.
    """

    def __init__(self, folder: AnyPath) -> None:
        self.folder = Path(path_text(folder)).absolute()
        jobs = call(lambda messages: _native.jobs(messages, self.folder), may_be_long=True)
        self._jobs = pd.DataFrame(jobs, columns=[*JOB_COLUMNS, "failure", "not_run", "beats"])
        if is_rendered(self.folder):
            self._read_files(self.folder)
        else:
            # Opening a folder never writes into it.
            with tempfile.TemporaryDirectory() as copy:
                call(lambda messages: _native.report(messages, self.folder, Path(copy)))
                self._read_files(Path(copy))
        self.summary: pd.DataFrame = self.table("summary")
        self.results: pd.DataFrame = self.table("results")

    def _read_files(self, folder: Path) -> None:
        files = [*sorted(folder.glob("*.csv")), *sorted(folder.glob("tables/*.csv"))]
        self._tables = {file.relative_to(folder).with_suffix("").as_posix(): file.read_bytes() for file in files}
        self._report = (folder / REPORT).read_text(encoding="utf-8")

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return list(self._tables)

    def table(self, name: str) -> pd.DataFrame:
        """Any CSV file of the run by its name, such as "timings" or "wave-summary"."""
        if name not in self._tables:
            raise Error(f"this run has no table {name!r}; its tables are {', '.join(self._tables)}")
        return as_frame(name, self._tables[name])

    def detections(
        self,
        record: str | int | pd.Series[Any] | None = None,
        detector: str | None = None,
        *,
        dataset: str | None = None,
        lead: str | int | None = None,
        noise: str | None = None,
        level: float | None = None,
        seed: int | None = None,
    ) -> NDArray[np.int64]:
        """The samples of the beats that one job found.

        Give a row of `results`, or as many of its cells as it takes to name one job. With neither `noise` nor
        `level`, the clean signal is meant.
        """
        job = self._job(record, detector, dataset, lead, noise, level, seed)
        if pd.notna(job["failure"]):
            raise Error(f"{job['detector']} failed on record {job['record']}: {job['failure']}")
        if pd.notna(job["not_run"]):
            raise Error(f"{job['detector']} was not run on record {job['record']}: {job['not_run']}")
        stored = job["beats"]
        if not isinstance(stored, str):
            raise Error(f"{self.folder} is from an earlier qrsbench, which did not list its detections; run it again")
        return call(lambda messages: _native.stored_beats(messages, self.folder, stored))

    def mistakes(
        self,
        record: str | int | pd.Series[Any] | None = None,
        detector: str | None = None,
        noise: str | None = None,
        level: float | None = None,
        *,
        dataset: str | None = None,
        lead: str | int | None = None,
        seed: int | None = None,
        data: AnyPath | None = None,
    ) -> pd.DataFrame:
        """The false and the missed beats of one job under the first protocol, in time order.

        The job is named as in `detections`. The record is read again, from `data` if its folder has moved.
        `kind` is "false" or "missed", `symbol` is that of a missed beat, and `cause` is the kind of error.
        """
        job = self._job(record, detector, dataset, lead, noise, level, seed)
        cells = {name: job[name] if pd.notna(job[name]) else None for name in JOB_COLUMNS}
        rows = call(
            lambda messages: _native.mistakes(messages, self.folder, cells, optional_path(data)), may_be_long=True
        )
        return pd.DataFrame(rows, columns=MISTAKE_COLUMNS).astype({"sample": "int64", "time_s": "float64"})

    def _job(
        self,
        record: str | int | pd.Series[Any] | None,
        detector: str | None,
        dataset: str | None,
        lead: str | int | None,
        noise: str | None,
        level: float | None,
        seed: int | None,
    ) -> pd.Series[Any]:
        if isinstance(record, pd.Series):
            cells = {name: record[name] for name in JOB_COLUMNS if pd.notna(record[name])}
        else:
            if noise is None and level is None:
                noise = "none"
            cells = dict(zip(JOB_COLUMNS, (dataset, record, detector, lead, noise, level, seed)))
        return self._only_job({name: value for name, value in cells.items() if value is not None})

    def _only_job(self, cells: dict[str, Any]) -> pd.Series[Any]:
        jobs = self._jobs
        for name, value in cells.items():
            matching = jobs[jobs[name] == (str(value) if name in TEXT_COLUMNS else value)]
            if matching.empty:
                raise Error(f"no job has {name}={value!r}; there are: {listed(jobs[name])}")
            jobs = matching
        for name in JOB_COLUMNS:
            if jobs[name].nunique() > 1:
                raise Error(f"{len(jobs)} jobs fit; also give `{name}`, which is one of: {listed(jobs[name])}")
        if jobs.empty:
            raise Error(f"{self.folder}: this run has no jobs")
        return jobs.iloc[0]

    def __repr__(self) -> str:
        return f"<Run of {len(self._jobs)} jobs in {self.folder}; see .summary, .results and {REPORT}>"

    def _repr_html_(self) -> str:
        # Without a base of its own, a link within the report would load the notebook into the frame.
        page = self._report.replace("<head>", '<head><base href="about:srcdoc">', 1)
        style = "width: 100%; height: 720px; border: 1px solid #ccc; background: white"
        frame = f'title="qrsbench report" sandbox="allow-scripts allow-downloads" style="{style}"'
        return f'<iframe {frame} srcdoc="{html.escape(page)}"></iframe>'


def load(folder: AnyPath) -> Run:
    """Opens the folder of any earlier run, whether Python or the command made it. Nothing is written there."""
    return Run(folder)
