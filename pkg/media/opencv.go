package media

import (
	"fmt"
	"io"
	"math"

	"gocv.io/x/gocv"

	"github.com/proxproj/proxproj/pkg/media/internal/bmp"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/jpeg"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Past these sizes OpenCV throws an exception, which gocv does not catch.
const (
	openCVMaxSide   = 1_000_000 // libpng's limit, a little under OpenCV's own
	openCVMaxPixels = 1 << 30
)

// bgra picks OpenCV's order of channels from ours, and ours from OpenCV's.
var bgra = []int{2, 1, 0, 3}

// decodeWithOpenCV decodes data, which h describes. OpenCV expands grey with
// alpha to four channels; where h says that there are two, that is undone.
func decodeWithOpenCV(data []byte, h *still.Header) (*pixel.Buffer, error) {
	if max(h.Width, h.Height) > openCVMaxSide || h.Width*h.Height > openCVMaxPixels || len(data) > math.MaxInt32 {
		return nil, fmt.Errorf("%dx%d in %d bytes is more than OpenCV can decode", h.Width, h.Height, len(data))
	}
	mat, err := gocv.IMDecode(data, gocv.IMReadUnchanged) // which ignores EXIF orientation
	if err != nil {
		return nil, err
	}
	defer mat.Close()
	if mat.Empty() || mat.Cols() != h.Width || mat.Rows() != h.Height {
		return nil, fault.ErrPixels
	}

	channels := mat.Channels()
	var pick []int
	switch {
	case channels == 4 && h.Channels == 2:
		pick = []int{0, 3}
	case channels >= 3 && h.Channels == 1:
		pick = []int{0}
	case channels >= 3:
		pick = bgra[:min(channels, h.Channels)]
	}
	stored, err := view(&mat)
	if err != nil {
		return nil, err
	}
	return stored.Oriented(h.Orientation, pick), nil
}

// view wraps the pixels of a matrix, whose type is that of a sample plus 8 for
// each channel after the first.
func view(mat *gocv.Mat) (*pixel.Buffer, error) {
	depth := map[gocv.MatType]int{gocv.MatTypeCV8U: 8, gocv.MatTypeCV16U: 16}[mat.Type()%8]
	data, err := mat.DataPtrUint8()
	if err != nil || depth == 0 {
		return nil, fault.ErrPixels
	}
	return pixel.View(data, len(data)/mat.Rows(), mat.Cols(), mat.Rows(), mat.Channels(), depth), nil
}

// encodeWithOpenCV encodes an 8-bit image of 1 or 3 channels and passes the bytes to
// write, which must not keep them. The caller has checked that the format can hold
// the image, since OpenCV throws an exception if not.
func encodeWithOpenCV(m *pixel.Buffer, ext gocv.FileExt, params []int, write func([]byte) (int, error)) error {
	mat := gocv.NewMatWithSize(m.Height, m.Width, gocv.MatTypeCV8U+gocv.MatType(8*(m.Channels-1)))
	defer mat.Close()
	var pick []int
	if m.Channels >= 3 {
		pick = bgra[:m.Channels]
	}
	stored, err := view(&mat)
	if err != nil {
		return err
	}
	m.CopyTo(stored, pixel.Upright, pick)
	var encoded *gocv.NativeByteBuffer
	if params == nil {
		encoded, err = gocv.IMEncode(ext, mat)
	} else {
		encoded, err = gocv.IMEncodeWithParams(ext, mat, params)
	}
	if err != nil {
		return err
	}
	defer encoded.Close()
	_, err = write(encoded.GetBytes())
	return err
}

func encodeJPEG(w io.Writer, m *pixel.Buffer, d still.Metadata) error {
	params := []int{gocv.IMWriteJpegQuality, jpegQuality, gocv.IMWriteJpegOptimize, 1}
	return encodeWithOpenCV(m, gocv.JPEGFileExt, params, func(data []byte) (int, error) { return len(data), jpeg.Write(w, data, d) })
}

func encodeBMP(w io.Writer, m *pixel.Buffer, d still.Metadata) error {
	return encodeWithOpenCV(m, ".bmp", nil, func(data []byte) (int, error) { return w.Write(bmp.WithMetadata(data, d)) })
}
