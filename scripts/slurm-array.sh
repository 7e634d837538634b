#!/bin/bash
# Runs a config as a Slurm job array of SHARDS tasks, and merges them when all have ended.
#
#   scripts/slurm-array.sh CONFIG SHARDS OUT [further arguments of qrsbench run]
#
# The merged report is in OUT/merged. Submitting again continues where the tasks stopped. Choose the partition, time
# and account with sbatch's own variables (SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_ACCOUNT), the cores of a task
# with CPUS, and the program with QRSBENCH.
set -euo pipefail
qrsbench=${QRSBENCH:-qrsbench}

case ${1:-} in
--task)
    config=$2 shards=$3 out=$4
    exec "$qrsbench" run "$config" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shard-$SLURM_ARRAY_TASK_ID" \
        --jobs "${SLURM_CPUS_PER_TASK:-1}" "${@:5}"
    ;;
--merge)
    shards=$2 out=$3 folders=()
    for ((index = 1; index <= shards; index++)); do folders+=("$out/shard-$index"); done
    exec "$qrsbench" report "${folders[@]}" --out "$out/merged"
    ;;
esac

if (($# < 3)); then
    echo "usage: $0 CONFIG SHARDS OUT [further arguments of qrsbench run]" >&2
    exit 2
fi
shards=$2 out=$3
mkdir -p "$out"
array=$(sbatch --parsable --job-name qrsbench --array "1-$shards" --cpus-per-task "${CPUS:-1}" \
    --output "$out/shard-%a.log" "$0" --task "$@")
# afterany, because a shard with failed jobs exits with 1 and still belongs in the report.
sbatch --job-name qrsbench-merge --dependency "afterany:${array%%;*}" --output "$out/merge.log" "$0" --merge "$shards" "$out"
