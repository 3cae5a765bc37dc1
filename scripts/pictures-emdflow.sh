#!/usr/bin/env bash
# Makes the pictures of docs/emdflow.md. Run it from the root, with bin/ built.
set -euo pipefail

ffmpeg=$(scripts/find-tool.sh ffmpeg)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p docs/img

flow() { bin/emdflow samples/shape-a.png samples/shape-b.png --quiet "$@"; }
render() { "$ffmpeg" -nostdin -v error -y "$@"; }
palette='split[a][b];[a]palettegen=max_colors=128[p];[b][p]paletteuse=dither=none'

flow --norm l2 -o "$work/arrows.png" --animate "$work/film.mp4"
flow --norm l2 -o "$work/streamlines.png" --style streamlines
flow --norm l2 -o "$work/magnitude.png" --style magnitude

render -i "$work/arrows.png" -vf "$palette" docs/img/emdflow.png
render -i "$work/streamlines.png" -i "$work/magnitude.png" \
	-filter_complex "hstack,scale=1400:-1:flags=area,$palette" docs/img/emdflow-styles.png
render -i "$work/film.mp4" -frames:v 1 \
	-vf "select='eq(n,0)+eq(n,34)+eq(n,45)+eq(n,56)+eq(n,89)',scale=256:-1:flags=area,tile=5x1" docs/img/emdflow-frames.png
