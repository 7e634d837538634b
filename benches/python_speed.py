"""Times `qrsbench.detect` against the Rust call inside it, and beside sleepecg and NeuroKit2, on one core.

It needs an optimised build (`pip install .`), configs/peers/requirements.txt, and the folder that holds mitdb:

    python benches/python_speed.py DATA
"""

from __future__ import annotations

import math
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import neurokit2
import sleepecg

import qrsbench
from qrsbench import _native

DETECTORS = ("robust", "pan-tompkins")
RECORDS = ("100", "105", "203", "207")
ROUNDS = 4

Timer = Callable[[], float]


def seconds_of(function: Callable[..., Any], *arguments: Any) -> float:
    """This is the processor's time, which other programs disturb less than the clock's."""
    started = time.process_time()
    function(*arguments)
    return time.process_time() - started


def neurokit_beats(signal: Any, fs: int) -> Any:
    return neurokit2.ecg_findpeaks(neurokit2.ecg_clean(signal, sampling_rate=fs), sampling_rate=fs)


def timers(record: qrsbench.Record) -> dict[str, Timer]:
    single, double, fs = record.signal, record.signal.astype(float), int(record.fs)
    found: dict[str, Timer] = {}
    for name in DETECTORS:
        found[f"{name}, the Rust call"] = partial(seconds_of, _native.Detector([], name, []).run_bare, single, fs)
        found[f"{name}, float32"] = partial(seconds_of, qrsbench.detect, single, fs, name)
        found[f"{name}, float64"] = partial(seconds_of, qrsbench.detect, double, fs, name)
    found["sleepecg"] = partial(seconds_of, sleepecg.detect_heartbeats, double, fs)
    found["NeuroKit2"] = partial(seconds_of, neurokit_beats, double, fs)
    return found


def best_times(record: qrsbench.Record) -> dict[str, float]:
    """Taking turns puts all under the same load, and the best round leaves out interruptions."""
    best: dict[str, float] = {}
    for _ in range(ROUNDS):
        for name, timer in timers(record).items():
            # The first call brings the code and the signal into the cache, so that the order does not matter.
            best[name] = min(best.get(name, math.inf), timer(), timer())
    return best


def main() -> None:
    mitdb = Path(sys.argv[1]) / "mitdb"
    warnings.simplefilter("ignore", qrsbench.QrsbenchWarning)
    records = [best_times(qrsbench.read(mitdb / name, lead=0)) for name in RECORDS]
    totals = {name: sum(record[name] for record in records) for name in records[0]}

    print("| Call | ms for 30 minutes | Times the Rust call | On the worst record | Speed, as times sleepecg's |")
    print("|---|--:|--:|--:|--:|")
    for name, total in totals.items():
        rust = name.split(",")[0] + ", the Rust call"
        ratios = ["", ""]
        if rust in totals and rust != name:
            ratios = [f"{total / totals[rust]:.2f}", f"{max(record[name] / record[rust] for record in records):.2f}"]
        cells = [name, f"{1000 * total / len(records):.2f}", *ratios, f"{totals['sleepecg'] / total:.1f}"]
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
