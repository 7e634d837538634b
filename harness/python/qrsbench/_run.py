"""Running an experiment."""

from __future__ import annotations

import functools
import io
import json
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._calls import AnyPath, call, optional_path, path_text, warn
from ._progress import Progress
from ._results import Run

# The name that a config is given if it is a dict.
DICT_CONFIG = "config"
# What was inferred about each file is of interest for the first few only.
MAX_NOTES = 12


@functools.cache
def bridge() -> dict[str, Any]:
    """The code that serves a config's `python:` detectors, so that a function gets and may give the same."""
    names: dict[str, Any] = {"__name__": "qrsbench_bridge"}
    exec(compile(_native.BRIDGE, "<bridge>", "exec"), names)
    return names


class Listener:
    """Serves a run from the thread that started it."""

    def __init__(self, functions: Mapping[str, Callable[..., Any]], progress: Progress | None) -> None:
        self.functions = functions
        self.progress = progress
        self.notes = 0

    def reply(self, name: str, request: bytes) -> str:
        stream = io.BytesIO(request)
        return json.dumps(bridge()["reply_to"](stream.readline(), stream, self.functions[name], np))

    def tell(self, kind: str, text: str) -> None:
        self.notes += kind == "note"
        if kind != "note" or self.notes <= MAX_NOTES:
            warn(kind, text)
        elif self.notes == MAX_NOTES + 1:
            warn(kind, "more was inferred; `qrsbench.read` tells it for any one file")

    def advance(self, done: float) -> None:
        if self.progress:
            self.progress.show(done)


def as_plain(value: Any) -> Any:
    """What JSON, and so YAML, has for a value that it does not know."""
    if isinstance(value, os.PathLike):
        return path_text(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    advice = "; give a function as `detectors={'mine': function}`, and name it in the config" if callable(value) else ""
    raise TypeError(f"a config cannot hold {value!r}{advice}")


def as_functions(detectors: Mapping[str, Callable[..., Any]] | None) -> dict[str, Callable[..., Any]]:
    if detectors is not None and not isinstance(detectors, Mapping):
        raise TypeError("`detectors` is a dict of functions, as in {'mine': function}; others go in the config")
    for name, function in (detectors or {}).items():
        if not isinstance(name, str) or not callable(function):
            raise TypeError(f"`detectors` has {name!r}: {function!r}; it takes a name and a function")
    return dict(detectors or {})


def repeating_call(config: str, functions: Mapping[str, Callable[..., Any]], options: Mapping[str, Any]) -> str:
    """The code that the report shows in place of a command."""
    arguments = [config]
    if functions:
        pairs = (f"{name!r}: {getattr(function, '__name__', '...')}" for name, function in functions.items())
        arguments.append("detectors={" + ", ".join(pairs) + "}")
    for name, value in options.items():
        if value is not None:
            arguments.append(f"{name}={path_text(value) if isinstance(value, os.PathLike) else value!r}")
    return f"qrsbench.run({', '.join(arguments)})"


def run(
    config: AnyPath | Mapping[str, Any] | None = None,
    detectors: Mapping[str, Callable[..., Any]] | None = None,
    data: AnyPath | None = None,
    out: AnyPath | None = None,
    *,
    jobs: int | None = None,
    species: str | float | None = None,
    force: bool = False,
    progress: bool = True,
) -> Run:
    """Runs an experiment, writes its tables and its report, and returns them. After Ctrl-C, the same call continues.

    Args:
        config: The path of a YAML file, the name of a built-in config such as "quickstart", or a dict with the keys
            of such a file. The default is your `detectors` alone, on the synthetic records.
        detectors: Your own functions, by name. Each is called as `function(signal, fs, **params)`, and returns the
            samples of the beats, or a dict of waves, or NeuroKit2's info dict. They join the config's detectors. To
            give one `params` or a `label`, name it in the config too. They run afresh in every run.
        data: The folder of the databases. The default is QRSBENCH_DATA, or else the one that `fetch` fills.
        out: The run's folder. The default is runs/NAME.
        jobs: The number of threads. The default is one for each core.
        species: As in `detect`, for every dataset.
        force: Whether to ignore all stored detections.
        progress: Whether to show how far the run has come.

    Raises:
        Error: The config is wrong, or the run cannot start. A job that fails raises nothing: it gives a warning, and
            the column `status` of `results` says why.
    """
    functions = as_functions(detectors)
    options = {"data": data, "out": out, "species": species}
    text = python_call = None
    if config is None or isinstance(config, Mapping):
        path, text = DICT_CONFIG, json.dumps(config or {}, default=as_plain, ensure_ascii=False, indent=2)
        python_call = repeating_call(repr(json.loads(text)), functions, options)
    else:
        path = path_text(config)
        if functions:
            python_call = repeating_call(repr(path), functions, options)

    folders = {"data": optional_path(data), "out": optional_path(out)}
    settings = {"jobs": jobs, "species": species, "force": bool(force)}
    arguments = {"config": path, "json": text, "call": python_call, **folders, **settings}
    declared = [(name, getattr(function, "combines_leads", False) is True) for name, function in functions.items()]
    listener = Listener(functions, Progress() if progress else None)
    try:
        finished = call(lambda _: _native.run(arguments, declared, listener))
    finally:
        if listener.progress:
            listener.progress.clear()
    if finished["failed"]:
        heading = f"{finished['failed']} of {finished['jobs']} jobs failed; `results.status` says why for each:"
        warn("warning", "\n  ".join([heading, *finished["failures"]]))
    return Run(finished["folder"])
