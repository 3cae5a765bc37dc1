package report

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/disintegration/imaging"

	"github.com/proxproj/proxproj/internal/web/browsertest"
	"github.com/proxproj/proxproj/pkg/media"
)

func TestMain(m *testing.M) {
	media.Silence()
	m.Run()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// save writes a page and returns its address.
func save[T any](t testing.TB, path string, write func(io.Writer, T) error, content T) string {
	t.Helper()
	var page bytes.Buffer
	check(t, write(&page, content))
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, page.Bytes(), 0o666))
	return browsertest.FileURL(path)
}

// film writes 40 seconds of H.264, in which one channel is 40 + 5 times the second.
func film(t *testing.T, path string, channel int) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	format := media.VideoFormat{Width: 64, Height: 36, Channels: 3, Rate: 5}
	w, err := media.CreateMP4(path, format)
	check(t, err)
	for frame := range 200 {
		pixel := []uint8{20, 20, 20}
		pixel[channel] = uint8(40 + frame/5*5)
		check(t, w.Write(bytes.Repeat(pixel, 64*36)))
	}
	check(t, w.Close())
}

// wantShown checks by its pixels which film the player holds, and which second of it.
// The frame is copied to a canvas, because a busy Chromium can leave the last of two
// quick seeks unpainted. A file's pixels cannot be read back from there, only seen.
func wantShown(t *testing.T, p *browsertest.Page, channel, second int) {
	t.Helper()
	p.Wait(player + "?.readyState >= 2 && !" + player + ".seeking")
	var got color.NRGBA
	for range 20 {
		p.Wait(`window.proof ??= document.body.appendChild(document.createElement("canvas")),
			proof.style = "position: fixed; inset: 0; width: 9px; height: 9px",
			proof.getContext("2d").drawImage(` + player + `, 0, 0, proof.width, proof.height), true`)
		got = p.ColourAt(browsertest.Point{X: 4, Y: 4})
		if level := int([]uint8{got.R, got.G, got.B}[channel]); math.Abs(float64(level-40-5*second)) < 2.5 {
			return
		}
	}
	t.Errorf("the player shows %v at %v s, want %d in channel %d", got, browsertest.Eval[float64](p, player+".currentTime"), 40+5*second, channel)
}

// night is a recording of eight hours, with a walker or more in each event.
func night(t testing.TB, events, tracksEach int) Recording {
	t.Helper()
	reader, err := media.OpenVideo(t.Context(), "../../../samples/parking-lot.mp4", media.VideoOptions{})
	check(t, err)
	defer reader.Close()
	plate := media.NewImage(reader.Format().Width, reader.Format().Height, 3, 8)
	check(t, reader.Read(plate.Pix))
	thumbnail := Thumbnail(plate)

	random := rand.New(rand.NewPCG(3, 4))
	heat := image.NewGray16(image.Rect(0, 0, plate.Width/8, plate.Height/8))
	r := Recording{Name: "gate-2026-03-14.mp4", Duration: 8 * 3600, Plate: plate, Activity: make([]float64, 8*3600)}
	for i := range events {
		start := (float64(i) + 0.4*random.Float64()) * r.Duration / float64(events)
		e := Event{i + 1, start, start + 2 + 12*random.Float64(), tracksEach, thumbnail, "clips/1.mp4"}
		r.Events, r.Activity[int(start)+1] = append(r.Events, e), random.Float64()*random.Float64()
		for range tracksEach {
			track, lane, bend := Track{ID: len(r.Tracks) + 1, Start: e.Start, End: e.End}, random.NormFloat64(), random.NormFloat64()
			for x := 0; x < plate.Width; x += 4 {
				at := image.Pt(x, int(float64(plate.Height)*(0.6+0.05*lane+0.1*bend*math.Sin(float64(x)/200))))
				track.Path = append(track.Path, at)
				heat.SetGray16(at.X/8, at.Y/8, color.Gray16{heat.Gray16At(at.X/8, at.Y/8).Y + 8})
			}
			r.Tracks = append(r.Tracks, track)
		}
	}
	r.Heat = heat
	return r
}

func flat(c color.Color) image.Image { return imaging.New(200, 100, c) }
