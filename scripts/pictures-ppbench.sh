#!/usr/bin/env bash
# Draws the plots of docs/paper.md, in about two minutes. Run it from the root,
# with bin/ built.
set -euo pipefail

data=$(scripts/opencv-data.sh)
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

bin/ppbench bp -o "$out" --trials 5 --quiet
bin/ppbench spcp "$data/vtest.avi" -o "$out" --side 160 --quiet
bin/ppbench smc -o "$out" --rank 10 --quiet

mkdir -p docs/img
cp "$out/bp.png" docs/img/paper-bp.png
cp "$out/spcp.png" docs/img/paper-spcp.png
cp "$out/smc-rank10.png" docs/img/paper-smc.png
