package draw

import (
	"context"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// legs is the number of equal, straight parts in which a path is kept.
const legs = 8

// A particle is a part of the mass, and its way in shares of the grid's sides.
type particle struct {
	mass float32
	way  [legs + 1][2]float32
}

// A swarm holds the particles of each row of the source.
type swarm [][]particle

// newSwarm splits each cell's mass into a square of particles, more where it is
// heavier and about crowd in all, and traces them.
func newSwarm(ctx context.Context, t Transport, crowd float64) (swarm, error) {
	rows, cols := t.Source.H, t.Source.W
	s := make(swarm, rows)
	par.For(rows, func(_, i int) {
		var path []point
		for j, mass := range t.Source.Row(i) {
			if mass == 0 || ctx.Err() != nil {
				continue
			}
			side := int(math.Ceil(math.Sqrt(crowd * mass)))
			for k := range side * side {
				start := point{float64(j) + (float64(k%side)+0.5)/float64(side), float64(i) + (float64(k/side)+0.5)/float64(side)}
				path = trace(t, append(path[:0], start))
				s[i] = append(s[i], particle{float32(mass / float64(side*side)), evenly(path, rows, cols)})
			}
		}
		s[i] = slices.Clip(s[i])
	})
	return s, ctx.Err()
}

// evenly returns points at equal distances along a path, so that the particle
// moves at a steady speed.
func evenly(path []point, rows, cols int) (way [legs + 1][2]float32) {
	leg := func(n int) float64 {
		dx, dy := path[n+1].x-path[n].x, path[n+1].y-path[n].y
		return math.Sqrt(dx*dx + dy*dy)
	}
	var length, passed float64
	for n := range len(path) - 1 {
		length += leg(n)
	}
	n := 0
	for k := range way {
		goal := length * float64(k) / legs
		for ; n < len(path)-1 && passed+leg(n) <= goal; n++ {
			passed += leg(n)
		}
		p := path[n]
		if n < len(path)-1 {
			share := (goal - passed) / leg(n)
			p = point{p.x + share*(path[n+1].x-p.x), p.y + share*(path[n+1].y-p.y)}
		}
		way[k] = [2]float32{float32(p.x / float64(cols)), float32(p.y / float64(rows))}
	}
	return way
}

// density returns the mass on a grid when each particle has gone the given
// share of its way. A particle is shared among the four nearest cells.
func (s swarm) density(progress float64, rows, cols int) raster.Plane[float64] {
	g := raster.NewPlane[float64](cols, rows)
	leg := min(int(progress*legs), legs-1)
	share := float32(progress*legs) - float32(leg)
	cell := func(from, to float32, n int) (first, second int, weight float64) {
		v := min(max((from+share*(to-from))*float32(n)-0.5, 0), float32(n-1))
		return int(v), min(int(v)+1, n-1), float64(v - float32(int(v)))
	}
	for _, row := range s {
		for n := range row {
			from, to, mass := row[n].way[leg], row[n].way[leg+1], float64(row[n].mass)
			left, right, wx := cell(from[0], to[0], cols)
			upper, lower, wy := cell(from[1], to[1], rows)
			g.Pix[upper*cols+left] += mass * (1 - wy) * (1 - wx)
			g.Pix[upper*cols+right] += mass * (1 - wy) * wx
			g.Pix[lower*cols+left] += mass * wy * (1 - wx)
			g.Pix[lower*cols+right] += mass * wy * wx
		}
	}
	return g
}
