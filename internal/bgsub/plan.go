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

	// reach is how far beyond its ends a window looks for the ground: three
	// minutes at 25 frames a second. A car that parks is an object for that long.
	reach = 4500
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

	surroundings []int // frames outside the span that inform it too, in order
}

// frame returns the place in the clip of frame i of the window's model.
func (w window) frame(i int) int {
	if i < w.len() {
		return w.first + i
	}
	return w.surroundings[i-w.len()]
}

// surroundingFrames returns the most surroundings that a window of a given
// length has on one side. They add about a twentieth to its cost.
func surroundingFrames(length int) int { return max(length/40, 3) + 1 }

// surround chooses the surroundings of a span by position alone, so that shards
// agree. They lie on one grid for all windows, so that each is decoded once.
func surround(s span, frames int) (chosen []int) {
	spacing := max(min(reach, frames)/(surroundingFrames(s.len())-1), 1)
	add := func(i int) {
		if i < s.first || i >= s.end {
			chosen = append(chosen, i)
		}
	}
	limit := spacing * (surroundingFrames(s.len()) - 1)
	for i := (max(s.first-limit, 0) + spacing - 1) / spacing * spacing; i < min(s.end+limit, frames-1); i += spacing {
		add(i)
	}
	if frames <= s.end+limit {
		add(frames - 1) // recordings often begin and end with an empty scene
	}
	return chosen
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
		windows[k].surroundings = surround(windows[k].span, frames)
		if k > 0 {
			seam := (first + windows[k-1].end) / 2
			windows[k-1].core.end, windows[k].core.first = seam, seam
		}
	}
	return windows
}
