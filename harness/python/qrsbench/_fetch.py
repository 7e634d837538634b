"""Downloading a database."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterable

from ._calls import AnyPath, Error, flags, for_python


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
    if records is not None and not isinstance(records, (str, int)):
        records = ",".join(map(str, records))
    # A process of its own can be stopped at any moment, even while it waits for a server.
    command = [
        sys.executable,
        "-m",
        "qrsbench",
        "fetch",
        *flags(records=records, data=data, mirror=mirror),
        "--",
        dataset,
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", errors="replace") as process:
        assert process.stderr is not None
        try:
            for line in process.stderr:
                if line.startswith("error: "):
                    raise Error(for_python((line.removeprefix("error: ") + process.stderr.read()).strip()))
                print(line, end="", flush=True)
        except BaseException:
            process.kill()
            raise
    if process.returncode != 0:
        raise Error(f"the download ended early (status {process.returncode}); the same call continues it")
