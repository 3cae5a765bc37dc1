// Package spcp holds a video, and the state of stable principal component
// pursuit for it, in tiles that fit the processor's cache, and sweeps over them
// on all cores.
//
// A frame is a row of the matrix, and a tile is a few columns of every row.
// Given the temporal singular vectors, a tile has all that the threshold, the
// shrink and the projection need, so an iteration reads memory twice: once to
// follow those vectors, and once to do the rest.
package spcp

import (
	"github.com/x448/float16"

	"github.com/proxproj/proxproj/internal/machine/pages"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

const (
	// tileSamples is about the size of a tile. Smaller ones stay in a quicker
	// cache, but lose more than that by reading so little of each frame.
	tileSamples = 1 << 17
	// widestTile keeps a block of rows of L in the quickest cache.
	widestTile = 1024
	// narrowestTile is the least that is worth reading of a frame.
	narrowestTile = 256
	// lineBytes is a cache line.
	lineBytes = 64
	// maxBands is how many runs of tiles the workers share. Sums are kept by
	// band, so that they do not depend on which worker took which.
	maxBands = 32
	// sampleStep is the spacing of the tiles in a sample. Being prime, it does
	// not keep to one side of the picture.
	sampleStep = 17
)

// Totals are the sums of a whole sweep.
type Totals [numSums]float64

// Matrix is a video M with the state Z of an iteration, and the low-rank matrix
// L of the latest step. It must be closed.
type Matrix struct {
	frames  [][]uint8
	missing [][]bool
	// Tiles are width samples wide. The last is a copy, padded with zeros,
	// which stay zero and add to no sum.
	samples, width, tiles int
	lastM                 []uint8
	lastMissing, none     []bool
	state                 []float16.Float16 // by tile, then by frame: R, then Z_S
	free                  func()

	// L = weights basis. The rows of weights are padded to block.
	weights, basis dense

	// The parameters of the sweep under way.
	mu, t, gain, threshold, relaxation float32
	operand                            dense
	visit                              func(m *Matrix, w *worker, b *band, tile int)
	step, active                       int // the spacing of the tiles, and the bands in use

	team    *par.Team
	runBand func(worker, band int)
	workers []worker
	bands   [maxBands]band
}

// worker is the scratch space of one goroutine.
type worker struct {
	w, low, b, h dense
	row          stretch
	sums         laneSums
}

// band is the sums over one run of tiles.
type band struct {
	totals Totals
	h      []float64
}

// New returns a Matrix whose Z is the paper's start, (M, 0), and whose L is
// zero. The frames have one length; missing is nil or has their shape.
func New(frames [][]uint8, missing [][]bool) *Matrix {
	n, samples := len(frames), len(frames[0])
	width := min(simd.Pad(max(tileSamples/n, narrowestTile), lineBytes), widestTile, simd.Pad(samples, lanes))
	m := &Matrix{
		frames: frames, missing: missing, samples: samples, width: width, tiles: (samples + width - 1) / width,
		lastM: make([]uint8, n*width), lastMissing: make([]bool, n*width), none: make([]bool, width),
		step: 1, team: par.NewTeam(min(par.Workers(), maxBands)),
	}
	m.state, m.free = pages.Borrow[float16.Float16](2 * m.tiles * n * width)
	for i, frame := range frames {
		copy(m.lastM[i*width:], frame[(m.tiles-1)*width:])
		if missing != nil {
			copy(m.lastMissing[i*width:], missing[i][(m.tiles-1)*width:])
		}
	}
	m.setRank(0)
	m.runBand = m.band
	m.workers = make([]worker, m.team.Size())
	for i := range m.workers {
		w, rows := &m.workers[i], m.weights.Rows
		// The padding keeps a column out of a single set of the cache.
		w.w = w.w.Reshape(rows, width+lanes).View(0, 0, rows, width)
		w.low = w.low.Reshape(block, width)
	}
	return m
}

// Close ends the Matrix's goroutines and frees its state. L outlives it.
func (m *Matrix) Close() {
	m.team.Close()
	m.free()
}

// Sample makes Tails and Apply estimate their sums from a sample of the tiles,
// or use them all again. A sample that is not far wider than it is tall would
// overstate the small singular values, so it is not taken.
func (m *Matrix) Sample(on bool) {
	m.step = 1
	if on && m.tiles >= 8*sampleStep && m.samples/sampleStep >= 16*len(m.frames) {
		m.step = sampleStep
	}
}

// sweep visits every step-th tile and adds up the totals.
func (m *Matrix) sweep(step, bands int, visit func(*Matrix, *worker, *band, int)) Totals {
	saved := m.step
	m.visit, m.step, m.active = visit, step, bands
	m.team.For(bands, m.runBand)
	var totals Totals
	for _, b := range m.bands[:bands] {
		for i, v := range b.totals {
			totals[i] += m.sampleWeight() * v
		}
	}
	m.step = saved
	return totals
}

func (m *Matrix) visited() int { return (m.tiles + m.step - 1) / m.step }

func (m *Matrix) sampleWeight() float64 { return float64(m.tiles) / float64(m.visited()) }

func (m *Matrix) band(worker, i int) {
	b := &m.bands[i]
	b.totals = Totals{}
	for k := i * m.visited() / m.active; k < (i+1)*m.visited()/m.active; k++ {
		m.visit(m, &m.workers[worker], b, k*m.step)
	}
}

// row points w.row at one frame of a tile.
func (m *Matrix) row(w *worker, tile, frame int) *stretch {
	row, state := &w.row, m.state[2*(tile*len(m.frames)+frame)*m.width:]
	row.R, row.ZS = state[:m.width], state[m.width:2*m.width]
	if tile == m.tiles-1 {
		row.M, row.Missing = m.lastM[frame*m.width:][:m.width], m.lastMissing[frame*m.width:][:m.width]
		return row
	}
	row.M, row.Missing = m.frames[frame][tile*m.width:][:m.width], m.none
	if m.missing != nil {
		row.Missing = m.missing[frame][tile*m.width:][:m.width]
	}
	return row
}

// flush moves a worker's float32 sums to a band's totals.
func (w *worker) flush(b *band) {
	for i := range w.sums {
		var sum float64
		for _, v := range &w.sums[i] {
			sum += float64(v)
		}
		b.totals[i] += sum
	}
	w.sums = laneSums{}
}
