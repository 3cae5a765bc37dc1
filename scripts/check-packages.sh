#!/usr/bin/env bash
# Tries proxproj as its users get it, away from the checkout: from the package in
# dist/, which is installed and then removed; by go install from a Git URL; and as
# a library without OpenCV. The last two see what is committed.
set -euo pipefail

module=github.com/proxproj/proxproj
checkout=$PWD
commit=$(git rev-parse HEAD)

fail() {
	echo "check-packages: $1" >&2
	exit 1
}

apt_get() {
	local sudo=()
	[[ $(id -u) == 0 ]] || sudo=(sudo)
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y "$@" >/dev/null
}

installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' proxproj 2>/dev/null) == installed ]]; }

# expect NAME LOW HIGH reads a JSON report and checks one of its numbers.
expect() {
	local value
	value=$(sed -n "s/.*\"$1\": *\([-+.0-9e]*\).*/\1/p")
	awk -v v="$value" -v low="$2" -v high="$3" 'BEGIN { exit !(v != "" && v + 0 >= low && v + 0 <= high) }' ||
		fail "$1 is '$value', not between $2 and $3"
}

# try_commands BIN has each command do its main job, in a folder of its own.
try_commands() (
	cd "$(mktemp -d "$scratch/run.XXXXXX")"
	cp "$checkout"/samples/*.{mp4,png} .
	for name in bgsub emdflow inpaint; do
		version=$("$1/$name" --version)
		for word in "${commit:0:12}|$(git -C "$checkout" describe --tags --always)" OpenCV OpenBLAS; do
			[[ $version =~ $word ]] || fail "$name --version lacks $word: $version"
		done
	done

	# Two to four people are in view in each of the 150 frames, at times side by side.
	"$1/bgsub" parking-lot.mp4 -o lot --emit background,mask,boxes,tracks,events,clips,report --json | expect frames 150 150
	boxes=$(wc -l <lot/boxes.csv)
	((boxes >= 300 && boxes <= 750)) || fail "bgsub found $boxes boxes"
	[[ -s lot/background.mp4 && -s lot/mask.mp4 ]] || fail "bgsub wrote no video"
	people=$(cut -d, -f2 lot/tracks.csv | sort -u | wc -l)
	((people >= 3 && people <= 8)) || fail "bgsub followed $people objects"
	[[ $(sed 1d lot/events.csv | cut -d, -f1,4,5) == 1,1,150 ]] || fail "bgsub did not find one event of all the frames"
	[[ -s lot/clips/event-0001.mp4 ]] || fail "bgsub cut no clip"
	grep -q '<script type="module">' lot/report.html || fail "bgsub's page lacks its script"

	# All the mass moves two cells across and one down.
	printf '1,0,0\n0,0,0\n' >a.csv
	printf '0,0,0\n0,0,1\n' >b.csv
	"$1/emdflow" a.csv b.csv --json | expect distance 2.999 3.001
	"$1/emdflow" shape-a.png shape-b.png -o flow.png --quiet
	[[ -s flow.png ]] || fail "emdflow drew no picture"

	# The damaged picture scores under 20 dB.
	"$1/inpaint" damaged.png --mask damaged-mask.png --truth original.png -o restored.png --json | expect psnr 30 99
	[[ -s restored.png ]] || fail "inpaint wrote no picture"
	echo "bgsub, emdflow and inpaint work: ${version%%$'\n'*}"
)

! installed || fail "the proxproj package is installed, and this check would remove it"
scratch=$(mktemp -d)
trap 'if installed; then apt_get purge proxproj; fi; rm -rf "$scratch"' EXIT

echo "== The Debian package"
apt_get install --no-remove "$checkout"/dist/proxproj_*.deb
try_commands /usr/bin
listed=$(dpkg-query -L proxproj)
for file in man1/bgsub.1.gz completions/emdflow vendor-completions/_inpaint bgsub.fish bgsub-slurm.sh copyright; do
	[[ $listed == *"/$file"* ]] || fail "the package lacks $file"
done
[[ $(ldd /usr/bin/bgsub) != *opencv_highgui* ]] || fail "bgsub loads OpenCV modules that it does not call"
apt_get purge proxproj

# Go asks Git for the module's URL, and Git takes a local clone in its place.
git clone --quiet --bare "$checkout" "$scratch/proxproj.git"
export GOPRIVATE=${module%/*} GIT_ALLOW_PROTOCOL=file
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=url.file://$scratch/proxproj.git.insteadOf GIT_CONFIG_VALUE_0=https://$module
cd "$scratch"

if pkg-config --atleast-version=4.7 opencv4; then
	echo "== go install from a URL is left out: it takes go.mod's gocv, which needs OpenCV 4.6"
else
	echo "== go install"
	GOBIN=$scratch/bin go install "$module"/cmd/{bgsub,emdflow,inpaint}@"$commit"
	try_commands "$scratch/bin"
fi

echo "== Another module, without cgo and so without OpenCV"
cp -R "$checkout/scripts/testdata/importer" importer
cd importer
export CGO_ENABLED=0
go mod init example.com/importer
go get "$module/pkg/pp@$commit"
[[ $(go list -deps) != *gocv* ]] || fail "pkg/pp imports gocv"
go run .
GOARCH=arm64 go build .
echo "All packages work."
