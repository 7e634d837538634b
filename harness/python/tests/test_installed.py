"""The package as it is installed: its command, its stubs and its notebook."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbclient
import nbformat

import qrsbench


def test_the_command_runs_a_starter_study_with_nothing_on_the_path(monkeypatch):
    program = shutil.which("qrsbench", path=sysconfig.get_path("scripts"))
    monkeypatch.setenv("PATH", "")
    for words in [["init", "mine"], ["run", "mine/study.yaml"]]:
        subprocess.run([program, *words], check=True, capture_output=True)
    assert subprocess.run([program, "run", "absent.yaml"], capture_output=True).returncode == 2
    assert (qrsbench.load("runs/study").results["status"] == "ok").all()

    # Stored detections are keyed by this, so it must not be the checksum of Python.
    library = hashlib.sha256(Path(qrsbench._native.__file__).read_bytes()).hexdigest()
    assert json.loads(Path("runs/study/manifest.json").read_text())["tool_build"] == library


def test_a_package_that_is_replaced_while_it_is_loaded_stores_nothing():
    shutil.copytree(Path(qrsbench.__file__).parent, "qrsbench")
    code = "import os, qrsbench; os.utime(qrsbench._native.__file__, (1, 1)); qrsbench.run({'detectors': 'chen'})"
    assert "restart Python" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr


def test_the_command_waits_for_neither_numpy_nor_pandas(command):
    code = "import sys, qrsbench.__main__; sys.exit('numpy' in sys.modules or 'pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert command("--version").stdout.startswith(f"qrsbench {qrsbench.__version__} (")


def test_every_public_name_has_a_docstring_and_the_types_are_shipped():
    assert all(getattr(qrsbench, name).__doc__ for name in qrsbench.__all__)
    assert {"py.typed", "_native.pyi"} <= set(os.listdir(Path(qrsbench.__file__).parent))


def test_the_examples_on_the_python_page_run(checkout, command):
    command("noise", "synthetic:normal", "--kind", "white", "--snr", 24, "--out", "100")
    blocks = re.findall(r"```python\n(.*?)```", (checkout / "docs/python.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert len(names["run"].summary) == 3 and len(names["beats"]) > 100


def test_the_notebook_runs_and_shows_progress_and_the_report(checkout):
    notebook = nbformat.read(checkout / "examples/notebook.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=Path.cwd())
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert any(output.output_type == "display_data" for output in outputs)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
