#!/bin/bash
# Regenerates reports/ from the databases in DATA. The peers need QRSBENCH_PYTHON to have configs/peers/requirements.txt.
# `field` takes about four hours of processor time at first. Later runs reuse the peers' detections in runs/reports/field.
# It also rewrites the field's stored counts, which are built into the program.
#
#   scripts/reports.sh DATA [CONFIG...]
set -euo pipefail
QRSBENCH_DATA=$(realpath "${1:?usage: $0 DATA [CONFIG...]}")
# The threads of NumPy would add to a peer's processor time while they wait.
export QRSBENCH_DATA OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
cd "$(dirname "$0")/.."
qrsbench() { cargo run --quiet --release -- "$@"; }

names=("${@:2}")
if ((${#names[@]} == 0)); then
    names=(papers mitdb nstdb svdb ludb qtdb martinez wearable ptbdb noise/mitdb noise/mitdb-real waves noise/waves
        tune-on-ds1 held-out
        {robust,neural}-ablation thesis/{bardak,antesic,lisiecki,marek,lab}
        ltstdb-50hz noise/ltstdb-50hz{,-real} thesis/antesic-50hz field)
fi

for name in "${names[@]}"; do
    # Status 1 is a run with failed jobs, which its report shows.
    qrsbench run "configs/$name.yaml" --out "runs/reports/$name" >/dev/null || (($? == 1))
    rm -rf "reports/$name"
    qrsbench report "runs/reports/$name" --export "reports/$name" >/dev/null || (($? == 1))
    # One paper prints a figure for a single record, so the README's table needs each record's scores.
    if [[ $name == papers ]]; then cp runs/reports/papers/results.csv reports/papers/; fi
    if [[ $name == field ]]; then python3 scripts/field_counts.py runs/reports/field >harness/experiment/src/peers/field.csv; fi
done

# The README's picture. Chromium refuses to run as root with its sandbox.
flags=(--headless --hide-scrollbars)
if ((EUID == 0)); then flags+=(--no-sandbox); fi
qrsbench run configs/quickstart.yaml --out runs/reports/quickstart >/dev/null
chromium "${flags[@]}" --window-size=1040,1005 --screenshot=reports/quickstart.png \
    runs/reports/quickstart/report.html 2>/dev/null || echo "Chromium did not run, so the README's picture stays as it was." >&2

classic=(pan-tompkins chen laguna-thakor wavelet neural)
{
    printf '# Hard signals\n\nThe output of `qrsbench check SPEC... --markdown`. Every signal is synthetic.\n\n## Defaults\n\n'
    qrsbench check --markdown "${classic[@]}" robust
    printf '\n## The published algorithms, unaided\n\n'
    qrsbench check --markdown "${classic[@]/%/[preset=paper]}" || (($? == 1))
} >reports/check.md
