"""No test pins a detector's beats: the command is the measure of what the package must give."""

from __future__ import annotations

import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import qrsbench

# A process that a shell has started in the background ignores Ctrl-C, which some tests press.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Command:
    """The command of the installed package, run in the current folder."""

    def __call__(self, *words, status=0):
        ran = subprocess.run([sys.executable, "-m", "qrsbench", *map(str, words)], capture_output=True, text=True)
        assert ran.returncode == status, ran.stderr
        return ran

    def table(self, *words):
        return pd.read_csv(io.StringIO(self(*words).stdout))

    def beats(self, *words):
        return self.table("detect", "--quick", *words)["sample"].tolist()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QRSBENCH_DATA", str(tmp_path / "data"))
    # No test may reach the real download site, even by mistake.
    monkeypatch.setenv("QRSBENCH_MIRROR", "none")
    monkeypatch.delenv("QRSBENCH_PYTHON", raising=False)


@pytest.fixture
def command():
    return Command()


@pytest.fixture(scope="session")
def record():
    return qrsbench.read("synthetic:ectopic")


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def physionet():
    if "QRSBENCH_TEST_DATA" not in os.environ:
        pytest.fail("set QRSBENCH_TEST_DATA, or leave these tests out with -m 'not real_data'")
    return Path(os.environ["QRSBENCH_TEST_DATA"]) / "physionet"
