#!/usr/bin/env bash
# usage: scripts/find-tool.sh imagemagick|ffmpeg|ffprobe
#
# Prints the path of the first program on PATH that says it is that tool, passing
# over others of the same name. The status is 1 if there is none.
set -euo pipefail

case ${1-} in
# Version 7 is magick. Debian's 6 is also convert-im6, whoever else owns convert.
imagemagick) names=(magick convert convert-im6) banner="Version: ImageMagick " ;;
ffmpeg | ffprobe) names=("$1") banner="$1 version " ;;
*) echo "usage: $0 imagemagick|ffmpeg|ffprobe" >&2 && exit 2 ;;
esac

while IFS= read -r program; do
	if [[ $("$program" -version </dev/null 2>/dev/null) == "$banner"* ]]; then
		[[ $program == /* ]] || program=$PWD/$program
		echo "$program"
		exit
	fi
done < <(type -aP "${names[@]}")
echo "No program on PATH is $1; scripts/deps.sh tools installs it." >&2
exit 1
