package scene

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// Objects uncover their ground in a moment. A shot needs half of one.
	moment = 10 // frames

	// Two frames differ where their [gap] exceeds clearGap. Unrelated pictures
	// reach about twice that even in their closest quarter.
	clearGap = 0.2
	// A change is one of scene if it is this many times the usual one.
	suddenness = 4

	far = math.MaxFloat32
)

// footage is the frames of a window in order, and then any others.
type footage []*Frame

func (f footage) images(frames []int) []raster.Image {
	images := make([]raster.Image, len(frames))
	for k, i := range frames {
		images[k] = f[i].image
	}
	return images
}

// between returns the least gaps between frame i and some others.
func (f footage) between(i int, others ...int) gap {
	least := gap{far, far, far}
	for _, j := range others {
		g := f[i].gap(f[j].thumbnail)
		least = gap{min(least.most, g.most), min(least.much, g.much), min(least.some, g.some)}
	}
	return least
}

// findShots sorts frames into shots: sets that show one view in one kind of
// light, and so can share a background. A shot may be interrupted, as when a
// lamp goes off and on again. If roam is set, the stretches in which the camera
// travels are set apart as journeys. Frames that are in neither have a fault.
func (f footage) findShots(roam bool) (shots, journeys [][]int, faults []Fault) {
	faults = make([]Fault, len(f))
	var shown []int
	for i := range f {
		if f.isBlank(i) {
			faults[i] = Blank
		} else {
			shown = append(shown, i)
		}
	}
	if roam {
		for _, span := range slices.Backward(motion.Travels(f.images(shown))) {
			journeys = slices.Insert(journeys, 0, slices.Clone(shown[span.First:span.End]))
			shown = slices.Delete(shown, span.First, span.End)
		}
	}
	if len(shown) > 0 {
		shots = f.sortRuns(shown, faults)
	}
	return shots, journeys, faults
}

// sortRuns sorts the frames of a fixed camera into shots, and marks the garbled.
func (f footage) sortRuns(shown []int, faults []Fault) (shots [][]int) {
	var fragments []int
	last := -1 // the shot of the run before, from which this one was cut
	keys := func(run []int) []int { return []int{run[0], run[len(run)/2], run[len(run)-1]} }
	for _, run := range f.cut(shown) {
		if len(run) < moment/2 {
			fragments, last = append(fragments, run...), -1
			continue
		}
		k := 0
		for k < len(shots) && (k == last || !slices.ContainsFunc(keys(run), func(i int) bool { return f.between(i, keys(shots[k])...).some < clearGap })) {
			k++
		}
		if k == len(shots) {
			shots = append(shots, nil)
		}
		shots[k], last = append(shots[k], run...), k
	}
	if len(shots) == 0 {
		return [][]int{shown}
	}

	lasting := slices.Sorted(slices.Values(slices.Concat(shots...)))
	for _, i := range fragments {
		// A glitch changes much of the picture by more than its whole contrast.
		// So may an object, but not by leaving it as it was before.
		next, _ := slices.BinarySearch(lasting, i)
		before, after := lasting[max(next-1, 0)], lasting[min(next, len(lasting)-1)]
		k := f.shotOf(shots, i)
		if change := f.between(i, before, after).much; change > 1 && (k < 0 || change > suddenness*f.between(after, before).much) {
			faults[i] = Garbled
			continue
		}
		if k < 0 {
			k = slices.IndexFunc(shots, func(shot []int) bool { return slices.Contains(shot, before) })
		}
		at, _ := slices.BinarySearch(shots[k], i)
		shots[k] = slices.Insert(shots[k], at, i)
	}
	return shots
}

// isBlank reports whether frame i is flat, and not merely the bare ground of the
// nearest frame that is not.
func (f footage) isBlank(i int) bool {
	for step := 1; f[i].flat && step < len(f); step++ {
		for _, j := range [2]int{i - step, i + step} {
			if j >= 0 && j < len(f) && !f[j].flat {
				return f.between(i, j).most > clearGap
			}
		}
	}
	return false
}

// cut parts frames into runs where the scene changes. That is where some of the
// picture changes far more suddenly than objects change it; or where most of it
// has changed, however slowly, and come to rest. The slow change is then a run.
func (f footage) cut(frames []int) (runs [][]int) {
	n := len(frames)
	steps := make([]float32, n)
	par.For(n, func(_, k int) { steps[k] = f.between(frames[k], frames[max(k-1, 0)]).some })
	settled := ahead(func(k int) bool {
		return k+moment < n && f.between(frames[k], frames[k+moment]).much < clearGap/2 && f.between(frames[k], frames[k+moment/2]).much < clearGap/2
	})
	usual := func(from, to int) float32 {
		if near := slices.Clone(steps[max(from, 1):min(to, n)]); len(near) > 0 {
			return raster.Select(near, len(near)/3)
		}
		return 0
	}
	first, anchor, alike := 0, -1, 0 // of the run; its first frame at rest; and the last like that one
	var fromAnchor func(k int) gap
	for k := range n {
		if k > 0 && steps[k] > max(clearGap, suddenness*usual(k-moment, k), suddenness*usual(k+1, k+1+moment)) {
			runs, first, anchor = append(runs, frames[first:k]), k, -1
		} else if anchor >= 0 {
			if g := fromAnchor(k); g.much < clearGap {
				alike = k
			} else if g.most > clearGap && settled(k) {
				runs, first, anchor = append(runs, frames[first:alike+1], frames[alike+1:k]), k, -1
			}
		}
		if anchor < 0 && settled(k) {
			anchor, alike = k, k
			fromAnchor = ahead(func(later int) gap { return f.between(frames[k], frames[min(later, n-1)]) })
		}
	}
	return append(runs, frames[first:])
}

// ahead returns f for a caller whose arguments rise. It computes the next few
// values at once, on all cores.
func ahead[T bool | gap](f func(k int) T) func(k int) T {
	first, values := 0, []T(nil)
	return func(k int) T {
		if k >= first+len(values) {
			first, values = k, make([]T, 8*par.Workers())
			par.For(len(values), func(_, j int) { values[j] = f(first + j) })
		}
		return values[k-first]
	}
}

// shotOf returns the shot that frame i looks most like, or -1 if it shares no
// part of the picture with any.
func (f footage) shotOf(shots [][]int, i int) int {
	best, least := -1, float32(far)
	for k, shot := range shots {
		sample := spaced(0, len(shot), stretches)
		for j, at := range sample {
			sample[j] = shot[at]
		}
		// Water is unlike itself, so the shot's own frames set the standard.
		own := f.between(sample[0], sample[1:]...)
		if g := f.between(i, sample...); g.most < max(clearGap, 2*min(own.most, clearGap)) && g.much < least {
			best, least = k, g.much
		}
	}
	return best
}
