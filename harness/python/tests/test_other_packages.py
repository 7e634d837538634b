"""What users of wfdb-python and NeuroKit2 already hold."""

from pathlib import Path

import neurokit2
import numpy as np
import pytest
import wfdb

import qrsbench


def test_a_wfdb_record_and_annotation_give_what_the_command_gives(command):
    command("noise", "synthetic:ectopic", "--kind", "white", "--snr", 6, "--out", "noisy")
    for physical in [True, False]:
        record = wfdb.rdrecord("noisy", physical=physical)
        assert qrsbench.detect(record).tolist() == command.beats("noisy")
    assert qrsbench.detect(record, lead="all").tolist() == command.beats("noisy", "--lead", "all")
    assert qrsbench.detect(record, lead=record.sig_name[1]).tolist() == command.beats("noisy", "--lead", 1)
    assert qrsbench.add_noise(record, snr_db=6).shape == (record.sig_len,)
    with pytest.raises(qrsbench.Error, match="has no `p_signal`"):
        qrsbench.detect(wfdb.rdheader("noisy"))

    marks = wfdb.Annotation("a", "atr", np.array([10, 100, 400]), symbol=["+", "N", "V"], fs=360)
    counts = qrsbench.score(marks, [101, 399])
    assert (counts.tp, counts.fp, counts.fn) == (2, 0, 0)


@pytest.mark.real_data
@pytest.mark.filterwarnings("ignore::qrsbench.QrsbenchWarning")
@pytest.mark.parametrize("name, marks", [("mitdb/207", "atr"), ("cudb/cu02", "atr"), ("ludb/data/1", "i")])
def test_real_records_give_the_commands_beats_and_counts(command, physionet, name, marks):
    path = physionet / name
    Path("found.csv").write_text(command("detect", path).stdout)
    expected = command.table("score", path, "--test", "found.csv").iloc[0]
    ours, theirs = qrsbench.read(name, data=physionet), wfdb.rdrecord(str(path))
    beats = qrsbench.detect(theirs.p_signal[:, 0], theirs.fs)
    assert beats.tolist() == qrsbench.detect(ours).tolist() == command.beats(path)
    references = [ours, wfdb.rdann(str(path), marks)] if marks == "atr" else [ours]
    for reference in references:
        counts = qrsbench.score(reference, beats)
        assert [counts.tp, counts.fp, counts.fn] == expected[["tp", "fp", "fn"]].tolist()


def test_neurokits_answers_are_taken_as_they_are():
    record = qrsbench.read("synthetic:normal")
    peaks = neurokit2.ecg_peaks(record.signal.astype(float), sampling_rate=int(record.fs))
    with_waves = {**peaks[1], "ECG_T_Peaks": [np.nan, *(peaks[1]["ECG_R_Peaks"][1:-1] + 80), np.nan]}
    Path("nk.py").write_text(
        "def detect(x, fs):\n    return {'method_peaks': 'neurokit', 'ECG_R_Peaks': [5], 'sampling_rate': fs}"
    )
    config = {
        "datasets": [{"name": "synthetic", "records": "normal"}],
        "detectors": [{"name": "file", "python": "nk.py:detect"}],
    }
    functions = {
        "pair": lambda x, fs: neurokit2.ecg_peaks(x, sampling_rate=fs),
        "info": lambda x, fs: neurokit2.ecg_peaks(x, sampling_rate=fs)[1],
        "waves": lambda x, fs: with_waves,
    }
    run = qrsbench.run(config, functions)
    for name in functions:
        assert run.detections(detector=name).tolist() == peaks[1]["ECG_R_Peaks"].tolist()
    assert run.detections(detector="file").tolist() == [5]
    assert run.table("waves").query("tp > 0 and point == 't'")["detector"].tolist() == ["waves"]
    assert qrsbench.score(record, peaks).tp == qrsbench.score(record, peaks[1]).tp == run.results["tp"][1]


@pytest.mark.filterwarnings("ignore::qrsbench.QrsbenchWarning")
def test_a_job_that_a_peer_cannot_take_has_no_detections_and_says_why(record):
    Path("slow").mkdir()
    np.savetxt("slow/a.csv", record.signal[:: round(record.fs / 40)])
    run = qrsbench.run({"datasets": [{"path": "slow", "fs": 40}], "detectors": "sleepecg"})
    with pytest.raises(qrsbench.Error, match="sleepecg was not run on record a: it does not support 40 Hz"):
        run.detections()


@pytest.mark.filterwarnings("ignore:::neurokit2")
def test_our_beats_go_straight_into_neurokits_hrv():
    record = qrsbench.read("synthetic:normal")
    beats = qrsbench.detect(record)
    table = neurokit2.hrv(beats, sampling_rate=record.fs)
    assert table["HRV_MeanNN"][0] == pytest.approx(1000 * np.diff(beats).mean() / record.fs)
