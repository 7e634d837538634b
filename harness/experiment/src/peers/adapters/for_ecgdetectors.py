"""py-ecg-detectors, whose methods take the raw signal."""

from typing import Any

import ecgdetectors


def detect(signal: Any, fs: float, method: str, **settings: Any) -> Any:
    return getattr(ecgdetectors.Detectors(fs), f"{method}_detector")(signal, **settings)
