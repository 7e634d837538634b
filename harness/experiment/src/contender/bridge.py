"""Serves a Python function to qrsbench over the worker protocol. It is run as `python -c SOURCE TARGET`.

For a peer it is run as `python -c SOURCE ADAPTER <peer>:PACKAGE`, where ADAPTER is Python source too.
The Python package calls `reply_to` as well, for a function in its own process.
"""

from __future__ import annotations

import array
import ast
import hashlib
import importlib
import importlib.metadata
import importlib.util
import json
import math
import os
import platform
import signal
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

PEER = "<peer>:"
# These are no part of a detector, and differ between machines or from one moment to the next.
SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/", "/etc/")
UNTRACKED_ENDINGS = (".pyc", ".ttf", ".otf", ".ttc", ".afm")
UNTRACKED_FOLDERS = {"matplotlib", ".matplotlib", "__pycache__"}
STANDARD_LIBRARY = tuple(
    os.path.join(spelling, "")
    for folder in (sysconfig.get_paths()["stdlib"], os.path.dirname(os.__file__))
    for spelling in (folder, os.path.realpath(folder))
)

NEUROKIT_MARKS = {
    "ECG_P_Onsets": "p_on",
    "ECG_P_Peaks": "p",
    "ECG_P_Offsets": "p_off",
    "ECG_R_Onsets": "qrs_on",
    "ECG_Q_Peaks": "q",
    "ECG_R_Peaks": "r",
    "ECG_S_Peaks": "s",
    "ECG_R_Offsets": "qrs_off",
    "ECG_T_Onsets": "t_on",
    "ECG_T_Peaks": "t",
    "ECG_T_Offsets": "t_off",
}
# `qrsbench.delineate` gives these beside its marks.
MEASUREMENTS = {"t_shape", "rr_ms", "qt_ms", "qtp_ms", "qtc_ms", "qtpc_ms", "pr_ms", "qrs_ms"}


def take_over_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Keeps the protocol's pipes private, so that neither print() nor a C library can corrupt them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return requests, replies


def end_with_parent() -> None:
    """Stops a busy worker whose harness was killed outright."""
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(0, signal.SIGKILL)


def load(target: str) -> Any:
    where, name = target.rsplit(":", 1)
    if where.endswith(".py"):
        path = Path(where).resolve()
        sys.path.insert(0, str(path.parent))
        # A script named after the library that it wraps must not stand in for that library.
        module_name = "_qrsbench_detector" if path.stem in sys.modules else path.stem
        spec = importlib.util.spec_from_file_location(module_name, path)
        assert spec is not None and spec.loader is not None
        module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    else:
        module = importlib.import_module(where)
    if not callable(getattr(module, name, None)):
        raise AttributeError(f"{where} has no function `{name}`")
    return getattr(module, name)


def load_adapter(source: str) -> Any:
    # A user's own mne.py or sleepecg.py must not stand in for the package.
    sys.path[:] = [folder for folder in sys.path if folder]
    names: dict[str, Any] = {"__name__": "_qrsbench_adapter"}
    exec(compile(source, "<adapter>", "exec"), names)
    return names["detect"]


def imported_files(path: Path) -> list[Path]:
    """The sources that a file imports anywhere, inside functions too."""
    names: set[str] = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    files: list[Path] = []
    for name in names:
        try:
            spec = importlib.util.find_spec(name.split(".")[0])
        except (ImportError, ValueError):
            continue
        if spec and spec.origin:
            files.append(Path(spec.origin))
        for folder in (spec and spec.submodule_search_locations) or []:
            if not is_installed(Path(folder)):
                files.extend(Path(folder).rglob("*.py"))
    return files


def is_package(path: Path) -> bool:
    return bool({"site-packages", "dist-packages"} & set(path.parts))


def is_installed(path: Path) -> bool:
    return is_package(path) or str(path).startswith(STANDARD_LIBRARY)


def loaded_modules() -> dict[str, Path]:
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in list(sys.modules.items())}
    return {name: Path(file).absolute() for name, file in files.items() if isinstance(file, str)}


def version() -> str:
    """A digest of the user's code, and of the libraries that it names.

    What those libraries load in turn is left to `Usage`, as it can differ between two workers of one run.
    """
    pending = [path for path in loaded_modules().values() if not is_installed(path)]
    states: dict[Path, str] = {}
    while pending:
        path = pending.pop().absolute()
        if path in states or not path.is_file():
            continue
        if is_installed(path):
            states[path] = f"{path.name} {path.stat().st_size} {path.stat().st_mtime_ns}"
            continue
        states[path] = f"{path.name} {hashlib.sha256(path.read_bytes()).hexdigest()}"
        if path.suffix == ".py":
            try:
                pending.extend(imported_files(path))
            except (SyntaxError, ValueError):
                continue
    lines = [sys.version, sys.prefix, *sorted(states.values())]
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()


def package_version(name: str) -> str | None:
    try:
        return importlib.metadata.version(name)
    except (importlib.metadata.PackageNotFoundError, ValueError):
        stated = getattr(sys.modules.get(name), "__dict__", {}).get("__version__")
        return stated if isinstance(stated, str) else None


class Usage:
    """Tells the harness which files and packages the detector uses, so that no stale result is served."""

    def __init__(self) -> None:
        self.folder = Path.cwd()
        self.new_reads: set[str] = set()
        self.known_paths: set[str] = set()
        self.known_modules: set[str] = set()
        sys.addaudithook(self.hear)

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "sqlite3.connect", "ctypes.dlopen"):
            return
        if not isinstance(arguments[0], (str, bytes, os.PathLike)):
            return
        path = os.path.abspath(os.fsdecode(arguments[0]))
        # A file that the detector writes before it reads it is its own product, and no input.
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        if path not in self.known_paths and not writes:
            self.new_reads.add(path)
        self.known_paths.add(path)

    def matters(self, path: Path) -> bool:
        if str(path).startswith(SYSTEM_FOLDERS) or path.name.endswith(UNTRACKED_ENDINGS):
            return False
        if not is_package(path) and (is_installed(path) or UNTRACKED_FOLDERS & set(path.parts)):
            return False
        # A missing file in the study counts too, as the detector may use it once it is there.
        return os.path.isfile(path) or (self.folder in path.parents and not os.path.exists(path))

    def news(self) -> dict[str, Any]:
        """What has been used since the last call."""
        software = {} if self.known_modules else {"python": platform.python_version()}
        reads, self.new_reads = self.new_reads, set()
        paths = {Path(path) for path in reads}
        if not self.known_modules.issuperset(sys.modules):
            modules = {name: path for name, path in loaded_modules().items() if name not in self.known_modules}
            self.known_modules.update(sys.modules)
            paths.update(modules.values())
            for name, path in modules.items():
                if "." not in name and is_package(path) and (number := package_version(name)):
                    software[name] = number
        paths = {path for path in paths if self.matters(path) and str(path).isprintable()}
        return {
            "files": [str(path) for path in paths if not is_package(path)],
            "libraries": [str(path) for path in paths if is_package(path)],
            "software": software,
        }


def as_signal(raw: bytes, leads: int | None, numpy: Any) -> Any:
    """One lead, or with `leads` a table with a row for each sample and a column for each lead."""
    if numpy:
        values = numpy.frombuffer(raw, dtype="<f4").astype(float)
        return values.reshape(-1, leads) if leads else values
    samples = array.array("f", raw)
    if sys.byteorder == "big":
        samples.byteswap()
    if leads:
        return [samples[start : start + leads].tolist() for start in range(0, len(samples), leads)]
    return samples.tolist()


def as_marks(values: Any) -> list[float | None]:
    def as_mark(value: Any) -> float | None:
        if isinstance(value, str) or hasattr(value, "__len__"):
            problem = f"expected a flat list of sample indices, but it holds a {type(value).__name__}"
            raise TypeError(f"{problem}; of several return values, `output:` picks one")
        return None if value is None or not math.isfinite(value) else float(value)

    if not hasattr(values, "__iter__"):
        raise TypeError(f"expected a list of sample indices or a dict of them, but got {type(values).__name__}")
    return [as_mark(value) for value in (values.tolist() if hasattr(values, "tolist") else values)]


def as_answer(found: Any) -> dict[str, Any]:
    """The beats or the waves in what a detector has returned."""
    # NeuroKit2 returns a table of signals and then its info dict.
    if isinstance(found, tuple) and len(found) == 2 and isinstance(found[1], Mapping):
        found = found[1]
    if not hasattr(found, "columns") and not isinstance(found, Mapping):
        return {"beats": as_marks(found)}
    if any(name in found for name in NEUROKIT_MARKS):
        found = {ours: found[theirs] for theirs, ours in NEUROKIT_MARKS.items() if theirs in found}
        if list(found) == ["r"]:
            return {"beats": as_marks(found["r"])}
    return {"waves": {str(name): as_marks(found[name]) for name in found if name not in MEASUREMENTS}}


def as_stages(stages: Mapping[str, Any], thresholds: Mapping[str, Any]) -> list[dict[str, Any]]:
    def shortened(values: Any) -> list[float | None]:
        is_one = getattr(values, "ndim", 1) == 0 or not hasattr(values, "__iter__")
        return [value and float(f"{value:.5g}") for value in as_marks([float(values)] if is_one else values)]

    if unknown := set(thresholds) - set(stages):
        raise KeyError(f"`thresholds` names {unknown.pop()!r}, which is not one of the `stages`")
    return [
        {"name": str(name), "values": shortened(values), "threshold": shortened(thresholds.get(name, []))}
        for name, values in stages.items()
    ]


def describe(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith("<")]
    places = [f"{Path(frame.filename).name} line {frame.lineno}" for frame in frames[:1] + frames[1:][-1:]]
    return f"{type(error).__name__}: {error}" + (f" ({', then '.join(places)})" if places else "")


def answer(function: Callable[..., Any], samples: Any, request: dict[str, Any], is_peer: bool) -> dict[str, Any]:
    # Several libraries use the rate as a length, and fail on a float.
    fs = int(request["fs"]) if float(request["fs"]).is_integer() else request["fs"]
    # A peer's time is stored for later runs, so it must not depend on how busy the machine is now.
    clock = time.process_time if is_peer else time.perf_counter
    started = clock()
    found = function(samples, fs, **request["params"])
    if hasattr(found, "__next__"):
        found = list(found)
    seconds = clock() - started
    if output := request.get("output"):
        values = found if isinstance(found, (tuple, list)) and any(hasattr(v, "__len__") for v in found) else [found]
        if output > len(values):
            raise TypeError(f"`output` is {output}, but the function returned only {len(values)}")
        found = values[output - 1]
    if not isinstance(found, Mapping) or not {"beats", "stages"} & set(found):
        return {**as_answer(found), "seconds": seconds}
    marks = {name: values for name, values in found.items() if name not in ("stages", "thresholds")}
    stages = as_stages(found.get("stages", {}), found.get("thresholds", {})) if request.get("stages") else []
    return {**as_answer(marks["beats"] if list(marks) == ["beats"] else marks), "seconds": seconds, "stages": stages}


def reply_to(
    line: bytes, requests: BinaryIO, function: Callable[..., Any], numpy: Any, is_peer: bool = False
) -> dict[str, Any]:
    """Answers the request that starts with `line`, whose samples are next in `requests`."""
    request = json.loads(line)
    leads = request.get("leads")
    samples = as_signal(requests.read(4 * request["samples"] * (leads or 1)), leads, numpy)
    process = os.getpid()
    try:
        reply = answer(function, samples, request, is_peer)
    except Exception as error:
        reply = {"error": describe(error)}
    # A forked child that returns would answer too, and its reply would be taken for that of the next signal.
    if os.getpid() != process:
        os._exit(0)
    return reply


def main() -> None:
    requests, replies = take_over_pipes()

    def send(message: dict[str, Any]) -> None:
        replies.write(json.dumps(message).encode() + b"\n")
        replies.flush()

    if hasattr(os, "killpg"):
        threading.Thread(target=end_with_parent, daemon=True).start()
    # Cached bytecode is matched to its source by the second, so a quick edit could run as the old code.
    sys.dont_write_bytecode = True
    target = sys.argv.pop()
    is_peer = target.startswith(PEER)
    usage = Usage()
    try:
        function = load_adapter(sys.argv.pop()) if is_peer else load(target)
        numpy = importlib.import_module("numpy") if importlib.util.find_spec("numpy") else None
    except Exception as error:
        is_missing = isinstance(error, ImportError) and not is_peer
        advice = f"; install it for {sys.executable}, or set `interpreter`" if is_missing else ""
        send({"protocol": 1, "error": describe(error) + advice})
        return
    combines_leads = getattr(function, "combines_leads", False) is True
    greeting: dict[str, Any] = {"protocol": 1, "version": version(), "combines_leads": combines_leads}
    used = usage.news()
    # The name of a package can differ from that of its module.
    if is_peer and (number := package_version(target[len(PEER) :])):
        used["software"][target[len(PEER) :]] = number
    send({**greeting, "used": used})

    for line in requests:
        reply = reply_to(line, requests, function, numpy, is_peer)
        send({**reply, "used": usage.news()})


if __name__ == "__main__":
    main()
