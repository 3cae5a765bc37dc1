package emdflow

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/emdflow/draw"
	"github.com/proxproj/proxproj/internal/table"
)

type output struct {
	name, staged string
	write        func(ctx context.Context, a *answer, path string) error
}

// declare checks and stages the outputs that were asked for.
func (j *Job) declare(env *cli.Env) ([]output, error) {
	animate := func(ctx context.Context, a *answer, path string) error {
		return draw.WriteFilm(ctx, path, draw.Film{
			Transport: a.Transport, Glowing: a.report.Mass == Light,
			Progress: func(done, total int) { env.Progress("animation", done, total) },
		})
	}
	var outputs []output
	for _, kind := range []struct {
		flag, name string
		check      func(name string) error
		write      func(context.Context, *answer, string) error
	}{
		{"-o", j.Picture, draw.CheckFigureName, j.writePicture},
		{"--animate", j.Animation, draw.CheckFilmName, animate},
		{"--flux", j.Flux, checkFluxName, writeFlux},
		{"--potential", j.Potential, table.CheckName, j.writePotential},
	} {
		if kind.name == "" {
			continue
		}
		if err := kind.check(kind.name); err != nil {
			return nil, cli.Usagef("%s: %v", kind.flag, err)
		}
		staged, err := env.Outputs.File(kind.name)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, output{kind.name, staged, kind.write})
	}
	return outputs, nil
}

func (j *Job) writePicture(_ context.Context, a *answer, path string) error {
	r := a.report
	source, target := filepath.Base(j.Files[0]), filepath.Base(j.Files[1])
	if source == target {
		source, target = j.Files[0], j.Files[1]
	}
	lower, upper := r.bracket()
	size := fmt.Sprintf("%d × %d pixels", r.Width, r.Height)
	if r.Layout == Histogram {
		size = fmt.Sprintf("%d bins", r.Height)
	}
	return draw.WriteFigure(path, draw.Figure{
		Transport: a.Transport, Style: j.Style, Density: j.Density, SourceName: source, TargetName: target,
		Title:    fmt.Sprintf("Earth mover’s distance %.5g %s", r.Distance, r.Unit),
		Subtitle: fmt.Sprintf("%s; proven between %s and %s; %s", r.Norm.title(), lower, upper, size),
	})
}

func (j *Job) writePotential(_ context.Context, a *answer, path string) error {
	p := a.potential
	return table.Write(path, &table.Grid{Rows: p.H, Cols: p.W, Data: floats.ScaleTo(make([]float64, len(p.Pix)), j.PixelSize, p.Pix)})
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func checkFluxName(path string) error {
	if ext := extension(path); ext != ".npy" && ext != ".flo" {
		return fmt.Errorf("%s must end in .npy or .flo", path)
	}
	return nil
}

// writeFlux writes a NumPy array, or Middlebury's format: a tag, the width and
// the height, and then the same numbers in the same order, as float32.
func writeFlux(_ context.Context, a *answer, path string) error {
	rows, cols := a.Source.H, a.Source.W
	if extension(path) == ".npy" {
		return table.WriteNPY(path, []int{rows, cols, 2}, a.Flux)
	}
	file := append(make([]byte, 0, 12+4*len(a.Flux)), "PIEH"...)
	file = binary.LittleEndian.AppendUint32(file, uint32(cols))
	file = binary.LittleEndian.AppendUint32(file, uint32(rows))
	for _, v := range a.Flux {
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(float32(v)))
	}
	return os.WriteFile(path, file, 0o666)
}
