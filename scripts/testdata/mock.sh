#!/bin/bash
# Stands in for the command that it is named after, on a machine described by the
# files in $MACHINE. What would change that machine is only written to its log.
# Where a tool's package is absent, it is a namesake that succeeds in silence.
absent() { [[ -e $MACHINE/absent-$1 ]]; }
broken() { [[ -e $MACHINE/broken-$1 ]]; }

case "${0##*/} $*" in
"cat /etc/os-release") /bin/cat "$MACHINE/os-release" ;;
"cat "*) /bin/cat "$@" ;;
"id -u") if absent root; then echo 1000; else echo 0; fi ;;
"sudo "*) printf 'sudo ' >>"$MACHINE/log" && "$@" ;;
"apt-get -q update") echo update >>"$MACHINE/log" && ! broken update ;;
"apt-get -q install "*)
	echo "install ${*:6}" >>"$MACHINE/log"
	broken install && exit 100
	broken search || for package in "${@:6}"; do rm "$MACHINE/absent-$package"; done
	;;
"g++ -x c++ -E -dM -") absent g++ || echo "#define __cplusplus 201703L" ;;
"pkg-config --help") absent pkg-config || echo "  --modversion" ;;
"convert -version") absent imagemagick || echo "Version: ImageMagick 6.9.11-60 Q16" ;;
"ffmpeg -version" | "ffprobe -version") absent ffmpeg || echo "${0##*/} version 5.1.6" ;;
"gdalinfo --version" | "gdal_translate --version") absent gdal-bin || echo "GDAL 3.6.2, released 2023/01/02" ;;
"pdftoppm -v") absent poppler-utils || echo "pdftoppm version 22.12.0" >&2 ;;
"chromium --version") if absent chromium; then echo "Chromium 131.0.6778.85 snap"; else echo "Chromium 131.0.6778.85"; fi ;;
"shellcheck --version") absent shellcheck || echo "ShellCheck - shell script analysis tool" ;;
"git --version") absent git || echo "git version 2.39.5" ;;
"dpkg-shlibdeps --version") absent dpkg-dev || echo "Debian dpkg-shlibdeps version 1.21.22." ;;
"pkg-config --exists opencv4") ! absent libopencv-dev ;;
"pkg-config --exists "*) ! absent "$2-dev" ;;
"pkg-config --atleast-version=4.7 opencv4") false ;;
"pkg-config --modversion opencv4") echo 4.2.0 ;;
"pkg-config --variable=prefix opencv4") echo /opt/opencv ;;
"gcc "*) ! absent "lib${4#-l}-dev" ;;
"go version") echo go version go1.19.8 ;;
"go list -m") ! broken go ;;
"go env CXX") echo g++ ;;
"go env CGO_ENABLED") if broken cgo; then echo 0; else echo 1; fi ;;
"go mod download "*) ;;
"go list -f {{.Stale}} "*) echo true ;;
"go list -m -f {{.Version}} "*) echo v0.31.0 ;;
"go build gocv.io/x/gocv") ! broken gocv || { echo "video.h:9: error: no TrackerMIL in cv" >&2 && exit 1; } ;;
*) echo "unexpected command: ${0##*/} $*" >>"$MACHINE/log" && exit 1 ;;
esac
