#!/bin/sh
#SBATCH --job-name=vecgen
#SBATCH --mem=256M
#
# Runs one shard of `vecgen gen` or `vecgen verify` as a task of a Slurm job array:
#
#   sbatch --array=1-64 shards.sbatch 64 parts gen --to e4m3 --suite random --count 1e10
#   vecgen merge parts/* -o whole.bin
#
# The number of shards is an argument, and not the array's size, so that `--array=3,17` runs just
# those two again. Set VECGEN if `vecgen` is not on the nodes' PATH.
set -eu

usage() {
    echo "usage: sbatch --array=1-N shards.sbatch N FOLDER gen|verify [FLAGS...]" >&2
    exit 2
}

[ $# -ge 3 ] && [ -n "${SLURM_ARRAY_TASK_ID:-}" ] || usage
shard=$SLURM_ARRAY_TASK_ID/$1
part=$2/part$SLURM_ARRAY_TASK_ID
command=$3
mkdir -p -- "$2"
shift 3
set -- "$command" "$@" --shard "$shard" --threads "${SLURM_CPUS_PER_TASK:-1}"

case $command in
    gen) exec "${VECGEN:-vecgen}" "$@" --output="$part.bin" ;;
    verify) exec "${VECGEN:-vecgen}" "$@" --json >"$part.json" ;;
    *) usage ;;
esac
