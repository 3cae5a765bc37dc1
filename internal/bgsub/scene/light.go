package scene

import (
	"context"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
	"github.com/proxproj/proxproj/pkg/pp"
)

// evenLight is the value, in a picture of the light, that changes nothing.
const evenLight = 128

// solveLight models by SPCP how the light of each of a leg's frames differs from
// its plate's, as with clouds, flare or the dark corners of a lens. It returns
// pictures of the canvas at half the solve's size.
//
// The matrix has a row for each source and each frame, in which all that is
// hidden or out of view is unobserved. The nuclear norm darkens a place that few
// rows show, so there the plate stands in for the rest.
func (r *roaming) solveLight(ctx context.Context, l *leg, plate raster.Image) ([]raster.Image, Solve, error) {
	plate = halved(plate, 2*r.step)
	w, h, own := plate.W, plate.H, l.end-l.first
	var sights []sight
	add := func(s source, picture raster.Image) {
		hidden := fromArea(l.canvas, s.fromKey, 1).Between(raster.Enlarge(2), raster.Shift(0, 0)).Mask(r.hidden[s.frame], w, h, 1)
		sights = append(sights, sight{picture, hidden})
	}
	for i := l.first; i < l.end; i++ {
		s := source{frame: i, fromKey: r.toKey[i].Inverse()}
		add(s, fromArea(l.canvas, s.fromKey, 0.5).Image(r.small[i], w, h))
	}
	for at, s := range l.sources {
		if at == 0 || s.frame < l.first || s.frame >= l.end { // the key gives a lone frame a second row
			add(s, fromArea(l.canvas, s.fromKey, 0.5).Image(r.small[s.frame], w, h))
		}
	}
	shown := make([]int, w*h)
	for _, row := range sights {
		row.expose(sight{plate, row.hidden}, 1)
		for p, hidden := range row.hidden.Pix {
			shown[p] += int(1 - hidden)
		}
	}
	var video pp.Video
	for _, row := range sights {
		missing := make([]bool, len(plate.Pix))
		for p, hidden := range row.hidden.Pix {
			if hidden != 0 {
				copy(row.image.Pix[3*p:], plate.Pix[3*p:3*p+3])
				missing[3*p] = 2*shown[p] > len(sights)
				missing[3*p+1], missing[3*p+2] = missing[3*p], missing[3*p]
			}
		}
		video.Frames, video.Missing = append(video.Frames, row.image.Pix), append(video.Missing, missing)
	}
	start := make([]float64, len(plate.Pix))
	for s, v := range plate.Pix {
		start[s] = float64(v)
	}
	solved, err := pursue(ctx, video, start, noiseLevel(len(sights), func(i int) []uint8 { return video.Frames[i] }), r.options)
	if err != nil {
		return nil, Solve{}, err
	}
	lights, lit, change := make([]raster.Image, own), make([]float32, len(start)), raster.NewPlane[float32](w, h)
	for i := range lights {
		lights[i] = raster.NewImage(w, h)
		solved.background.render(lit, i, 0)
		for ch := range 3 {
			for p := range change.Pix {
				change.Pix[p] = lit[3*p+ch] - float32(plate.Pix[3*p+ch])
			}
			change.Box(margin) // light is smooth, and what has leaked into L is not
			for p, v := range change.Pix {
				lights[i].Pix[3*p+ch] = raster.Byte(evenLight + v)
			}
		}
	}
	return lights, solved.Solve, nil
}

// relight adds to a picture one of the light, which is smaller by step.
func relight(picture, light raster.Image, step int) {
	n := 3 * picture.W
	change, lit := make([]float32, 3*light.W*step), make([]float32, n)
	for y := range picture.H {
		if y%step == 0 {
			for at, row := 0, light.Row(y/step); len(row) > 0; row = row[3:] {
				v := colourAt(row, 0).minus(colour{evenLight, evenLight, evenLight})
				for range step {
					change[at], change[at+1], change[at+2] = v.a, v.b, v.c
					at += 3
				}
			}
		}
		rows.Widen(lit, picture.Row(y))
		rows.AddScaled(lit, 1, change)
		rows.Narrow(picture.Row(y), lit)
	}
}
