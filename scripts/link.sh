#!/usr/bin/env bash
# Go's external linker for the commands: the C++ compiler, given only the OpenCV
# modules that they call, so that they start sooner. gocv also wraps highgui, which
# loads Qt. --gc-sections drops such wrappers; a call to one fails the link.
set -euo pipefail

arguments=()
for argument; do
	case $argument in
	-lopencv_core | -lopencv_imgproc | -lopencv_imgcodecs | -lopencv_calib3d | -lopencv_video | -lopencv_videoio) ;;
	-lopencv_features2d | -lopencv_dnn) ;; # which calib3d and video load
	-lopencv_*) continue ;;
	esac
	arguments+=("$argument")
done
read -ra compiler <<<"${CXX:-g++}"
exec "${compiler[@]}" "${arguments[@]}" -Wl,--gc-sections
