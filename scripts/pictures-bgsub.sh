#!/usr/bin/env bash
# Draws the pictures of docs/bgsub.md from OpenCV's sample footage.
# Run it from the repository's root, with bin/ built.
set -euo pipefail

ffmpeg=$(scripts/find-tool.sh ffmpeg)
data=$(scripts/opencv-data.sh)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p docs/img

# still VIDEO FRAME PICTURE saves one frame, counted from 0.
still() {
	"$ffmpeg" -v error -y -i "$1" -vf "select=eq(n\\,$2)" -vsync 0 -frames:v 1 "$3"
}

# sheet PICTURE WIDTH LAYOUT TILE... lays the tiles out, each WIDTH wide.
sheet() {
	local picture=$1 width=$2 layout=$3 tile k=0
	shift 3
	for tile; do
		cp "$tile" "$scratch/tile-$((k++)).png"
	done
	"$ffmpeg" -v error -y -reinit_filter 0 -i "$scratch/tile-%d.png" \
		-vf "scale=$width:-2:flags=area,format=rgb24,tile=$layout:padding=4:color=white" \
		-frames:v 1 -q:v 4 "$picture"
	rm "$scratch"/tile-*.png
}

# views VIDEO FRAME NAME [FLAG...] saves one frame of the input and of each output.
views() {
	local video=$1 frame=$2 out=$scratch/$3 output
	shift 3
	bin/bgsub "$video" -o "$out" --emit background,mask,overlay,tracks --quiet "$@"
	still "$video" "$frame" "$out/input.png"
	for output in background mask overlay; do
		still "$out/$output.mp4" "$frame" "$out/$output.png"
	done
}

views "$data/vtest.avi" 170 walkers --frames 300
sheet docs/img/bgsub.jpg 480 2x2 "$scratch"/walkers/{input,overlay,background,mask}.png

views "$data/tree.avi" 60 tree
sheet docs/img/bgsub-tree.jpg 320 3x1 "$scratch"/tree/{input,background,mask}.png

# Someone is always in sight, so the page is of those who pass through the left quarter.
"$ffmpeg" -v error -f lavfi -i "color=black:768x576,drawbox=0:120:192:456:white:fill" -frames:v 1 "$scratch/left.png"
bin/bgsub "$data/vtest.avi" -o "$scratch/page" --start 215 --roi "$scratch/left.png" --emit overlay,background,foreground,clips,report --quiet
browser=("$(scripts/find-tool.sh chromium)" --headless --disable-gpu --disable-background-networking --disable-component-update
	--no-first-run --hide-scrollbars --user-data-dir="$scratch/profile" --window-size="1280,800" --virtual-time-budget=5000)
[[ $(id -u) != 0 ]] || browser+=(--no-sandbox)
"${browser[@]}" --screenshot="$scratch/report.png" "file://$scratch/page/report.html" 2>/dev/null
sheet docs/img/report.jpg 960 1x1 "$scratch/report.png"
