package media

import (
	"errors"
	"fmt"
	"math"

	"gocv.io/x/gocv"
)

// Past these sizes OpenCV throws an exception, which gocv does not catch.
const (
	openCVMaxSide   = 1_000_000 // libpng's limit, a little under OpenCV's own
	openCVMaxPixels = 1 << 30
)

var errDamaged = errors.New("its pixels are damaged, or stored in a rare way; try converting it to PNG")

// decodeWithOpenCV decodes data, which h describes. OpenCV expands grey with
// alpha to four channels; where h says that there are two, that is undone.
func decodeWithOpenCV(data []byte, h *header) (*Image, error) {
	if max(h.width, h.height) > openCVMaxSide || h.width*h.height > openCVMaxPixels || len(data) > math.MaxInt32 {
		return nil, fmt.Errorf("%dx%d in %d bytes is more than OpenCV can decode", h.width, h.height, len(data))
	}
	mat, err := gocv.IMDecode(data, gocv.IMReadUnchanged) // which ignores EXIF orientation
	if err != nil {
		return nil, err
	}
	defer mat.Close()
	if mat.Empty() || mat.Cols() != h.width || mat.Rows() != h.height {
		return nil, errDamaged
	}

	channels := mat.Channels()
	var pick []int
	switch {
	case channels == 4 && h.channels == 2:
		pick = []int{0, 3}
	case channels >= 3 && h.channels == 1:
		pick = []int{0}
	case channels >= 3:
		pick = []int{2, 1, 0, 3}[:min(channels, h.channels)]
	}
	kept := channels
	if pick != nil {
		kept = len(pick)
	}
	width, height := h.orientation.size(h.width, h.height)
	switch mat.Type() & 7 { // the low bits are the type of a sample
	case gocv.MatTypeCV8U:
		pix, err := mat.DataPtrUint8()
		if err != nil {
			return nil, err
		}
		m := NewImage(width, height, kept, 8)
		raster[uint8]{pix, h.width, h.height, channels, h.width * channels}.copyTo(m.Pix, h.orientation, pick)
		return m, nil
	case gocv.MatTypeCV16U:
		pix, err := mat.DataPtrUint16()
		if err != nil {
			return nil, err
		}
		m := NewImage(width, height, kept, 16)
		raster[uint16]{pix, h.width, h.height, channels, h.width * channels}.copyTo(m.Pix16, h.orientation, pick)
		return m, nil
	}
	return nil, errDamaged
}

// encodeWithOpenCV encodes an image of 1, 3 or 4 channels and passes the bytes,
// which are valid only during the call, to use. The caller has checked that the
// format can hold the image, since OpenCV throws an exception if not.
func encodeWithOpenCV(m *Image, ext gocv.FileExt, params []int, use func([]byte) error) error {
	sampleType := gocv.MatTypeCV8U
	if m.Depth() == 16 {
		sampleType = gocv.MatTypeCV16U
	}
	mat := gocv.NewMatWithSize(m.Height, m.Width, sampleType+gocv.MatType(8*(m.Channels-1)))
	defer mat.Close()
	var pick []int
	if m.Channels >= 3 {
		pick = []int{2, 1, 0, 3}[:m.Channels]
	}
	if m.Depth() == 16 {
		pix, err := mat.DataPtrUint16()
		if err != nil {
			return err
		}
		raster[uint16]{m.Pix16, m.Width, m.Height, m.Channels, m.Width * m.Channels}.copyTo(pix, upright, pick)
	} else {
		pix, err := mat.DataPtrUint8()
		if err != nil {
			return err
		}
		raster[uint8]{m.Pix, m.Width, m.Height, m.Channels, m.Width * m.Channels}.copyTo(pix, upright, pick)
	}
	var encoded *gocv.NativeByteBuffer
	var err error
	if params == nil {
		encoded, err = gocv.IMEncode(ext, mat)
	} else {
		encoded, err = gocv.IMEncodeWithParams(ext, mat, params)
	}
	if err != nil {
		return err
	}
	defer encoded.Close()
	return use(encoded.GetBytes())
}
