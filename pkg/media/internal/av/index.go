package av

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"sort"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// onePacketAFrame are the codecs, besides the intra-only ones, in which every
// packet shows one frame. VP8, for one, has packets that show nothing.
var onePacketAFrame = []string{
	"h264", "hevc", "vp9", "av1", "mpeg1video", "mpeg2video", "mpeg4", "msmpeg4v2", "msmpeg4v3", "wmv2", "flv1", "ffv1", "png",
}

// maxPlaceholderBytes is the size of an MPEG-4 packet that says "no new frame".
const maxPlaceholderBytes = 8

// An index is what reading a file's packets, without decoding them, tells.
type index struct {
	times []int64      // when each frame is shown, ascending
	keys  []packetInfo // the keyframes, by time

	stored       []stamp // of each packet
	lastDuration int64   // of the frame that is shown last

	// packetOf is the number of each frame's packet, and frameOf the reverse, or -1.
	packetOf, frameOf []int

	// reliable says that the times name the frames one to one, as far as the
	// packets show.
	reliable bool

	reordered     bool // some frame is shown before one that is stored earlier
	startsWithKey bool // the file's first packet is keys[0]

	seconds float64 // from the first frame's start to the last one's end
	cutOff  bool    // the container shows that its end is missing
	damaged bool    // it shows a fault before that
}

func scanPackets(ctx context.Context, d *demuxer) (*index, error) {
	x := &index{reliable: d.intraOnly() || slices.Contains(onePacketAFrame, d.codec())}
	mayHavePlaceholders := d.codec() == "mpeg4"
	var first, previous, latest packetInfo
	ascending := true
	for count := 0; ; count++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p, err := d.next()
		if errors.Is(err, io.EOF) || errors.Is(err, fault.ErrCutOff) {
			x.cutOff = errors.Is(err, fault.ErrCutOff) || previous.corrupt
			break
		}
		if err != nil {
			return nil, err
		}
		x.damaged = x.damaged || previous.corrupt
		if count == 0 {
			first, latest, x.startsWithKey = p, p, p.key
		} else if p.dts != noTimestamp && p.dts <= previous.dts {
			ascending = false // as where two recordings were joined
		}
		if p.pts == noTimestamp || mayHavePlaceholders && p.size <= maxPlaceholderBytes {
			x.reliable = false
		}
		x.reordered = x.reordered || count > 0 && p.pts < previous.pts
		x.stored = append(x.stored, p.stamp)
		if p.key {
			x.keys = append(x.keys, p)
		}
		if !p.hidden {
			x.times = append(x.times, p.pts)
			if p.pts >= latest.pts {
				latest = p
			}
		}
		previous = p
	}

	x.lastDuration = latest.duration
	slices.Sort(x.times)
	for i := 1; i < len(x.times); i++ {
		x.reliable = x.reliable && x.times[i-1] < x.times[i]
	}
	keysInOrder := slices.IsSortedFunc(x.keys, func(a, b packetInfo) int { return cmp.Compare(a.pts, b.pts) })
	x.reliable = x.reliable && ascending && keysInOrder && len(x.keys) > 0
	if n := len(x.times); ascending && n > 0 {
		start, end := x.times[0], x.times[n-1]
		if start == noTimestamp {
			start, end = first.dts, previous.dts
		}
		x.seconds = span(start, end, latest.duration, n) * d.tick()
	}
	return x, nil
}

// span returns how long n frames last of which the first and the last begin at
// the given times, or 0 if that is unknown. A last frame of unknown duration
// lasts as long as the mean.
func span(first, last, lastDuration int64, n int) float64 {
	if first == noTimestamp || last == noTimestamp {
		return 0
	}
	starts := float64(last) - float64(first)
	if lastDuration <= 0 && n > 1 {
		return starts * float64(n) / float64(n-1)
	}
	return starts + float64(lastDuration)
}

// pair completes packetOf and frameOf. An index that is not reliable has been
// given the first.
func (x *index) pair() {
	x.frameOf = slices.Repeat([]int{-1}, len(x.stored))
	if x.reliable {
		x.packetOf = make([]int, len(x.times))
		for k, s := range x.stored {
			if n, found := slices.BinarySearch(x.times, s.pts); found {
				x.packetOf[n] = k
			}
		}
	}
	for n, k := range slices.Backward(x.packetOf) {
		x.frameOf[k] = n
	}
}

// stamps returns the frames' timestamps. If the packets' do not show the order of
// display, they at least give the moments at which some frame is shown.
func (x *index) stamps() []int64 {
	if x.reliable {
		return x.times
	}
	packets, stamps := x.packetOf, make([]int64, len(x.packetOf))
	whole := !slices.ContainsFunc(packets, func(k int) bool { return x.stored[k].pts == noTimestamp })
	if !whole || !x.reordered {
		packets = slices.Sorted(slices.Values(packets))
	}
	for n, k := range packets {
		if stamps[n] = x.stored[k].dts; whole {
			stamps[n] = x.stored[k].pts
		}
	}
	return stamps
}

// keyBefore returns the last keyframe that is shown no later than frame n.
func (x *index) keyBefore(n int) (key packetInfo, found bool) {
	i := sort.Search(len(x.keys), func(i int) bool { return x.keys[i].pts > x.times[n] })
	if i == 0 {
		return key, false
	}
	return x.keys[i-1], true
}

// rate returns the rate at which the frames last as long as the file. It prefers
// the stated rate, such as 30000/1001, if that is off by no more than a cut
// explains: a longer last frame, or a few that were stored after the cut.
func (x *index) rate(frames int, stated float64) float64 {
	const reordered, share = 4, 0.05 // a run of B-frames, but little of a short clip
	slack := max(1, min(reordered, share*float64(frames)))
	if x.seconds <= 0 || math.Abs(x.seconds*stated-float64(frames)) < slack {
		return stated
	}
	return float64(frames) / x.seconds
}
