package media_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/proxproj/proxproj/pkg/media"
)

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// scratch returns a temporary folder, and the function that removes it.
func scratch() (string, func()) {
	dir, err := os.MkdirTemp("", "media")
	check(err)
	return dir, func() { os.RemoveAll(dir) }
}

// fade writes n frames that grow lighter, and closes w.
func fade(w media.FrameWriter, format media.VideoFormat, n int) {
	frame := make([]uint8, format.FrameSize())
	for range n {
		check(w.Write(frame))
		for i := range frame {
			frame[i] += 10
		}
	}
	check(w.Close())
}

func ExampleReadImage() {
	dir, remove := scratch()
	defer remove()
	path := filepath.Join(dir, "deep.png")
	check(media.WriteImage(path, &media.Image{Width: 2, Height: 1, Channels: 1, Pix16: []uint16{7, 60000}}))

	m, err := media.ReadImage(path, media.Limits{})
	check(err)
	fmt.Println(m.Width, m.Height, m.Depth(), m.Pix16)

	_, err = media.StatImage(path, media.Limits{Pixels: 1})
	fmt.Println(errors.Is(err, media.ErrPixelLimit))
	// Output:
	// 2 1 16 [7 60000]
	// true
}

func ExampleCheckWrite() {
	losses, err := media.CheckWrite("out.webp", media.NewImage(640, 480, 3, 16))
	fmt.Println(losses, err)
	// Output: [WebP cannot hold 16 bits a sample, so they are rounded to 8] <nil>
}

func ExampleReadMask() {
	dir, remove := scratch()
	defer remove()
	path := filepath.Join(dir, "mask.png")
	check(media.WriteImage(path, &media.Image{Width: 4, Height: 1, Channels: 1, Pix: []uint8{0, 1, 1, 0}}))

	mask, err := media.ReadMask(path, media.Limits{})
	check(err)
	fmt.Println(mask.Marked)
	fmt.Println(mask.CheckSize("photo.jpg", 640, 480))
	// Output:
	// [false true true false]
	// the mask is 4x1 but photo.jpg is 640x480
}

func ExampleOpenVideo() {
	dir, remove := scratch()
	defer remove()
	format := media.VideoFormat{Width: 32, Height: 24, Channels: 1}
	w, err := media.CreatePNGs(dir, format, 0, 4)
	check(err)
	fade(w, format, 5)

	r, err := media.OpenVideo(context.Background(), dir, media.VideoOptions{Gray: true})
	check(err)
	defer r.Close()
	check(r.SeekFrame(3))
	frame := make([]uint8, r.Format().FrameSize())
	for {
		err := r.Read(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		fmt.Println(frame[0])
	}
	// Output:
	// 30
	// 40
}

func ExampleCreateMP4() {
	dir, remove := scratch()
	defer remove()
	part, whole := filepath.Join(dir, "part.mp4"), filepath.Join(dir, "whole.mp4")
	format := media.VideoFormat{Width: 321, Height: 241, Channels: 3, Rate: 30}
	w, err := media.CreateMP4(part, format)
	check(err)
	fade(w, format, 10)
	check(media.JoinMP4(context.Background(), whole, []string{part, part}))

	r, err := media.OpenVideo(context.Background(), whole, media.VideoOptions{})
	check(err)
	defer r.Close()
	fmt.Printf("%d frames of %+v\n", r.Frames(), r.Format())
	// Output: 20 frames of {Width:322 Height:242 Channels:3 Rate:30 PixelAspect:1}
}

func ExampleCreateGIF() {
	dir, remove := scratch()
	defer remove()
	format := media.VideoFormat{Width: 32, Height: 24, Channels: 3, Rate: 10}
	w, err := media.CreateGIF(filepath.Join(dir, "fade.gif"), format)
	check(err)
	fade(w, format, 10)

	paths, err := media.ListImages(dir)
	check(err)
	fmt.Println(filepath.Base(paths[0]))
	// Output: fade.gif
}
