"""Prints the counts that `detectors: [mine, field]` uses, from the folder of a run: field_counts.py RUN."""

import json
import sys
from pathlib import Path


def main(run: Path) -> None:
    manifest = json.loads((run / "manifest.json").read_text(encoding="utf-8"))
    detectors = manifest["config"]["detectors"]
    versions = {"qrsbench": manifest["tool_version"]}
    for detector in detectors:
        versions.update(detector["software"])
    packages = [detector["package"] or "qrsbench" for detector in detectors]
    rows = {
        "key": [detector["spec"] for detector in detectors],
        "version": [f"{package} {versions[package]}" for package in packages],
    }
    for line in (run / "jobs.jsonl").read_text(encoding="utf-8").splitlines():
        job = json.loads(line)
        if "key" in job and "beats" in job["scores"][0]:
            counts = job["scores"][0]["beats"]["counts"]
            cells = rows.setdefault(job["key"], [""] * len(detectors))
            cells[job["detector"]] = f"{counts['tp']} {counts['fp']} {counts['fn']}"
    for key, cells in rows.items():
        print(key, *cells, sep=",")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
