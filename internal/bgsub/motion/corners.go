package motion

import (
	"image"
	"math"

	"gocv.io/x/gocv"

	"github.com/proxproj/proxproj/internal/raster"
)

const (
	corners    = 60   // that are followed in a glance
	stillPoint = 0.2  // pixels that one may move and be at rest
	leastStill = 0.25 // share of them at rest that shows a camera to be so, whatever the others do
)

// An anchor is a picture and its corners.
type anchor struct {
	Picture

	points []float32 // x and y in turn
}

// matrix returns a copy of p, which must be closed.
func (p Picture) matrix() gocv.Mat {
	m := gocv.NewMatWithSize(p.H, p.W, gocv.MatTypeCV8U)
	pix, _ := m.DataPtrUint8() // a new matrix is continuous
	copy(pix, p.Pix)
	return m
}

func newAnchor(p Picture, corners int) anchor {
	picture, found := p.matrix(), gocv.NewMat()
	defer picture.Close()
	defer found.Close()
	// They stand far enough apart for no one object to have them all.
	gocv.GoodFeaturesToTrack(picture, &found, corners, 0.003, 0.7*math.Sqrt(float64(p.W*p.H)/float64(corners)))
	a := anchor{Picture: p}
	if !found.Empty() {
		a.points = append(a.points, floats(&found)...)
	}
	return a
}

// track returns the corners that Lucas and Kanade's method finds in p.
func (a anchor) track(p Picture) []match { return a.search(p, 3) }

// stays returns the share of a full set of corners that p has where they were. It
// takes no halved pictures, in which a large object would carry them off.
func (a anchor) stays(p Picture) float64 { return stillShare(a.search(p, 0), corners) }

func (a anchor) search(p Picture, halvings int) (matches []match) {
	const mostError = 5 * noise // grey levels, on average over its window
	n := len(a.points) / 2
	if n == 0 {
		return nil
	}
	mats := []gocv.Mat{a.matrix(), p.matrix(), gocv.NewMatWithSize(n, 1, gocv.MatTypeCV32FC2), gocv.NewMat(), gocv.NewMat(), gocv.NewMat()}
	for k := range mats {
		defer mats[k].Close()
	}
	starts, ends, status, errs := &mats[2], &mats[3], &mats[4], &mats[5]
	copy(floats(starts), a.points)
	gocv.CalcOpticalFlowPyrLKWithParams(mats[0], mats[1], *starts, *ends, status, errs, image.Pt(8, 8), halvings, gocv.NewTermCriteria(gocv.Count|gocv.EPS, 10, 0.03), 0, 1e-4)
	places, errors := floats(ends), floats(errs)
	for k, found := range status.ToBytes() {
		if found != 0 && errors[k] < mostError {
			matches = append(matches, match{a.points[2*k], a.points[2*k+1], places[2*k], places[2*k+1]})
		}
	}
	return matches
}

// stillShare returns the share of n corners that are matched where they were.
func stillShare(matches []match, n int) float64 {
	still := 0
	for _, m := range matches {
		if length(m.u-m.x, m.v-m.y) < stillPoint {
			still++
		}
	}
	return float64(still) / float64(max(n, 1))
}

// locate returns the motion from the anchor to p.
func (a anchor) locate(p Picture) (move raster.Affine, found bool) {
	const fewest = 8
	matches, n, rest := a.track(p), len(a.points)/2, raster.Shift(0, 0)
	if n < fewest || stillShare(matches, n) >= leastStill {
		return rest, true
	}
	if len(matches) < fewest {
		return rest, false
	}
	starts, ends := make([]gocv.Point2f, len(matches)), make([]gocv.Point2f, len(matches))
	for k, m := range matches {
		starts[k], ends[k] = gocv.Point2f{X: m.x, Y: m.y}, gocv.Point2f{X: m.u, Y: m.v}
	}
	from, to, inliers := gocv.NewPoint2fVectorFromPoints(starts), gocv.NewPoint2fVectorFromPoints(ends), gocv.NewMat()
	defer from.Close()
	defer to.Close()
	defer inliers.Close()
	m := gocv.EstimateAffine2DWithParams(from, to, inliers, int(ransac), 3*stillPoint, 100, 0.99, 5)
	defer m.Close()
	if m.Empty() || gocv.CountNonZero(inliers) < max(fewest, n/3) {
		return rest, false
	}
	move = raster.Affine{A: m.GetDoubleAt(0, 0), B: m.GetDoubleAt(0, 1), X: m.GetDoubleAt(0, 2), C: m.GetDoubleAt(1, 0), D: m.GetDoubleAt(1, 1), Y: m.GetDoubleAt(1, 2)}
	if !(math.Hypot(move.A-1, move.C)+math.Hypot(move.B, move.D-1) < 1) {
		return rest, false
	}
	return move, true
}

// A match is a point of one picture, and its place in another.
type match struct{ x, y, u, v float32 }

// fitPlane returns the homography with the least median error, or the identity
// if there is none that a camera could make between near frames. OpenCV seeds
// the search alike in every call.
func fitPlane(matches []match) homography {
	const fewest = 12 // three times the unknowns' worth; with under 4 OpenCV throws
	if len(matches) < fewest {
		return identity
	}
	from, to := gocv.NewMatWithSize(len(matches), 2, gocv.MatTypeCV32F), gocv.NewMatWithSize(len(matches), 2, gocv.MatTypeCV32F)
	defer from.Close()
	defer to.Close()
	starts, ends := floats(&from), floats(&to)
	for k, m := range matches {
		starts[2*k], starts[2*k+1], ends[2*k], ends[2*k+1] = m.x, m.y, m.u, m.v
	}
	inliers := gocv.NewMat()
	defer inliers.Close()
	found := findHomography(from, to, leastMedian, 0, &inliers, 100, 0.995)
	defer found.Close()
	if found.Empty() {
		return identity
	}
	var plane homography
	for k := range plane {
		plane[k] = found.GetDoubleAt(k/3, k%3)
	}
	for _, m := range matches {
		x, y := float64(m.x), float64(m.y)
		u, v := plane.apply(x, y)
		rightU, rightV := plane.apply(x+1, y)
		downU, downV := plane.apply(x, y+1)
		if bent := math.Hypot(rightU-u-1, rightV-v) + math.Hypot(downU-u, downV-v-1); !(bent < 1) {
			return identity
		}
	}
	return plane
}

// floats returns the values of a continuous matrix of float32.
func floats(m *gocv.Mat) []float32 {
	values, _ := m.DataPtrFloat32() // which fails only for other matrices
	return values
}
