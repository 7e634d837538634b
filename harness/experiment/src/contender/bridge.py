"""Serves a Python function to qrsbench over the worker protocol. It is run as `python -c SOURCE TARGET`."""

from __future__ import annotations

import array
import ast
import hashlib
import importlib
import importlib.util
import json
import math
import os
import signal
import sys
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, BinaryIO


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


def is_installed(path: Path) -> bool:
    standard = Path(sysconfig.get_paths()["stdlib"]).resolve()
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or standard in path.resolve().parents


def version() -> str:
    """A digest of the user's code by content, and of installed libraries by size and date."""
    loaded = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values()))
    pending = [Path(file) for file in loaded if isinstance(file, str)]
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
    return hashlib.sha256("\n".join([sys.version, *sorted(states.values())]).encode(errors="replace")).hexdigest()


def as_signal(raw: bytes, numpy: Any) -> Any:
    if numpy:
        return numpy.frombuffer(raw, dtype="<f4").astype(float)
    samples = array.array("f", raw)
    if sys.byteorder == "big":
        samples.byteswap()
    return samples.tolist()


def as_marks(values: Any) -> list[float | None]:
    def as_mark(value: Any) -> float | None:
        if isinstance(value, (bool, str)) or hasattr(value, "__len__"):
            raise TypeError(f"expected a flat list of sample indices, but it holds a {type(value).__name__}")
        return None if value is None or not math.isfinite(value) else float(value)

    if not hasattr(values, "__iter__"):
        raise TypeError(f"expected a list of sample indices or a dict of them, but got {type(values).__name__}")
    return [as_mark(value) for value in (values.tolist() if hasattr(values, "tolist") else values)]


def describe(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith("<")]
    places = [f"{Path(frame.filename).name} line {frame.lineno}" for frame in frames[:1] + frames[1:][-1:]]
    return f"{type(error).__name__}: {error}" + (f" ({', then '.join(places)})" if places else "")


def answer(function: Callable[..., Any], samples: Any, request: dict[str, Any]) -> dict[str, Any]:
    # Several libraries use the rate as a length, and fail on a float.
    fs = int(request["fs"]) if float(request["fs"]).is_integer() else request["fs"]
    started = time.perf_counter()
    found = function(samples, fs, **request["params"])
    if hasattr(found, "__next__"):
        found = list(found)
    seconds = time.perf_counter() - started
    if isinstance(found, Mapping):
        return {"waves": {str(name): as_marks(marks) for name, marks in found.items()}, "seconds": seconds}
    return {"beats": as_marks(found), "seconds": seconds}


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
    try:
        function = load(target)
        numpy = importlib.import_module("numpy") if importlib.util.find_spec("numpy") else None
    except Exception as error:
        advice = f"; install it for {sys.executable}, or set `interpreter`" if isinstance(error, ImportError) else ""
        send({"protocol": 1, "error": describe(error) + advice})
        return
    send({"protocol": 1, "version": version()})

    for line in requests:
        request = json.loads(line)
        samples = as_signal(requests.read(4 * request["samples"]), numpy)
        try:
            send(answer(function, samples, request))
        except Exception as error:
            send({"error": describe(error)})


if __name__ == "__main__":
    main()
