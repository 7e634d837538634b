"""Find the beats and waves of an ECG, and benchmark the detectors that do.

    record = qrsbench.read("synthetic:ectopic")        # or the path of your own file
    beats = qrsbench.detect(record.signal, record.fs)
    qrsbench.score(record.beats, beats, record.fs)
    qrsbench.run("quickstart").summary

qrsbench is a research tool. It is not a medical device.
"""

from __future__ import annotations

import importlib
import sys
from typing import TYPE_CHECKING

from . import _native
from ._calls import Error, MissingFileError, Note, QrsbenchWarning

__version__: str = _native.VERSION
__all__ = [
    "Assessment",
    "Error",
    "MissingFileError",
    "Note",
    "QrsbenchWarning",
    "Record",
    "Run",
    "Score",
    "add_noise",
    "assess",
    "delineate",
    "detect",
    "fetch",
    "load",
    "read",
    "run",
    "score",
]

_native.declare_host(_native.__file__, sys.executable or None)

if TYPE_CHECKING:
    from ._detect import Assessment, assess, delineate, detect
    from ._fetch import fetch
    from ._noise import add_noise
    from ._record import Record, read
    from ._results import Run, load
    from ._run import run
    from ._score import Score, score
else:
    # A module is imported when it is first used, so that the command does not wait for NumPy and pandas.
    _NAMES_BY_MODULE = {
        "_detect": ("Assessment", "assess", "delineate", "detect"),
        "_fetch": ("fetch",),
        "_noise": ("add_noise",),
        "_record": ("Record", "read"),
        "_results": ("Run", "load"),
        "_run": ("run",),
        "_score": ("Score", "score"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
