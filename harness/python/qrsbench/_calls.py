"""Calling the compiled code: its errors become exceptions, and its messages warnings."""

from __future__ import annotations

import os
import sys
import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, Union

from . import _native

T = TypeVar("T")
AnyPath = Union[str, "os.PathLike[str]"]
Messages = list[tuple[str, str]]

POLL_S = 0.05


class Error(ValueError):
    """An input is wrong, or a detector has failed. The message says why, and what to do."""

    __module__ = "qrsbench"


class MissingFileError(Error, FileNotFoundError):
    """A record, a config or a run's folder is not there."""

    __module__ = "qrsbench"


class QrsbenchWarning(UserWarning):
    """Something may be wrong with an input or a result."""

    __module__ = "qrsbench"


class Note(QrsbenchWarning):
    """Something had to be inferred, such as a file's sampling rate. Check that it is right."""

    __module__ = "qrsbench"


def path_text(path: AnyPath) -> str:
    return os.path.expanduser(os.fsdecode(path))


def optional_path(path: AnyPath | None) -> str | None:
    return None if path is None else path_text(path)


def warn(kind: str, message: str) -> None:
    """Warns at the user's own line, however deep in the package this is called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Note if kind == "note" else QrsbenchWarning, stacklevel=level)


def call(work: Callable[[Messages], T], *, may_be_long: bool = False) -> T:
    """Does `work`, which hands the list that it gets to the compiled code."""
    messages: Messages = []
    try:
        return interruptibly(lambda: work(messages)) if may_be_long else work(messages)
    except _native.Failure as failure:
        raise (MissingFileError if isinstance(failure, _native.Missing) else Error)(str(failure)) from None
    finally:
        for kind, text in messages:
            warn(kind, text)


def interruptibly(work: Callable[[], T]) -> T:
    """Python acts on Ctrl-C only between its own steps, so another thread does the work while this one waits.

    After Ctrl-C, that thread finishes the step that it is in, and its result is dropped.
    """
    ending: dict[str, Any] = {}
    finished = threading.Event()

    def do_work() -> None:
        try:
            ending["result"] = work()
        except BaseException as error:
            ending["error"] = error
        finished.set()

    threading.Thread(target=do_work, name="qrsbench", daemon=True).start()
    try:
        # On Windows, a wait with no limit cannot be interrupted.
        while not finished.wait(POLL_S):
            pass
    except KeyboardInterrupt:
        _native.kill_workers()
        raise
    if "error" in ending:
        raise ending["error"]
    result: T = ending["result"]
    return result
