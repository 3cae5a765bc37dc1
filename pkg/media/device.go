package media

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"gocv.io/x/gocv"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// A device is a V4L2 camera. OpenCV reads it, which spares the commands FFmpeg's
// libavdevice and the sound and window libraries that it loads.
type device struct {
	ctx     context.Context
	path    string
	options VideoOptions
	capture *gocv.VideoCapture
	frame   gocv.Mat
}

func openDevice(ctx context.Context, path string, options VideoOptions) (*device, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fault.Read(path, err)
	}
	if info.Mode()&fs.ModeCharDevice == 0 {
		return nil, fmt.Errorf("%s is not a camera's URL or device; a file or a pipe can be given on standard input", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0) // OpenCV does not say why it fails
	if err != nil {
		return nil, fault.Read(path, err)
	}
	file.Close()
	capture, err := gocv.VideoCaptureFileWithAPI(filepath.Clean(path), gocv.VideoCaptureV4L2)
	if err != nil {
		capture.Close()
		return nil, fmt.Errorf("%s is not a V4L2 camera, or is in use", path)
	}
	return &device{ctx, path, options, capture, gocv.NewMat()}, nil
}

func (d *device) next() (StreamFrame, error) {
	if err := d.ctx.Err(); err != nil {
		return StreamFrame{}, err
	}
	if !d.capture.Read(&d.frame) || d.frame.Empty() {
		return StreamFrame{}, io.EOF
	}
	format := VideoFormat{d.frame.Cols(), d.frame.Rows(), d.options.channels(), max(d.capture.Get(gocv.VideoCaptureFPS), 0), 1}
	return StreamFrame{Format: format, Depth: 8, Time: math.NaN()}, d.options.Limits.Check(d.path, format.Width, format.Height, 2*float64(d.frame.Channels()))
}

func (d *device) Read(dst *pixel.Buffer) error {
	stored, err := view(&d.frame)
	if err != nil {
		return err
	}
	var pick []int
	if stored.Channels >= 3 {
		pick = bgra[:3]
	}
	b := stored.Oriented(pixel.Upright, pick)
	frame := (&Image{Width: b.Width, Height: b.Height, Channels: b.Channels, Pix: b.Pix, Pix16: b.Pix16}).Convert(dst.Channels, dst.Depth())
	copy(dst.Pix, frame.Pix)
	copy(dst.Pix16, frame.Pix16)
	return nil
}

func (*device) Finite() bool { return false }

func (d *device) Close() {
	d.capture.Close()
	d.frame.Close()
}
