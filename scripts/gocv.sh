#!/usr/bin/env bash
# usage: scripts/gocv.sh COMMAND...
#
# Runs COMMAND with GOFLAGS that select the gocv for this machine's OpenCV. go.mod
# names the release for OpenCV 4.6. A newer OpenCV gets the release in gocv.sum,
# cut down to the modules in use, since its others need OpenCV 4.12. The module
# file for that is made from go.mod at every call, so the two cannot differ in more.
set -euo pipefail

pkg-config --atleast-version=4.7 opencv4 || exec "$@"

root=$(cd "$(dirname "$0")/.." && pwd)
read -r module version _ <"$root/scripts/gocv.sum"
mkdir -p "$root/.tools"
stem=$root/.tools/gocv

# A build that is under way sees each file whole.
go mod edit -require="$module@$version" -print "$root/go.mod" >"$stem.$$"
mv "$stem.$$" "$stem.mod"
cat "$root/go.sum" "$root/scripts/gocv.sum" >"$stem.$$"
mv "$stem.$$" "$stem.sum"

GOFLAGS="$(go env GOFLAGS) \"-modfile=$stem.mod\" -tags=gocv_specific_modules,gocv_calib3d,gocv_video,gocv_videoio" exec "$@"
