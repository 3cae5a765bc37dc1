#!/usr/bin/env bash
# usage: scripts/find-tool.sh imagemagick|ffmpeg|ffprobe|chromium
#
# Prints the path of the first program on PATH that says it is that tool, passing
# over others of the same name. The status is 1 if there is none.
set -euo pipefail

flag=-version
case ${1-} in
# Version 7 is magick. Debian's 6 is also convert-im6, whoever else owns convert.
imagemagick) names=(magick convert convert-im6) banner="Version: ImageMagick " ;;
ffmpeg | ffprobe) names=("$1") banner="$1 version " ;;
chromium) names=(chromium chromium-browser google-chrome google-chrome-stable) flag=--version banner="(Chromium|Google Chrome) " ;;
*) echo "usage: $0 imagemagick|ffmpeg|ffprobe|chromium" >&2 && exit 2 ;;
esac

while IFS= read -r program; do
	said=$("$program" "$flag" </dev/null 2>/dev/null) || true
	# A snap has a /tmp of its own, so it cannot open the tests' files.
	if [[ $said =~ ^$banner && $said != *" snap" ]]; then
		[[ $program == /* ]] || program=$PWD/$program
		echo "$program"
		exit
	fi
done < <(type -aP "${names[@]}")
echo "No program on PATH is $1; scripts/deps.sh tools installs it." >&2
exit 1
