#!/usr/bin/env bash
# Go's external linker for the commands: the C++ compiler, with two changes to its
# libraries that make the commands start sooner.
set -euo pipefail
read -ra compiler <<<"${CXX:-g++}"

# gocv wraps modules that are never called, such as highgui, which loads Qt.
# --gc-sections drops their wrappers, and a call to one fails the link.
arguments=() codecs=
for argument; do
	case $argument in
	-lopencv_imgcodecs) codecs=$(pkg-config --variable=libdir opencv4)/libopencv_imgcodecs.so ;;
	-lopencv_core | -lopencv_imgproc | -lopencv_calib3d | -lopencv_video | -lopencv_videoio) ;;
	-lopencv_features2d | -lopencv_dnn) ;; # which calib3d and video load
	-lopencv_*) continue ;;
	esac
	arguments+=("$argument")
done

# The loader seeks each of 100,000 symbols in 250 libraries, nearest first. These,
# which Debian's imgcodecs loads by way of others, define most of those that it finds
# late (LD_DEBUG=bindings lists them). To name them here brings them to the front.
busy='xerces-c|gdal|geos|geos_c|crypto|proj|poppler|kmldom|sqlite3|netcdf|hdf5_serial|gdcmMSFF|OpenEXR|Iex|spatialite|rttopo|dfalt'
near=()
if [[ -f $codecs ]]; then
	mapfile -t near < <(ldd "$codecs" | awk -v name="^lib($busy)[-.]" '$1 ~ name && $3 ~ /^\// { print $3 }')
fi

exec "${compiler[@]}" "${arguments[@]}" -Wl,--gc-sections,--push-state,--no-as-needed "${near[@]}" -Wl,--pop-state
