package media

import (
	"gocv.io/x/gocv"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
)

// Versions returns the versions of the OpenCV and FFmpeg libraries in use.
func Versions() (openCV, ffmpeg string) {
	return gocv.OpenCVVersion(), av.Version()
}

// Silence stops OpenCV, FFmpeg and the codecs under them from printing remarks;
// what matters is returned as errors and warnings anyway. It affects all C code
// in the process, but not [os.Stderr]. Call it once, before any other function.
func Silence() { av.Silence() }
