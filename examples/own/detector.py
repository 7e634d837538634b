"""A minimal detector in plain Python: the steepest point of each steep stretch."""

from __future__ import annotations

from collections.abc import Sequence


def detect(signal: Sequence[float], fs: float, threshold: float = 0.4) -> list[int]:
    """Returns the sample of each beat, counted from 0.

    `signal` is one lead, and `fs` is its sampling rate in Hz. Any further argument comes from `params` in the config.
    """
    step, refractory = max(1, round(0.02 * fs)), round(0.25 * fs)
    values = [float(value) for value in signal]  # a loop is faster over plain numbers than over a NumPy array
    slopes = [abs(later - earlier) for earlier, later in zip(values, values[2 * step :])]
    known = sorted(slope for slope in slopes if slope == slope)  # NaN marks a gap
    if not known:
        return []
    limit = threshold * known[int(0.995 * len(known))]
    beats: list[int] = []
    for i, slope in enumerate(slopes):
        if slope > limit and (not beats or i - beats[-1] > refractory):
            beats.append(i)
        elif beats and slope > slopes[beats[-1]]:
            beats[-1] = i
    return [beat + step for beat in beats]
