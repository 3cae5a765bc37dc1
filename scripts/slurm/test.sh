#!/usr/bin/env bash
# Run by one-node.sh. Sends a clip through bgsub-slurm.sh, stops two of its three
# tasks part-way, and checks that the merged outputs equal those of a single run.
set -euo pipefail

root=$PWD
export PATH=$root/bin:$PATH
cd "$TMPDIR"
flags=(--emit "mask,boxes,tracks,events,clips,report" --format png)

fail() {
	echo "slurm-test: $1" >&2
	tail cluster/logs/* >&2
	exit 1
}

# await TEST... polls until the test passes.
await() {
	local deadline=$((SECONDS + 300))
	until "$@"; do
		((SECONDS < deadline)) || fail "gave up waiting for: $*"
		sleep 0.05
	done
}

job_field() { scontrol show job "$1" | sed -n "s/.*\b$2=\([^ ]*\).*/\1/p" | head -n 1; }
has_ended() { [[ $(job_field "$1" JobState) =~ COMPLETED|FAILED|CANCELLED ]] || ! sleep 1; }

# freeze SHARD WINDOW stops the shard's bgsub once it has stored that window, so
# that it cannot finish, and prints its process ID.
freeze() {
	local pid
	await test -d "cluster/shards/$1-of-3/window-00000$2"
	for pid in $(scontrol listpids "$(job_field "${array}_$1" JobId)" | awk 'NR > 1 { print $1 }'); do
		if [[ $(cat "/proc/$pid/comm") == bgsub ]]; then
			kill -STOP "$pid"
			echo "$pid"
			return
		fi
	done
	fail "shard $1 ended before it could be stopped"
}

# 3800 frames are nine windows. The loop's prime length makes them all differ, and
# three blank stretches part four events, two of which run from one shard into the next.
"$("$root/scripts/find-tool.sh" ffmpeg)" -v error -i "$root/samples/parking-lot.mp4" -frames:v 3800 -preset ultrafast \
	-vf "scale=128:72,loop=-1:149,setpts=N/FRAME_RATE/TB,drawbox=t=fill:enable='between(mod(n,1100),500,649)'" clip.mp4
bgsub clip.mp4 -o single "${flags[@]}"

jobs=$("$root/scripts/slurm/bgsub-slurm.sh" --cpus-per-task=1 --mem-per-cpu=2G --array=0-2%2 3 clip.mp4 cluster "${flags[@]}" --json)
read -r array merge <<<"$jobs"
[[ -z $(job_field "$merge" ArrayJobId) ]] || fail "the merge is an array"
echo "Submitted array $array and merge $merge."

pid=$(freeze 0 0)
kill -KILL "$pid"
echo "Killed shard 0 after its first window."
freeze 2 6 >/dev/null
scontrol requeue "${array}_2"
echo "Requeued shard 2 after its first window, as preemption would."

await has_ended "$merge"
[[ $(job_field "$merge" JobState) == COMPLETED ]] || fail "the merge ended as $(job_field "$merge" JobState)"
for shard in 0 2; do
	[[ $(job_field "${array}_$shard" Restarts) == 1 ]] || fail "shard $shard was not requeued once"
	grep -Eq '"resumed":[12]\b' "cluster/logs/shard-$shard.log" || fail "shard $shard did not go on from its finished windows"
done

[[ -s single/boxes.csv && -s single/tracks.csv && -s single/report.html ]] || fail "the single run found nothing to compare"
clips=(single/clips/*)
((${#clips[@]} == 4)) || fail "the single run cut ${#clips[@]} clips, not 4"
diff -rq --exclude=shards --exclude=logs single cluster || fail "the outputs differ from a single run's"
echo "All $(find cluster/mask -name '*.png' | wc -l) masks, the boxes, tracks, events, clips and report equal the single run's, byte for byte."
