#!/usr/bin/env bash
# Prints the folder of OpenCV's sample footage and photographs, or fails.
#
# They come from the distribution's opencv-doc package. It is downloaded and
# unpacked rather than installed, which needs no root and also works where dpkg
# is told to leave out /usr/share/doc, as in minimal images.
set -euo pipefail

data=usr/share/doc/opencv-doc/examples/data
kept=$PWD/.tools/opencv-data

for folder in "/$data" "$kept"; do
	if [[ -f $folder/vtest.avi ]]; then
		echo "$folder"
		exit
	fi
done
if ! command -v apt-get >/dev/null; then
	echo "OpenCV's sample data comes from Debian's opencv-doc package, and there is no apt-get here." >&2
	exit 1
fi

echo "Downloading the opencv-doc package (about 100 MB) for its footage and photographs." >&2
mkdir -p .tools
scratch=$(mktemp -d "$kept.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

apt=(apt-get -qq -o "APT::Sandbox::User=$(id -un)")
if ! "${apt[@]}" download opencv-doc &>/dev/null; then
	# The system's package lists are absent or old, so fetch a private copy.
	mkdir -p lists/partial cache
	apt+=(-o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache")
	"${apt[@]}" update >&2 || true
	"${apt[@]}" download opencv-doc >&2
fi
dpkg-deb --fsys-tarfile opencv-doc_*.deb | tar -x "./$data"
[[ -f $data/vtest.avi ]]
rm -rf "$kept"
mv "$data" "$kept"
echo "$kept"
