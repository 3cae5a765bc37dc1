#!/usr/bin/env bash
# Draws the pictures of docs/moving.md. The hand-held camera is simulated: a crop
# that pans, zooms, rolls and trembles over OpenCV's sample footage.
# Run it from the repository's root, with bin/ built.
set -euo pipefail

ffmpeg=$(scripts/find-tool.sh ffmpeg)
data=$(scripts/opencv-data.sh)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p docs/img
render() { "$ffmpeg" -nostdin -v error -y "$@"; }

x='(250+3.3*in+3*sin(in/1.7))' y='(260+25*sin(in/14)+2*sin(in/1.3))'
zoom='(0.9+0.1*cos(in/12))' roll='0.04*sin(in/6)'
corners='' k=0
for corner in '-220 -150' '220 -150' '-220 150' '220 150'; do
	read -r u v <<<"$corner"
	corners+="x$k='$x+$zoom*($u-($v)*$roll)':y$k='$y+$zoom*($v+($u)*$roll)':"
	k=$((k + 1))
done
render -i "$data/vtest.avi" -frames:v 80 -vf "trim=start_frame=330,setpts=PTS-STARTPTS,perspective=${corners}eval=frame:interpolation=cubic,scale=440:300" -crf 16 "$work/held.mp4"

bin/bgsub "$work/held.mp4" -o "$work" --emit overlay,background,panorama --quiet
row="select='eq(n,8)+eq(n,40)+eq(n,72)',scale=360:-2:flags=area,format=rgb24,tile=3x1:padding=4:color=white"
render -i "$work/overlay.mp4" -i "$work/background.mp4" \
	-filter_complex "[0]$row,pad=iw:ih+4:color=white[a];[1]${row}[b];[a][b]vstack" -frames:v 1 -q:v 4 docs/img/moving.jpg
render -i "$work/panorama.png" -q:v 4 docs/img/moving-panorama.jpg
