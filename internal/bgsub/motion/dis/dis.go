// Package dis computes dense optical flow by OpenCV's dense inverse search
// (Kroeger, Timofte, Dai and Van Gool), for which gocv has no binding.
package dis

/*
#cgo pkg-config: opencv4
#cgo CXXFLAGS: -std=c++11
#include "dis.h"
*/
import "C"

import "fmt"

// LeastSide is the shortest side of a picture: three of the search's patches.
const LeastSide = 24

// OpenCV's own threads would compete with the goroutines, and ignore --threads.
func init() { C.dis_use_one_thread() }

// Release returns to the system the memory that past flows took, of which the C
// library keeps some for every thread.
func Release() { C.dis_release() }

// Flow returns how far each pixel of a grey picture has moved in another, as x
// and y in turn.
func Flow(from, to []uint8, w, h int) ([]float32, error) {
	if min(w, h) < LeastSide || len(from) != w*h || len(to) != w*h {
		return nil, fmt.Errorf("no optical flow between %d and %d pixels as %dx%d", len(from), len(to), w, h)
	}
	flow := make([]float32, 2*w*h)
	if C.dis_flow((*C.uchar)(&from[0]), (*C.uchar)(&to[0]), C.int(w), C.int(h), (*C.float)(&flow[0])) != 0 {
		return nil, fmt.Errorf("OpenCV failed to find the optical flow at %dx%d", w, h)
	}
	return flow, nil
}
