import _thread
import html
import json
import pickle
import shutil
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qrsbench

ONE_RECORD = {"datasets": [{"name": "synthetic", "records": ["ectopic"]}]}
TWO_RECORDS = {"datasets": [{"name": "synthetic", "records": ["ectopic", "slow"]}]}


def test_a_dict_gives_the_commands_tables_and_each_jobs_beats(command, record):
    config = {**TWO_RECORDS, "detectors": ("chen", "wavelet"), "noise": [{"kind": "white", "snr_db": np.array([6, 0])}]}
    run = qrsbench.run(config, out=Path("mine"))
    Path("c.yaml").write_text(json.loads(Path("mine/manifest.json").read_text())["config_text"])
    command("run", "c.yaml", "--out", "theirs")
    assert Path("mine/results.csv").read_bytes() == Path("theirs/results.csv").read_bytes()
    assert list(run.summary.columns) == list(pd.read_csv("theirs/summary.csv").columns)
    pd.testing.assert_frame_equal(run.results, qrsbench.load("theirs").results)
    assert len(run.results) == len(run.table("timings")) == 12

    assert run.detections("ectopic", "chen").tolist() == command.beats("synthetic:ectopic", "-d", "chen")
    noisy = qrsbench.add_noise(record, kind="white", snr_db=0)
    assert run.detections("ectopic", "chen", level=0).tolist() == qrsbench.detect(noisy, record.fs, "chen").tolist()
    assert [len(run.detections(row)) for _, row in run.results.iterrows()] == run.results["detections"].tolist()
    with pytest.raises(qrsbench.Error, match="also give `detector`, which is one of: chen, wavelet"):
        run.detections("slow")
    with pytest.raises(qrsbench.Error, match="no job has record=100; there are: slow, ectopic"):
        run.detections(100, "chen")
    shutil.rmtree("mine/store")
    with pytest.raises(qrsbench.Error, match="deleted or replaced"):
        run.detections("slow", "chen")


def test_the_mistakes_of_a_job_are_those_that_were_counted(record):
    config = {**ONE_RECORD, "detectors": "chen", "noise": {"kind": "white", "power_snr_db": -12}}
    run = qrsbench.run(config, {"mine": lambda signal, fs: sorted([*record.beats[1:], record.beats[5] + 100])})
    for _, row in run.results.iterrows():
        kinds = run.mistakes(row)["kind"].tolist()
        assert [kinds.count("false"), kinds.count("missed")] == [row["fp"], row["fn"]]
    mine = run.mistakes("ectopic", "mine")
    assert mine["sample"].tolist() == [record.beats[0], record.beats[5] + 100]
    assert (mine["symbol"][0], mine["cause"][1]) == ("N", "on a T wave")
    assert len(run.mistakes("ectopic", "chen", "white", -12)) > len(run.mistakes("ectopic", "chen"))


def test_a_closure_is_never_served_stale_and_an_earlier_run_keeps_its_own(record):
    state = {"beats": record.beats}
    detectors = {"mine": lambda signal, fs: state["beats"]}
    first = qrsbench.run({**ONE_RECORD, "detectors": "chen"}, detectors)
    state["beats"] = record.beats[:10]
    with pytest.warns(qrsbench.Note, match="earlier results"):
        second = qrsbench.run({**ONE_RECORD, "detectors": "chen"}, detectors)
    assert first.folder == second.folder
    assert [run.results.set_index("detector")["tp"]["mine"] for run in (first, second)] == [len(record.beats), 10]
    assert [len(run.detections(detector="mine")) for run in (first, second)] == [len(record.beats), 10]
    # The built-in detector did not run again, so it has the very same time.
    assert first.table("timings")["detect_s"][0] == second.table("timings")["detect_s"][0]


def test_a_function_takes_grids_labels_and_all_leads_on_the_calling_thread(record):
    seen = set()

    def mine(signal, fs, skip):
        seen.add((threading.current_thread(), signal.shape[1], signal.dtype))
        return record.beats[skip:]

    mine.combines_leads = True
    entry = {"name": "mine", "label": "Mine", "leads": "all", "params": {"skip": range(2)}}
    run = qrsbench.run({**ONE_RECORD, "detectors": [entry], "baseline": "mine[skip=0]"}, {"mine": mine}, jobs=2)
    assert run.results[["detector", "lead", "fn"]].values.tolist() == [
        ["mine[skip=0]", "all", 0],
        ["mine[skip=1]", "all", 1],
    ]
    assert "Mine [skip=1]" in run.summary["label"].tolist()
    assert seen == {(threading.current_thread(), 2, np.dtype(float))}


def test_our_own_waves_are_an_answer():
    run = qrsbench.run(
        ONE_RECORD, {"dict": qrsbench.delineate, "frame": lambda x, fs: pd.DataFrame(qrsbench.delineate(x, fs))}
    )
    ends = run.table("waves").query("point == 't_off'")["tp"].tolist()
    assert ends[0] == ends[1] > 100


def test_a_function_that_fails_is_a_row_and_a_warning():
    with pytest.warns(qrsbench.QrsbenchWarning, match=r"(?s)2 of 2 jobs failed.*ZeroDivisionError.*test_run.py line"):
        run = qrsbench.run(ONE_RECORD, {"broken": lambda x, fs: 1 / 0, "seconds": lambda x, fs: [0.8]})
    assert "not seconds" in run.results["status"][1]
    with pytest.raises(qrsbench.Error, match="broken failed on record ectopic"):
        run.detections(detector="broken")


@pytest.mark.parametrize(
    "config, detectors, kind, message",
    [
        ("quickstrat", None, FileNotFoundError, "did you mean `quickstart`"),
        ({"detectors": "chen", "nose": []}, None, qrsbench.Error, "^config: unknown key `nose`; did you mean `noise`"),
        ("mitdb", None, FileNotFoundError, "Call `qrsbench.fetch`, name your copy's folder with `data`"),
        ({}, None, qrsbench.Error, "`detectors` is missing"),
        ({"detectors": "minne"}, {"mine": len}, qrsbench.Error, "did you mean `mine`"),
        ({"detectors": [len]}, None, TypeError, "give a function as"),
        ({}, ["chen"], TypeError, "dict of functions"),
        ({}, {"robust": len}, qrsbench.Error, "is a built-in detector"),
        ({}, {"a[b=1]": len}, qrsbench.Error, "cannot name a function"),
        ({"detectors": [{"name": "mine", "python": "a.py:f"}]}, {"mine": len}, qrsbench.Error, "rename one"),
    ],
)
def test_a_run_that_cannot_start_is_an_exception(config, detectors, kind, message):
    with pytest.raises(kind, match=message):
        qrsbench.run(config, detectors)
    assert not Path("runs").exists()


def test_ctrl_c_in_a_function_stops_the_run_and_frees_its_folder():
    calls = []

    def interrupted(signal, fs):
        calls.append(fs)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        qrsbench.run(TWO_RECORDS, {"mine": interrupted}, out="out")
    assert len(calls) == 1
    with pytest.raises(qrsbench.Error, match=r"did not finish; continue it with: qrsbench.run\("):
        qrsbench.load("out")
    assert qrsbench.run(TWO_RECORDS, {"mine": lambda x, fs: [5]}, out="out").results["detections"].tolist() == [1, 1]


def test_ctrl_c_ends_a_worker_which_runs_in_this_python():
    script = "import sys, time\ndef detect(x, fs):\n    open('prefix', 'w').write(sys.prefix)\n    "
    Path("mine.py").write_text(script + "open('started', 'w')\n    time.sleep(1000)")
    config = {**ONE_RECORD, "detectors": [{"name": "mine", "python": "mine.py:detect", "timeout_s": 1000}]}

    def press_ctrl_c():
        while not Path("started").exists():
            time.sleep(0.01)
        _thread.interrupt_main()

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        qrsbench.run(config)
    assert Path("prefix").read_text() == sys.prefix
    Path("mine.py").write_text(script + "return [5]")
    assert qrsbench.run(config).detections().tolist() == [5]


@pytest.mark.filterwarnings("ignore:this changes the earlier results")
def test_beats_that_a_later_run_has_replaced_are_not_passed_off():
    Path("mine.py").write_text("def detect(x, fs):\n    return [int(open('model').read())]")
    runs = []
    for model in ["5", "6"]:
        Path("model").write_text(model)
        runs.append(qrsbench.run({**ONE_RECORD, "detectors": [{"name": "mine", "python": "mine.py:detect"}]}))
    assert runs[1].detections().tolist() == [6]
    with pytest.raises(qrsbench.Error, match="deleted or replaced"):
        runs[0].detections()


def test_names_stay_text_and_stored_marks_have_detections_too(command, record):
    for name in ["001", "-1e3"]:
        command("noise", "synthetic:ectopic", "--kind", "white", "--mv", 0, "--out", f"set/{name}")
    label = '"><b>Zoë'
    run = qrsbench.run(
        {"datasets": [{"path": Path("set")}], "detectors": [{"name": "NA", "annotator": "atr", "label": label}]}
    )
    assert sorted(run.results["record"]) == ["-1e3", "001"] and run.summary["label"].tolist() == [label]
    for _, row in run.results.iterrows():
        assert run.detections(row).tolist() == record.beats.tolist()

    page = run._repr_html_().split('srcdoc="')[1].removesuffix('"></iframe>')
    assert '"' not in page and "<" not in page
    assert html.unescape(page).replace('<base href="about:srcdoc">', "") == (run.folder / "report.html").read_text(
        "utf-8"
    )


def test_a_folder_of_format_1_opens_and_is_left_as_it_is(checkout):
    fixture = checkout / "tests/fixtures/format-1"
    shutil.copytree(fixture / "run", "old")
    run, expected = qrsbench.load("old"), pd.read_csv(fixture / "results.csv")
    assert run.results["tp"].equals(expected["tp"]) and "<iframe" in run._repr_html_()
    assert sorted(file.name for file in Path("old").iterdir()) == ["jobs.jsonl", "manifest.json"]
    with pytest.raises(qrsbench.Error, match="from an earlier qrsbench"):
        run.detections(run.results.iloc[0])
    with pytest.raises(FileNotFoundError, match="not a run's folder"):
        qrsbench.load("absent")


def test_a_terminal_is_shown_the_progress(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for progress in [True, False]:
        qrsbench.run(ONE_RECORD, {"mine": lambda x, fs: [5]}, progress=progress)
        assert ("% done after" in capsys.readouterr().err) == progress


def test_a_record_named_like_a_number_stays_a_name_and_a_run_can_be_pickled(command):
    command("noise", "synthetic:ectopic", "--kind", "white", "--snr", "-6", "--out", "set/118e06")
    run = pickle.loads(pickle.dumps(qrsbench.run({"datasets": [{"path": "set"}], "detectors": ["chen[preset=paper]"]})))
    assert run.summary["worst_record"].tolist() == run.table("tables/worst-set")["Worst record"].tolist() == ["118e06"]
    assert not any(run.table(name).isin([118e06]).any(axis=None) for name in run.tables)
    assert len(run.detections("118e06")) == run.results["detections"][0]


def test_the_kind_of_an_error_does_not_depend_on_its_words_and_a_name_is_never_rewritten():
    Path("a --fs, no such file.csv").write_text("ecg\n" + "0.1\n0.5\n" * 500)
    with pytest.raises(qrsbench.Error, match=r"a --fs, no such file\.csv.*give the rate with `fs`") as raised:
        qrsbench.read("a --fs, no such file.csv")
    assert not isinstance(raised.value, FileNotFoundError)
    with pytest.raises(qrsbench.MissingFileError, match="^config: the noise record"):
        qrsbench.run({**ONE_RECORD, "detectors": ["chen"], "noise": [{"kind": "em", "snr_db": 6}]})
