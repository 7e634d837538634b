import _thread
import sys
import threading
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qrsbench

DETECTORS = ["pan-tompkins", "chen", "laguna-thakor", "wavelet", "neural", "robust"]


@pytest.mark.parametrize("detector", [*DETECTORS, "chen[preset=paper]"])
def test_the_beats_are_the_commands(command, record, detector):
    beats = qrsbench.detect(record.signal, record.fs, detector)
    assert beats.dtype == np.int64 and len(beats) > 100
    assert beats.tolist() == command.beats("synthetic:ectopic", "-d", detector)


@pytest.mark.filterwarnings("ignore::qrsbench.QrsbenchWarning")
def test_settings_and_species_are_the_commands(command):
    # In noise, each of them changes the beats.
    command("noise", "synthetic:ectopic", "--kind", "white", "--snr", 0, "--out", "noisy")
    usual = qrsbench.detect("noisy", detector="chen", preset="paper").tolist()
    with_setting = qrsbench.detect("noisy", detector="chen[preset=paper]", gamma=np.float64(0.9)).tolist()
    assert usual != with_setting == command.beats("noisy", "-d", "chen[preset=paper,gamma=0.9]")
    of_dog = qrsbench.detect("noisy", detector="chen[preset=paper]", species="dog").tolist()
    assert usual != of_dog == command.beats("noisy", "-d", "chen[preset=paper]", "--species", "dog")


def unaligned(values):
    return np.frombuffer(b"x" + values.astype(np.float32).tobytes(), dtype=np.float32, offset=1)


HOLDERS = {
    **{dtype: lambda x, dtype=dtype: x.astype(dtype) for dtype in ["u2", "i2", "i8", "f2", "f8", ">f4", "g", "O"]},
    "list": lambda x: x.tolist(),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "unaligned": unaligned,
    "column": lambda x: x[:, None],
    "row": lambda x: x[None, :],
    "series": lambda x: pd.Series(x, index=np.arange(len(x)) + 500),
    "nullable": lambda x: pd.Series(x).astype("Int64"),
    "frame": lambda x: pd.DataFrame({"ecg": x}),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_any_holder_of_the_same_numbers_gives_the_same_beats(record, holder):
    counts = np.round(200 * record.signal + 1000)
    assert (
        qrsbench.detect(HOLDERS[holder](counts), np.int16(record.fs)).tolist()
        == qrsbench.detect(counts, record.fs).tolist()
    )


def test_every_way_to_leave_samples_out_is_a_gap(record):
    is_missing = np.zeros(len(record.signal), bool)
    is_missing[5000:9000] = True
    with_nan = np.where(is_missing, np.nan, record.signal)
    with pytest.warns(qrsbench.QrsbenchWarning, match="unreadable"):
        assessed = qrsbench.assess(with_nan, record.fs)
    assert any(start <= 5000 and 9000 <= end for start, end in assessed.unreadable)
    assert assessed.confidence.shape == assessed.beats.shape

    with_none = [None if missing else float(value) for missing, value in zip(is_missing, record.signal)]
    for signal in [np.ma.array(record.signal, mask=is_missing), pd.Series(with_none, dtype="Float64"), with_none]:
        with pytest.warns(qrsbench.QrsbenchWarning, match="unreadable"):
            assert qrsbench.detect(signal, record.fs).tolist() == assessed.beats.tolist()


def test_leads_are_combined_or_chosen(command, record):
    combined = command.beats("synthetic:ectopic", "--lead", "all")
    second = command.beats("synthetic:ectopic", "--lead", 1)
    frame = pd.DataFrame(record.signals, columns=["a", "b"])
    for signal in [record.signals, np.ascontiguousarray(record.signals), record.signals.T, frame]:
        assert qrsbench.detect(signal, record.fs).tolist() == combined
        assert qrsbench.detect(signal, record.fs, lead=1).tolist() == second
    assert qrsbench.detect(record, lead="all").tolist() == combined
    assert qrsbench.detect("synthetic:ectopic", lead="all").tolist() == combined
    assert qrsbench.detect(frame, record.fs, lead="B").tolist() == second
    assert qrsbench.detect(record).tolist() == command.beats("synthetic:ectopic")


def test_a_frames_other_columns_are_left_out(record):
    frame = pd.DataFrame({"time": np.arange(len(record.signal)) / record.fs, "ECG (mV)": record.signal, "who": "me"})
    with pytest.warns(qrsbench.Note, match=r"labelled as an ECG: `ECG \(mV\)`"):
        assert qrsbench.detect(frame, record.fs, "chen").tolist() == qrsbench.detect(record, detector="chen").tolist()
        assert qrsbench.add_noise(frame, record.fs, snr_db=6).shape == record.signal.shape


@pytest.mark.parametrize("detector, lead", [("wavelet", 0), ("robust", 0), ("robust", "all")])
def test_the_waves_are_the_commands(command, record, detector, lead):
    waves = qrsbench.delineate(record, detector=detector, lead=lead)
    expected = command.table("delineate", "synthetic:ectopic", "-d", detector, "--lead", str(lead)).fillna(
        {"t_shape": ""}
    )
    assert waves["r"].dtype == np.int64 and np.isnan(waves["p"]).any()
    pd.testing.assert_frame_equal(pd.DataFrame(waves), expected, check_dtype=False, rtol=0, atol=0.051)


@pytest.mark.parametrize(
    "mistake, kind, message",
    [
        (lambda x: qrsbench.detect(x), TypeError, "give the sampling rate"),
        (lambda x: qrsbench.detect(x, "robust"), TypeError, "`fs` is the sampling rate"),
        (lambda x: qrsbench.detect(360, x), qrsbench.Error, "has the shape"),
        (lambda x: qrsbench.detect(x, 0), qrsbench.Error, "invalid value '0' for `fs`: expected a number from 1"),
        (lambda x: qrsbench.detect(x, float("nan")), qrsbench.Error, "invalid value 'NaN' for `fs`"),
        (lambda x: qrsbench.detect("synthetic:slow", lead=7), qrsbench.Error, "has no lead 7"),
        (lambda x: qrsbench.detect(qrsbench.read("synthetic:slow"), 999), qrsbench.Error, "record's own rate"),
        (lambda x: qrsbench.detect(x + 1j, 360), TypeError, "real numbers"),
        (lambda x: qrsbench.detect(["a", "b"], 360), TypeError, "real numbers"),
        (lambda x: qrsbench.detect([[1, 2], [3]], 360), TypeError, "real numbers"),
        (lambda x: qrsbench.detect(np.zeros((100, 5000)), 360), qrsbench.Error, "100 leads"),
        (lambda x: qrsbench.detect(x, 360, "robsut"), qrsbench.Error, "did you mean `robust`"),
        (lambda x: qrsbench.detect(x, 360, len), TypeError, "a function goes to"),
        (lambda x: qrsbench.detect(x, 360, "chen", alhpa=1), qrsbench.Error, "did you mean `alpha`"),
        (lambda x: qrsbench.detect(x, 360, species="cat"), qrsbench.Error, "invalid value 'cat' for `species`"),
        (lambda x: qrsbench.detect([x, x], 360, "chen"), qrsbench.Error, "choose one with `lead`"),
        (lambda x: qrsbench.delineate(x, 360, "chen"), qrsbench.Error, "marks no waves"),
    ],
)
def test_a_mistake_is_an_ordinary_exception(record, mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake(record.signal)


def test_doubts_are_warnings_at_the_callers_line(record):
    with pytest.warns(qrsbench.QrsbenchWarning, match="no beats found") as caught:
        assert qrsbench.detect([], 360).tolist() == []
    assert caught[0].filename == __file__
    with pytest.warns(qrsbench.QrsbenchWarning) as caught:
        qrsbench.detect(record.signal, 8 * record.fs, "chen")
    assert "give the right one with `fs`" in str(caught[0].message)


def test_weights_that_change_on_disk_are_read_again(record, checkout):
    weights = Path("mine.weights")
    weights.write_bytes((checkout / "detectors/neural/weights/neural.weights").read_bytes())
    assert len(qrsbench.detect(record, detector="neural", weights=weights)) > 100
    weights.write_text("damaged")
    with pytest.raises(qrsbench.Error, match="mine.weights"):
        qrsbench.detect(record, detector="neural", weights=weights)


def test_contiguous_float32_is_not_copied(record):
    signal = np.tile(record.signal, 10)
    signal.flags.writeable = False
    for holder, copies in [(signal, 0), (pd.Series(signal), 0), (signal.astype(float), 1)]:
        tracemalloc.start()
        qrsbench.detect(holder, record.fs, "chen")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert round(peak / signal.nbytes) == copies


def test_other_threads_run_meanwhile(record):
    signal, gate, turns = np.tile(record.signal, 40), threading.Event(), []
    qrsbench.detect(record)
    other = threading.Thread(target=lambda: turns.append(gate.wait()))
    usual = sys.getswitchinterval()
    # Python now takes the GIL from no thread, so the other one gets its turn only if `detect` lets go.
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        for _ in range(100):
            if not turns:
                qrsbench.detect(signal, record.fs)
        assert turns
    finally:
        sys.setswitchinterval(usual)
        other.join()


def test_ctrl_c_ends_a_call_that_would_never_return(record):
    Path("stuck.py").write_text(
        "import time\ndef forever(signal, fs):\n    open('started', 'w')\n    time.sleep(1000)\n"
        "def quick(signal, fs):\n    return [5]"
    )

    def press_ctrl_c():
        while not Path("started").exists():
            time.sleep(0.01)
        _thread.interrupt_main()

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        qrsbench.detect(record, detector="stuck.py:forever")
    assert qrsbench.detect(record, detector="stuck.py:quick").tolist() == [5]
