"""wfdb-python's two detectors, on the physical signal."""

from typing import Any

from wfdb import processing


def detect(signal: Any, fs: float, method: str, **settings: Any) -> Any:
    if method == "xqrs":
        return processing.xqrs_detect(signal, fs, verbose=False, **settings)
    return processing.gqrs_detect(signal, fs, **settings)
