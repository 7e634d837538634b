"""Makes the counts of WFDB's `bxb` that the scorer is tested against. It needs WFDB's gqrs, rdann, wrann and bxb.

    python3 scripts/bxb_counts.py "$QRSBENCH_TEST_DATA"

It reads `physionet/mitdb` and `physionet/nstdb` in that folder, and writes `reference/bxb` there.
"""

from __future__ import annotations

import os
import random
import re
import subprocess
import sys
from pathlib import Path

# `dense` is the reference with jittered, dropped and crowded marks, which tries the rules of pairing.
ANNOTATORS = {"mitdb": ("gqrs", "dense"), "nstdb": ("gqrs",)}
STARTS_S = (0, 300)
FS = 360
RECORD_SAMPLES = 650_000
MAX_SHIFT = 70


def run_wfdb(words: list[str], data: Path, out: Path, text: str | None = None) -> str:
    """Runs a WFDB program that reads from `data` and writes into `out`."""
    environment = {**os.environ, "WFDB": f". {os.path.relpath(data, out)}"}
    return subprocess.run(
        words, cwd=out, env=environment, input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def write_dense(record: str, data: Path, out: Path) -> None:
    listing = run_wfdb(["rdann", "-r", record, "-a", "atr"], data, out)
    chance = random.Random(record)
    samples = set()
    for line in listing.splitlines():
        for _ in range(chance.choice((0, 1, 1, 1, 2, 3))):
            samples.add(int(line.split()[1]) + chance.randint(-MAX_SHIFT, MAX_SHIFT))
    rows = []
    for sample in sorted(sample for sample in samples if 0 < sample < RECORD_SAMPLES):
        minutes, seconds = divmod(sample / FS, 60)
        rows.append(f"{minutes:5.0f}:{seconds:06.3f} {sample:8}     N    0    0    0\n")
    run_wfdb(["wrann", "-r", record, "-a", "dense"], data, out, "".join(rows))


def counts_in(report: str) -> tuple[int, int, int]:
    """TP, FP and FN, from the fractions that `bxb` prints after Se and +P."""
    fractions = re.findall(r"QRS (?:sensitivity|positive predictivity):[^(]*\((\d+)/(\d+)\)", report)
    (found, beats), (_, marks) = [(int(part), int(whole)) for part, whole in fractions]
    return found, marks - found, beats - found


def main(folder: Path) -> None:
    rows = ["dataset,record,annotator,start_s,tp,fp,fn"]
    for dataset, annotators in ANNOTATORS.items():
        data, out = folder / "physionet" / dataset, folder / "reference" / "bxb" / dataset
        out.mkdir(parents=True, exist_ok=True)
        for record in (name for name in (data / "RECORDS").read_text().split() if (data / f"{name}.atr").exists()):
            run_wfdb(["gqrs", "-r", record, "-o", "gqrs"], data, out)
            if "dense" in annotators:
                write_dense(record, data, out)
            for annotator, start_s in ((annotator, start_s) for annotator in annotators for start_s in STARTS_S):
                report = run_wfdb(["bxb", "-r", record, "-a", "atr", annotator, "-f", str(start_s)], data, out)
                rows.append(",".join(map(str, (dataset, record, annotator, start_s, *counts_in(report)))))
    (folder / "reference" / "bxb" / "expected.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]).resolve())
    except FileNotFoundError as error:
        sys.exit(
            f"{error.filename} was not found; install WFDB, and fetch mitdb and nstdb into the folder's physionet/"
        )
