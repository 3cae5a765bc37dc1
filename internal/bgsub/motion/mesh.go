package motion

import (
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// stiffness ties each cell of a mesh to its neighbours, as strongly as this
	// many pixels of sharp edge tie it to the picture.
	stiffness = 8

	// commonParallax is the quantile of the cells' misfits that counts as usual.
	commonParallax = 0.7
)

// A pull holds the normal equations for the shift of one cell.
type pull struct{ xx, xy, yy, x, y float32 }

// add asks that the shift's product with the gradient be change.
func (p *pull) add(gx, gy, change, weight float32) {
	wx, wy := weight*gx, weight*gy
	p.xx, p.xy, p.yy, p.x, p.y = p.xx+wx*gx, p.xy+wx*gy, p.yy+wy*gy, p.x+wx*change, p.y+wy*change
}

// less returns the pull that is left once the cell has shifted.
func (p pull) less(dx, dy float32) pull {
	return pull{p.xx, p.xy, p.yy, p.x - p.xx*dx - p.xy*dy, p.y - p.xy*dx - p.yy*dy}
}

func (p pull) times(w float32) pull { return pull{w * p.xx, w * p.xy, w * p.yy, w * p.x, w * p.y} }

// size is about the length of the shift that the pull asks for.
func (p pull) size() float32 { return 1.5 * length(p.x, p.y) / (p.xx + p.yy + 1) }

// cell returns the one that holds pixel (x, y).
func (t Warp) cell(x, y int) int { return y*t.dx.H/t.h*t.dx.W + x*t.dx.W/t.w }

// yield returns t as the pulls would have it, which ask for shifts before t is
// applied. The homography takes what it can. Cells that then stray much farther
// than is usual lose their weight, so the mesh bends where parallax is common,
// and does not follow a slow object where it is not.
func (t Warp) yield(pulls []pull) Warp {
	back := t.plane.inverse()
	for k := range pulls { // now they ask for shifts before the homography alone
		x, y := t.centre(k)
		u, v := back.apply(t.Apply(x, y))
		pulls[k] = pulls[k].less(float32(x-u), float32(y-v))
	}
	bend, left := Rest(t.w, t.h), make([]pull, len(pulls))
	weigh := func(quantile float32) []pull {
		sizes := []float32{0}
		for k, p := range pulls {
			x, y := t.centre(k)
			u, v := bend.plane.apply(x, y)
			if left[k] = p.less(float32(u-x), float32(v-y)); p.xx+p.yy > 2 {
				sizes = append(sizes, left[k].size())
			}
		}
		usual := 3*raster.Select(sizes, int(quantile*float32(len(sizes)))) + 0.02 // never quite zero
		for k, p := range left {
			odd := p.size() / usual
			left[k] = p.times(1 / ((1 + odd*odd) * (1 + odd*odd)))
		}
		return left
	}
	for range 3 {
		step := t.fitPlane(weigh(0.5))
		bend.plane = step.then(&bend.plane)
	}
	bend.relax(weigh(commonParallax))
	return t.through(bend.plane.then(&t.plane), func(x, y float64) (float64, float64) { return t.plane.apply(bend.Apply(x, y)) })
}

// fitPlane returns the homography near the identity that yields best to the pulls.
func (t Warp) fitPlane(pulls []pull) homography {
	const hold = 0.1 // of one pixel's pull, on what the picture does not fix
	unit, cx, cy := float64(max(t.w, t.h))/2, float64(t.w)/2, float64(t.h)/2
	var normal [64]float64
	var s [8]float64
	for k, p := range pulls {
		x, y := t.centre(k)
		x, y = (x-cx)/unit, (y-cy)/unit
		ju, jv := [8]float64{x, y, 1, 0, 0, 0, -x * x, -x * y}, [8]float64{0, 0, 0, x, y, 1, -x * y, -y * y}
		for r := range s {
			s[r] += ju[r]*float64(p.x) + jv[r]*float64(p.y)
			a, b := ju[r]*float64(p.xx)+jv[r]*float64(p.xy), ju[r]*float64(p.xy)+jv[r]*float64(p.yy)
			for c := r; c < 8; c++ {
				normal[8*r+c] += a*ju[c] + b*jv[c]
			}
		}
	}
	for r := range s {
		normal[9*r] += hold
	}
	var factor mat.Cholesky
	if v := mat.NewVecDense(8, s[:]); !factor.Factorize(mat.NewSymDense(8, normal[:])) || factor.SolveVecTo(v, v) != nil {
		return identity
	}
	step := identity
	for r, v := range s {
		step[r] += v / unit
	}
	centred := homography{1 / unit, 0, -cx / unit, 0, 1 / unit, -cy / unit, 0, 0, 1}
	back := centred.inverse()
	step = centred.then(&step)
	return step.then(&back)
}

// relax sets the mesh to the smooth one that yields best to the pulls, by
// Gauss-Seidel sweeps.
func (t Warp) relax(pulls []pull) {
	w, h, dx, dy := t.dx.W, t.dx.H, t.dx.Pix, t.dy.Pix
	for range cells {
		for k, p := range pulls {
			x, y := k%w, k/w
			for _, n := range [4]int{y*w + max(x-1, 0), y*w + min(x+1, w-1), max(y-1, 0)*w + x, min(y+1, h-1)*w + x} {
				p.x, p.y = p.x+stiffness*dx[n], p.y+stiffness*dy[n]
			}
			p.xx, p.yy = p.xx+4*stiffness, p.yy+4*stiffness
			det := p.xx*p.yy - p.xy*p.xy
			dx[k], dy[k] = (p.yy*p.x-p.xy*p.y)/det, (p.xx*p.y-p.xy*p.x)/det
		}
	}
}

func length(x, y float32) float32 { return simd.Sqrt(x*x + y*y) }
