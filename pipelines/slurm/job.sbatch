#!/usr/bin/env bash
# One task of submit.sh: job.sbatch COMMAND SHARDS|merge FOLDER [options of dcoe cohort]
set -euo pipefail
dcoe=$1
shards=$2
shift 2

if [[ $shards == merge ]]; then
  exec "$dcoe" cohort "$@" --merge
fi
exec "$dcoe" cohort "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}"
