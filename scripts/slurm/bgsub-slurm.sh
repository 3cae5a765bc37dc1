#!/usr/bin/env bash
# Spreads one recording over a Slurm cluster: a job array computes the shards, and
# a job that depends on it merges them. Prints the two job IDs.
#
# The nodes must see INPUT, DIR and bgsub at the paths that they have here. Each
# shard resumes from its finished windows, so a task may be requeued, and after a
# failure the same command line does only what is left.
set -euo pipefail

# An option given on the command line comes later, and so replaces its default.
# sbatch refuses two kinds of memory option, and the merge must not be an array.
options=(--cpus-per-task=2 --time=04:00:00) memory=(--mem=4G) tasks=()
if [[ -n ${SBATCH_MEM_PER_CPU-}${SBATCH_MEM_PER_GPU-}${SBATCH_MEM_PER_NODE-} ]]; then memory=(); fi
unset SBATCH_ARRAY_INX
while [[ ${1-} == --*=* ]]; do
	case $1 in
	--mem=* | --mem-per-*) memory=("$1") ;;
	--array=*) tasks=("$1") ;;
	*) options+=("$1") ;;
	esac
	shift
done
if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
	echo "usage: ${0##*/} [--SBATCH-OPTION=VALUE...] SHARDS INPUT DIR [BGSUB-FLAG...]" >&2
	exit 2
fi
shards=$1 input=$2 dir=$3
shift 3
force=false
for flag; do
	if [[ $flag == --force || $flag == -f ]]; then force=true; fi
done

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
	sbatch --parsable --requeue --open-mode=append "${options[@]}" "${memory[@]}" "$@" | cut -d';' -f1
}

array=$(
	submit --job-name=bgsub "${tasks[0]:---array=0-$((shards - 1))}" --output="$logs/shard-%a.log" \
		/dev/stdin "$shards" "$bgsub" "$input" -o "$dir" "$@" <<-'JOB'
			#!/bin/sh
			shards=$1
			shift
			"$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --resume --threads "$SLURM_CPUS_PER_TASK"
			exit # a signal becomes a status, such as 137, that RequeueExit can match
		JOB
)
# Not afterok, which Slurm can hold against a task that failed, was requeued and
# then succeeded. The merge checks the shards itself, and names any that is amiss.
merge=$(
	submit --job-name=bgsub-merge --dependency="afterany:$array" --output="$logs/merge.log" \
		/dev/stdin "$bgsub" --merge "$dir" --force="$force" <<-'JOB'
			#!/bin/sh
			exec "$@"
		JOB
)
echo "$array $merge"
