import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qrsbench


def test_a_record_has_the_samples_that_the_command_exports(command, record):
    exported = command.table("export", "synthetic:ectopic", "--lead", "all")
    np.testing.assert_allclose(record.signals, exported.iloc[:, 1:], atol=1e-6)
    assert record.signal.dtype == np.float32 and record.signal.flags.c_contiguous
    assert len(record.beats) == len(record.symbols) and {"N", "V"} <= set(record.symbols)
    assert qrsbench.read("synthetic:ectopic", lead=1).leads == record.leads[1:]
    assert qrsbench.score(pickle.loads(pickle.dumps(record)), record.beats).f1 == 100


def test_what_is_inferred_is_a_note_and_what_is_missing_is_an_error(record):
    np.savetxt(
        "-ecg.csv",
        np.c_[np.sin(np.arange(len(record.signal)) / 300), record.signal],
        header="resp,ecg",
        delimiter=",",
        comments="",
    )
    with pytest.raises(qrsbench.Error, match="give the rate with `fs`"):
        qrsbench.read("-ecg.csv")
    with pytest.warns(qrsbench.Note) as notes:
        own = qrsbench.read(Path("-ecg.csv"), fs=record.fs)
    assert "using lead 1 `ecg`" in str(notes[-1].message)
    assert own.beats is None and (own.signal == record.signal).all()
    with pytest.raises(qrsbench.Error, match="has no reference marks"):
        qrsbench.score(own, [1])
    with pytest.raises(qrsbench.Error, match="invalid value 'dot' for `decimal`: expected"):
        qrsbench.read("-ecg.csv", decimal="dot")
    with pytest.raises(FileNotFoundError, match="qrsbench fetch mitdb --records 100"):
        qrsbench.read("mitdb/100")


def test_a_score_has_its_counts_and_its_mistakes():
    counts = qrsbench.score([100, 400, 700, 1000], np.array([699.0, 102, 250]), 360)
    assert (counts.tp, counts.fp, counts.fn, counts.se) == (2, 1, 2, 50)
    assert (counts.ppv, counts.f1) == pytest.approx((200 / 3, 400 / 7))
    assert (counts.false_beats.tolist(), counts.missed_beats.tolist()) == ([250], [400, 1000])
    assert [qrsbench.score([1000], [1100], 1000, window).tp for window in (99, 100)] == [0, 1]
    assert qrsbench.score([1000], [1100], 1000, species="mouse").tp == 0
    assert math.isnan(qrsbench.score([100], [], 360).ppv)


def test_a_score_is_the_commands(command, record):
    found = np.r_[record.beats[5:] + 3, record.beats[20:30] + 90]
    Path("found.csv").write_text("\n".join(["sample", *map(str, sorted(found))]))
    expected = command.table("score", "synthetic:ectopic", "--test", "found.csv", "--start", 2, "--end", 90).iloc[0]
    counts = qrsbench.score(record, found, start_s=2, end_s=90)
    for name in ["tp", "fp", "fn", "se", "ppv", "f1", "error_rate", "bias_ms", "jitter_ms"]:
        assert getattr(counts, name) == pytest.approx(expected[name], abs=1e-4)


@pytest.mark.parametrize(
    "found, options, message",
    [
        ([0.8, 1.6], {}, "not seconds"),
        ([-5], {}, "not a sample index"),
        ([math.nan], {}, "not a sample index"),
        ([False, True, False], {}, "indices of the ones"),
        ([[1, 2]], {}, "flat list"),
        ({"peaks": [1]}, {}, "neither the key"),
        ([100], {"window_ms": -1}, "invalid value '-1' for `window_ms`"),
        ([100], {"start_s": 5, "end_s": 2}, "`end_s` must be later than `start_s`"),
    ],
)
def test_what_cannot_be_scored_is_refused(found, options, message):
    with pytest.raises(qrsbench.Error, match=message):
        qrsbench.score([100], found, 360, **options)


def test_noise_is_the_commands(command, record):
    command("noise", "synthetic:ectopic", "--kind", "white+drift", "--snr", -3, "--seed", 7, "--out", "noisy")
    noisy = qrsbench.add_noise(record, kind="white+drift", snr_db=-3, seed=7, lead="all")
    np.testing.assert_allclose(noisy, qrsbench.read("noisy").signals, atol=0.002)
    assert (qrsbench.add_noise(record, kind="white+drift", snr_db=-3, seed=7) == noisy[:, 0]).all()


def test_noise_has_its_level_and_its_seed_and_leaves_the_signal_alone(record):
    signal = record.signal.copy()

    def noise(**options):
        return qrsbench.add_noise(signal, record.fs, "white", **options) - signal

    assert noise(mv=0.25).std() == pytest.approx(0.25, rel=0.02)
    assert noise(snr_db=0).std() / noise(snr_db=20).std() == pytest.approx(10, rel=1e-3)
    assert (noise(snr_db=6) == noise(snr_db=6, seed=1)).all() and (noise(snr_db=6) != noise(snr_db=6, seed=2)).any()
    assert (signal == record.signal).all()
    for table in [record.signals, record.signals.T, record.signals.T.tolist(), record.signals[:, :1]]:
        assert qrsbench.add_noise(table, record.fs, snr_db=6).shape == np.shape(table)

    with pytest.raises(TypeError, match="exactly one of"):
        noise()
    with pytest.raises(qrsbench.Error, match="did you mean `white`"):
        qrsbench.add_noise(signal, record.fs, "wite", snr_db=6)
    with pytest.raises(qrsbench.Error, match="qrsbench fetch nstdb --records em --data"):
        qrsbench.add_noise(signal, record.fs, "em", snr_db=6)


def test_a_time_index_that_contradicts_the_rate_is_warned_of(record):
    rows = np.arange(len(record.signal))
    seconds = rows / record.fs
    for times in (seconds, rows // 100 * 100 / record.fs, seconds + 600 * (rows > 5000)):
        index = pd.Timestamp("2024-03-04", tz="UTC") + pd.to_timedelta(times, unit="s")
        for signal in (pd.Series(record.signal, index), pd.DataFrame({"ecg": record.signal}, index - index[0])):
            qrsbench.detect(signal, record.fs, "chen")
            with pytest.warns(qrsbench.QrsbenchWarning, match="time index gives 36[01].* Hz, but `fs` is 340"):
                qrsbench.detect(signal, 340, "chen")
