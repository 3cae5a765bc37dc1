package media

/*
#cgo pkg-config: libavformat libavcodec libswscale libavutil
#include <libavutil/avutil.h>
#include <libavutil/log.h>

void media_silence(void);
*/
import "C"

import (
	"sync"

	"gocv.io/x/gocv"
)

// Versions returns the versions of the OpenCV and FFmpeg libraries in use.
func Versions() (openCV, ffmpeg string) {
	return gocv.OpenCVVersion(), C.GoString(C.av_version_info())
}

// Silence stops OpenCV, FFmpeg and the codecs under them from printing remarks;
// what matters is returned as errors and warnings anyway. It affects all C code
// in the process, but not [os.Stderr]. Call it once, before any other function.
func Silence() { silence() }

var silence = sync.OnceFunc(func() {
	C.av_log_set_level(C.AV_LOG_QUIET)
	C.media_silence()
})
