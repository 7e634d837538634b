"""OpenECG's beat detector. Its network marks waves, and is not used here."""

from typing import Any

import openecg


def detect(signal: Any, fs: float, **settings: Any) -> Any:
    return openecg.detect_qrs(signal, fs, **settings)
