"""BioSPPy, through its function `ecg`, which filters the signal and moves each mark to a peak."""

from typing import Any

from biosppy.signals import ecg, tools

# `ecg` does not offer christov, and it fails on the heart rate when ssf finds no beats.
CALLED_ALONE = {"christov": ecg.christov_segmenter, "ssf": ecg.ssf_segmenter}


def detect(signal: Any, fs: float, method: str, **settings: Any) -> Any:
    if method not in CALLED_ALONE:
        return ecg.ecg(signal, sampling_rate=fs, show=False, segmenter=method, **settings)["rpeaks"]
    # A segmenter expects a filtered signal, so it gets the filter that `ecg` uses.
    filtered = tools.filter_signal(signal, "FIR", "bandpass", int(1.5 * fs), [0.67, 45], fs)["signal"]
    return CALLED_ALONE[method](filtered - filtered.mean(), sampling_rate=fs, **settings)["rpeaks"]
