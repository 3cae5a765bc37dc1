#!/usr/bin/env bash
# usage: scripts/demo.sh DIR
#
# Runs the three commands of bin/, on real footage and a real photograph where
# the distribution has them and on the samples otherwise.
set -euo pipefail

out=$1
mkdir -p "$out"

video=(samples/parking-lot.mp4) photo=samples
if data=$(scripts/opencv-data.sh); then
	video=("$data/vtest.avi" --frames 300) photo=$out/photo
	go run ./internal/sample/write "$photo" "$data/leuvenA.jpg"
else
	echo "Using the synthetic samples instead of real footage and a photograph." >&2
fi

show() {
	printf '\n$ %s\n' "$*"
	"$@"
}

show bin/bgsub "${video[@]}" -o "$out/bgsub" --force
show bin/emdflow samples/shape-a.png samples/shape-b.png -o "$out/emdflow.png" --animate "$out/emdflow.gif" --force
show bin/inpaint "$photo/damaged.png" --mask "$photo/damaged-mask.png" -o "$out/inpaint.png" \
	--truth "$photo/original.png" --compare "$out/inpaint-compare.png" --force
show bin/inpaint samples/cluttered.png --mask samples/cluttered-mask.png -o "$out/removed.png" \
	--compare "$out/removed-compare.png" --force

cat <<EOF

The results are in $out/:
  bgsub/overlay.mp4     the people, marked and followed in the footage
  bgsub/plate.png       the scene without them
  bgsub/                also the background, foreground, mask, boxes, tracks and events
  emdflow.png           the cheapest way to move one shape onto another
  emdflow.gif           the mass on its way
  inpaint.png           the restored picture
  inpaint-compare.png   before and after
  removed.png           a drawing with its road sign and balloon removed
  removed-compare.png   before and after

To review the footage, open $out/bgsub/report.html
EOF
