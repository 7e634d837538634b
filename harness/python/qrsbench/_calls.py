"""Calling the compiled code: flags go in, and exceptions and warnings come out."""

from __future__ import annotations

import os
import re
import sys
import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, Union

from . import _native

T = TypeVar("T")
AnyPath = Union[str, "os.PathLike[str]"]
Messages = list[tuple[str, str]]

# Any other argument has the name of its flag.
ARGUMENT_OF_FLAG = {
    "snr": "snr_db",
    "frequency": "frequency_hz",
    "window": "window_ms",
    "start": "start_s",
    "end": "end_s",
}
FLAG_OF_ARGUMENT = {argument: flag for flag, argument in ARGUMENT_OF_FLAG.items()}
# The name that a config is given if it is a dict. It has no lines that a message could point to.
DICT_CONFIG = "config"
SAYS_MISSING = r": (there is )?no such (file|record|folder)|: there is no folder |is not a run's folder: "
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


def flags(**arguments: object) -> list[str]:
    """The command's flags for those `arguments` that are given."""
    words = []
    for name, value in arguments.items():
        flag = "--" + FLAG_OF_ARGUMENT.get(name, name).replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            is_path = isinstance(value, os.PathLike) or name in ("data", "out")
            words.append(f"{flag}={path_text(value) if is_path else value}")  # type: ignore[arg-type]
    return words


def for_python(message: str) -> str:
    """A message of the command line, with arguments in place of its flags. A command in it stays as it is."""

    def argument(flag: str) -> str:
        return ARGUMENT_OF_FLAG.get(flag, flag.replace("-", "_"))

    message = message.replace("`detect --unreadable FILE`", "`qrsbench.assess`")
    message = message.replace("Add --fetch", "Call `qrsbench.fetch`")
    message = re.sub(rf"^{DICT_CONFIG}: line \d+:", f"{DICT_CONFIG}:", message)
    prose, *command = re.split(r"(?=qrsbench (?:fetch|run|configs) )", message, maxsplit=1)
    prose = re.sub(r"`--([a-z-]+) ([^`]+)`", lambda found: f"`{argument(found[1])}={found[2]}`", prose)
    prose = re.sub(r"'--([a-z-]+) <\w+>'", lambda found: f"`{argument(found[1])}`", prose)
    prose = re.sub(r"(?<!\S)--([a-z]+(?:-[a-z]+)*)", lambda found: f"`{argument(found[1])}`", prose)
    return "".join([prose, *command])


def warn(kind: str, message: str) -> None:
    """Warns at the user's own line, however deep in the package this is called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(for_python(message), Note if kind == "note" else QrsbenchWarning, stacklevel=level)


def call(work: Callable[[Messages], T], *, may_be_long: bool = False) -> T:
    """Does `work`, which hands the list that it gets to the compiled code."""
    messages: Messages = []
    try:
        return interruptibly(lambda: work(messages)) if may_be_long else work(messages)
    except _native.Failure as failure:
        text = for_python(str(failure))
        raise (MissingFileError if re.search(SAYS_MISSING, text) else Error)(text) from None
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
