#!/usr/bin/env bash
# usage: scripts/deps.sh PURPOSE...
#
# Makes sure that the machine has what each purpose needs (see `need`). Debian 12
# and 13 and Ubuntu 24.04 get the missing packages installed; others get advice.
# Needs are found by trying them, so a library built by hand counts too, and
# another program under a tool's name does not.
set -euo pipefail

say() { printf '%s\n' "$@" >&2; }
fail() { say "$@"; exit 1; }

scripts=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# answers WORDS COMMAND... tells a tool from its namesakes by what it prints.
answers() { [[ $("${@:2}" </dev/null 2>&1) == *"$1"* ]]; }
has_tool() { "$BASH" "$scripts/find-tool.sh" "$1"; }
has_ffmpeg() { has_tool ffmpeg && has_tool ffprobe; }
has_gdal() { answers "GDAL " gdalinfo --version && answers "GDAL " gdal_translate --version; }
has_gstreamer() { /usr/bin/python3 -c "import gi; from gi.repository import Gst; Gst.init(None); $1"; }
has_module() { pkg-config --exists "$1"; }
has_library() { "${CC:-gcc}" -x c - "-l$1" -o "$scratch/probe" <<<'int main(void) { return 0; }'; }

# want PACKAGE DESCRIPTION PROBE... notes the Debian package if the probe fails.
want() {
	"${@:3}" &>/dev/null && return
	packages+=("$1")
	advice+=("  $2 (Debian's $1)")
}

need() {
	case $1 in
	build)
		want g++ "a C and C++ compiler" answers "#define __cplusplus" "$(go env CXX)" -x c++ -E -dM -
		want pkg-config "pkg-config" answers --modversion pkg-config --help
		want libopencv-dev "OpenCV 4.6 or a later 4, with its headers and opencv4.pc" has_module opencv4
		for library in libavformat libavcodec libswscale libavutil; do
			want "$library-dev" "FFmpeg's $library, with its headers" has_module "$library"
		done
		want libjpeg-dev "libjpeg-turbo, with its headers" has_module libjpeg
		want libtiff-dev "libtiff 4.5 or later, with its headers" has_module libtiff-4
		want libheif-dev "libheif 1.13 or later, with its headers" has_module libheif
		want libwebp-dev "libwebp and libwebpmux, with their headers" has_module libwebpmux
		want liblcms2-dev "Little CMS 2, with its headers" has_module lcms2
		want libgdal-dev "GDAL 3.5 or later, with its headers and gdal.pc" has_module gdal
		want libopenblas-dev "OpenBLAS, as -lopenblas" has_library openblas
		want liblapacke-dev "LAPACKE, as -llapacke" has_library lapacke
		;;
	tools) # that make and check the tests' files, and make the documentation's pictures
		want ffmpeg "the ffmpeg and ffprobe commands" has_ffmpeg
		want imagemagick "ImageMagick" has_tool imagemagick
		want gdal-bin "the gdalinfo and gdal_translate commands" has_gdal
		want python3-gi "Python's GObject bindings" /usr/bin/python3 -c 'import gi'
		want gir1.2-gst-rtsp-server-1.0 "GStreamer's RTSP server" has_gstreamer 'gi.require_version("GstRtspServer", "1.0")'
		want gstreamer1.0-plugins-good "GStreamer's good plugins" has_gstreamer 'assert Gst.ElementFactory.find("rtph264pay")'
		want poppler-utils "the pdftoppm command" answers "pdftoppm version" pdftoppm -v
		packages_no_chromium || want chromium "Chromium or Google Chrome" has_tool chromium
		;;
	lint) want shellcheck "ShellCheck" answers "ShellCheck - " shellcheck --version ;;
	deb)
		want dpkg-dev "dpkg-shlibdeps" answers "dpkg-shlibdeps version" dpkg-shlibdeps --version
		want git "Git" answers "git version" git --version
		;;
	slurm)
		want slurm-wlm "Slurm, with slurmctld and slurmd" answers --conf-server slurmd -h
		want munge "MUNGE" answers munge- munged --version
		want iproute2 "the ip command" answers "ip utility" ip -V
		;;
	chroot)
		want debootstrap "debootstrap" answers "debootstrap " debootstrap --version
		want git "Git" answers "git version" git --version
		;;
	*) fail "usage: $0 build|tools|lint|deb|slurm|chroot..." ;;
	esac
}

find_missing() {
	packages=() advice=()
	local purpose PATH=$PATH:/usr/sbin # where Debian keeps daemons
	for purpose; do need "$purpose"; done
}

# The code names cover the systems built on these, such as Mint 22.
is_known_system() {
	local codename='(VERSION|UBUNTU)_CODENAME="?(bookworm|trixie|noble)'
	[[ $(cat /etc/os-release 2>/dev/null) =~ $codename ]]
}

# Ubuntu's package only installs the snap, which find-tool.sh passes over.
packages_no_chromium() { [[ $'\n'$(cat /etc/os-release 2>/dev/null) == *$'\n'ID=ubuntu* ]]; }

install_missing() {
	is_known_system || fail "proxproj needs these, which are missing:" "${advice[@]}" \
		"It installs them itself only on Debian 12 and 13 and Ubuntu 24.04." \
		"Install them with your package manager and run make again; see docs/install.md."

	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
	local by_hand="apt-get update && apt-get install --no-install-recommends ${packages[*]}"
	if [[ $(id -u) == 0 ]]; then
		say "Installing missing system packages: ${packages[*]}"
	else
		command -v sudo >/dev/null || fail "System packages are missing, and there is no sudo. As root, run:" "  $by_hand"
		say "Installing missing system packages with sudo: ${packages[*]}"
		apt=(sudo "${apt[@]}")
	fi
	# One broken third-party source fails the update, but not the installation.
	"${apt[@]}" update >&2 || say "apt-get update failed; trying the package lists as they are."
	"${apt[@]}" install -y --no-remove --no-install-recommends "${packages[@]}" >&2 ||
		fail "The packages could not be installed. As root, run:" "  $by_hand"
}

# Compiles gocv on its own, so that a mismatch with OpenCV gets an explanation.
check_gocv() {
	local gocv=gocv.io/x/gocv log=.tools/gocv.log go=("$BASH" "$scripts/gocv.sh" go)
	[[ $(go env CGO_ENABLED) == 1 ]] ||
		fail "The commands use OpenCV and OpenBLAS through cgo, which is turned off. Run make with CGO_ENABLED=1."
	"${go[@]}" mod download "$gocv"
	[[ $("${go[@]}" list -f '{{.Stale}}' "$gocv") == true ]] || return 0

	say "Compiling the OpenCV bindings, which takes about a minute the first time."
	mkdir -p "${log%/*}"
	"${go[@]}" build "$gocv" 2>"$log" && return
	fail "gocv $("${go[@]}" list -m -f '{{.Version}}' "$gocv") does not compile against OpenCV $(pkg-config --modversion opencv4) in $(pkg-config --variable=prefix opencv4)." \
		"The commands are known to build with OpenCV 4.6 and 4.10, as Debian 12 and 13 ship them." \
		"Point PKG_CONFIG_PATH at the opencv4.pc of such an OpenCV, or build in a Debian container; see docs/install.md." \
		"The compiler's messages are in $log."
}

answers "go version go" go version || fail "Go is not on PATH. Install it from https://go.dev/dl/ and run make again."
go list -m >/dev/null 2>"$scratch/go" ||
	fail "$(go version) cannot build proxproj, which needs $(grep '^go ' go.mod) or later from https://go.dev/dl/:" "$(cat "$scratch/go")"

find_missing "$@"
if ((${#packages[@]} > 0)); then
	install_missing
	find_missing "$@"
	((${#packages[@]} == 0)) || fail "These are installed but cannot be found, or another program hides them; check PATH, CC and PKG_CONFIG_LIBDIR:" "${advice[@]}"
fi
if [[ " $* " == *" tools "* ]] && ! has_tool chromium &>/dev/null; then
	say "The tests of the web pages will fail until you install Google Chrome, or a Chromium that is not a snap."
fi
if [[ " $* " == *" build "* ]]; then check_gocv; fi
