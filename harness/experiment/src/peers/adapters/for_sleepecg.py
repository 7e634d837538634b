"""SleepECG, which has one detector."""

from typing import Any

import sleepecg


def detect(signal: Any, fs: float, **settings: Any) -> Any:
    return sleepecg.detect_heartbeats(signal, fs, **settings)
