"""Downloading a database."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterable

from . import _native
from ._calls import AnyPath, Error, optional_path


def fetch(
    dataset: str,
    records: Iterable[str | int] | str | int | None = None,
    *,
    data: AnyPath | None = None,
    mirror: str | None = None,
) -> None:
    """Downloads what is missing of a PhysioNet database. After an interruption, the same call continues.

    Args:
        dataset: A database that `qrsbench list` shows, such as "mitdb".
        records: Only these records. The default is all.
        data: The folder of the databases. The default is QRSBENCH_DATA, or else `qrsbench` in your cache folder.
        mirror: Another address to download from.
    """
    if isinstance(records, (str, int)):
        records = str(records).split(",")
    request = json.dumps([dataset, [] if records is None else list(map(str, records)), optional_path(data), mirror])
    # A process of its own can be stopped at any moment, even while it waits for a server.
    command, pipe = [sys.executable, "-m", __name__, request], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace") as process:
        assert process.stdout is not None and process.stderr is not None
        try:
            for line in process.stderr:
                print(line, end="", flush=True)
        except BaseException:
            process.kill()
            raise
        if failure := process.stdout.read():
            raise Error(json.loads(failure))
    if process.returncode != 0:
        raise Error(f"the download ended early (status {process.returncode}); the same call continues it")


if __name__ == "__main__":
    try:
        _native.fetch(*json.loads(sys.argv[1]))
    except _native.Failure as error:
        print(json.dumps(str(error)))
