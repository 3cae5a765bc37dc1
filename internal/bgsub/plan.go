package bgsub

const (
	// longestWindow is 20 seconds of most video: time for people who stop to
	// move on, and too little for the light to change much.
	longestWindow = 600
	// shortestWindow is the least that a memory budget may force. In fewer
	// frames, walkers do not uncover the ground behind them.
	shortestWindow = 30
	// contextShare says what part of a window, at each end, only informs the
	// frames in its middle: a sixth.
	contextShare = 6
)

// span is the frames from first up to, but not including, end.
type span struct{ first, end int }

func (s span) len() int { return s.end - s.first }

// A window is a span of frames that is modelled as one. Its core is the part
// that it writes. The cores of a plan cover every frame once.
type window struct {
	span

	index int
	core  span
}

// plan covers a clip with evenly spaced windows of the given length, or with one
// if the clip is no longer. Cores meet in the middle of each overlap.
func plan(frames, length int) []window {
	if frames <= length {
		return []window{{span: span{0, frames}, core: span{0, frames}}}
	}
	stride := length - 2*(length/contextShare)
	steps := (frames - length + stride - 1) / stride
	windows := make([]window, steps+1)
	for k := range windows {
		first := k * (frames - length) / steps
		windows[k] = window{span: span{first, first + length}, index: k, core: span{0, frames}}
		if k > 0 {
			seam := (first + windows[k-1].end) / 2
			windows[k-1].core.end, windows[k].core.first = seam, seam
		}
	}
	return windows
}
