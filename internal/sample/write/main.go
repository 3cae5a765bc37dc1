// Write saves the project's sample inputs in a folder.
//
//	write DIR         all the samples
//	write DIR PHOTO   only original.png, damaged.png and damaged-mask.png, from PHOTO
package main

import (
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"

	"github.com/proxproj/proxproj/internal/sample"
	"github.com/proxproj/proxproj/pkg/media"
)

const (
	seed          = 1
	clipWidth     = 480
	clipHeight    = 270
	clipFrames    = 10 * sample.FrameRate
	shapeSize     = 256
	pictureWidth  = 480
	pictureHeight = 320
)

func main() {
	media.Silence()
	var err error
	switch args := os.Args[1:]; len(args) {
	case 1:
		err = writeAll(args[0])
	case 2:
		err = damagePhoto(args[0], args[1])
	default:
		err = errors.New("usage: write DIR [PHOTO]")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func writeAll(dir string) error {
	a, b := sample.Shapes(shapeSize)
	cluttered, mask := sample.Cluttered(pictureWidth, pictureHeight, seed)
	return errors.Join(
		save(dir, "cluttered.png", cluttered, 3),
		save(dir, "cluttered-mask.png", mask, 1),
		save(dir, "shape-a.png", a, 1),
		save(dir, "shape-b.png", b, 1),
		writeDamaged(dir, sample.Picture(pictureWidth, pictureHeight, seed)),
		writeClip(dir))
}

func damagePhoto(dir, path string) error {
	photo, err := media.ReadImage(path, media.Limits{})
	if err != nil {
		return err
	}
	return writeDamaged(dir, photo)
}

func writeDamaged(dir string, original image.Image) error {
	damaged, mask := sample.Damage(original, seed)
	return errors.Join(
		save(dir, "original.png", original, 3),
		save(dir, "damaged.png", damaged, 3),
		save(dir, "damaged-mask.png", mask, 1))
}

func writeClip(dir string) (err error) {
	format := media.VideoFormat{Width: clipWidth, Height: clipHeight, Channels: 3, Rate: sample.FrameRate}
	clip, err := media.CreateMP4(filepath.Join(dir, "parking-lot.mp4"), format)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, clip.Close()) }()

	lot := sample.NewParkingLot(clipWidth, clipHeight, seed)
	for i := range clipFrames {
		frame, mask := lot.Frame(i)
		if err := clip.Write(media.FromImage(frame).Pix); err != nil {
			return err
		}
		if err := save(filepath.Join(dir, "parking-lot-truth"), fmt.Sprintf("%06d.png", i), mask, 1); err != nil {
			return err
		}
	}
	return nil
}

func save(dir, name string, m image.Image, channels int) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return media.WriteImage(filepath.Join(dir, name), media.FromImage(m).Convert(channels, 8))
}
