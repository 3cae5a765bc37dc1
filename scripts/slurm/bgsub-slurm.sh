#!/usr/bin/env bash
# Spreads one recording over a Slurm cluster: a job array computes the shards, and
# a job that depends on it merges them. Prints the two job IDs.
#
# The nodes must see INPUT, DIR and bgsub at the paths that they have here. Each
# shard resumes from its finished windows, so a task may be requeued, and after a
# failure the same command line does only what is left.
set -euo pipefail

# An option given on the command line comes later, and so replaces its default.
options=(--cpus-per-task=2 --mem=4G --time=04:00:00)
while [[ ${1-} == --*=* ]]; do
	options+=("$1")
	shift
done
if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: ${0##*/} [--SBATCH-OPTION=VALUE...] SHARDS INPUT DIR [BGSUB-FLAG...]" >&2
	exit 2
fi
shards=$1 input=$2 dir=$3
shift 3

fail() {
	echo "${0##*/}: $1" >&2
	exit 1
}
command -v sbatch >/dev/null || fail "sbatch is not on PATH"
bgsub=$(command -v bgsub) || fail "bgsub is not on PATH"
[[ -e $input ]] || fail "$input does not exist"
mkdir -p -- "$dir/logs"
logs=${dir//%/%%}/logs # sbatch expands % in the name of a log

# submit OPTION... SCRIPT ARGUMENT... queues a job and prints its ID.
submit() {
	sbatch --parsable --requeue --open-mode=append "${options[@]}" "$@" | cut -d';' -f1
}

array=$(
	submit --job-name=bgsub --array="0-$((shards - 1))" --output="$logs/shard-%a.log" \
		/dev/stdin "$shards" "$bgsub" "$input" -o "$dir" "$@" <<-'JOB'
			#!/bin/sh
			shards=$1
			shift
			exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --resume --threads "$SLURM_CPUS_PER_TASK"
		JOB
)
# If a shard fails for good, the merge is cancelled rather than left pending.
merge=$(
	submit --job-name=bgsub-merge --dependency="afterok:$array" --kill-on-invalid-dep=yes --output="$logs/merge.log" \
		/dev/stdin "$bgsub" --merge "$dir" <<-'JOB'
			#!/bin/sh
			exec "$@"
		JOB
)
echo "$array $merge"
