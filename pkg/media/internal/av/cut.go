package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sort"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// interleaveSeconds is how far from its pictures the sound may lie in a file.
const interleaveSeconds = 2

// mp4Sound are the codecs of sound that players expect in MP4.
var mp4Sound = []C.enum_AVCodecID{
	C.AV_CODEC_ID_AAC, C.AV_CODEC_ID_MP3, C.AV_CODEC_ID_AC3, C.AV_CODEC_ID_EAC3, C.AV_CODEC_ID_OPUS, C.AV_CODEC_ID_ALAC,
}

// A stretch is a run of the video's packets that decodes by itself.
type stretch struct {
	key        packetInfo // the first
	start, end float64    // on the movie's clock
	tick       C.AVRational

	// pts, dts and durations are in ticks from start, for each packet in turn. One
	// that is left out has no pts.
	pts, dts, durations []int64
}

// Cut copies the frames that are shown in [start, end), and their sound, into a
// file whose name is stem and an extension. It returns that name and the times
// that it covers, which begin at a keyframe.
func (m *Movie) Cut(stem string, start, end float64) (path string, from, to float64, err error) {
	first := max(sort.Search(m.Frames, func(n int) bool { return m.Clock.Time(n) > start })-1, 0)
	last := sort.Search(m.Frames, func(n int) bool { return m.Clock.Time(n) >= end }) - 1
	if !(start < end) || last < first || start >= m.Clock.Time(m.Frames) {
		return "", 0, 0, fmt.Errorf("%s shows nothing from %g to %g seconds", m.path, start, end)
	}
	s, err := m.stretch(first, last)
	if err != nil {
		return "", 0, 0, err
	}
	if m.cutter == nil {
		if m.cutter, err = openDemuxer(m.path, m.rules); err != nil {
			return "", 0, 0, err
		}
	}
	if err := m.reach(s); err != nil {
		return "", 0, 0, err
	}
	out, sound, err := m.createCut(stem, s)
	if err != nil {
		return "", 0, 0, err
	}
	defer out.free() //nolint:errcheck // finish has closed it, unless all failed
	if err = m.copyStretch(out, s, sound); err == nil {
		err = fault.Write(out.path, out.finish(m.rules))
	}
	if err != nil {
		_ = os.Remove(out.path)
		return "", 0, 0, err
	}
	return out.path, s.start, s.end, nil
}

// stretch returns the packets that frames first to last need.
func (m *Movie) stretch(first, last int) (*stretch, error) {
	x := m.index
	// The frames that are shown just before a keyframe may be stored after it.
	k := sort.Search(len(x.keys), func(k int) bool { return x.keys[k].number > x.packetOf[first] }) - 1
	for k > 0 && x.frameOf[x.keys[k].number] > first {
		k--
	}
	if k < 0 {
		return nil, fmt.Errorf("%s marks no keyframe to cut at: %w", m.path, errors.ErrUnsupported)
	}
	s := &stretch{key: x.keys[k], tick: C.AVRational{1, fineTimescale}}
	frames := x.frameOf[s.key.number : slices.Max(x.packetOf[first:last+1])+1]
	if frames[0] >= 0 {
		first = min(first, frames[0])
	} else if i := slices.IndexFunc(frames, func(n int) bool { return n >= 0 }); i >= 0 {
		first = slices.Min(slices.DeleteFunc(slices.Clone(frames[i:]), func(n int) bool { return n < 0 }))
	}
	s.start, s.end = m.Clock.Time(first), m.Clock.Time(slices.Max(frames)+1)
	if s.end-s.start > math.MaxInt32/fineTimescale {
		s.tick.den = coarseTimescale
	}
	ticks := func(seconds float64) int64 { return int64(math.Round(seconds * float64(s.tick.den))) }
	var shown []int64
	for i, n := range frames {
		pts, duration := int64(noTimestamp), int64(1)
		switch {
		case n >= first:
			pts, duration = ticks(m.Clock.Time(n)-s.start), ticks(m.Clock.Time(n+1)-m.Clock.Time(n))
		case n >= 0: // it refers to frames before the key
		case x.reliable: // an edit list hides it, and will again
			pts = ticks(float64(x.stored[s.key.number+i].pts-x.times[first]) * m.tick())
		case len(shown) > 0: // it shows nothing, but others refer to it
			pts = shown[len(shown)-1] + 1
		default:
			pts = -1
		}
		if s.pts, s.durations = append(s.pts, pts), append(s.durations, duration); pts != noTimestamp {
			shown = append(shown, pts)
		}
	}
	s.dts = decodingTimes(shown, max(ticks(1/m.Clock.Rate), 1))
	return s, nil
}

// decodingTimes returns rising times, none later than its packet is shown. Many
// containers do not store them.
func decodingTimes(shown []int64, step int64) []int64 {
	sorted, delay := slices.Sorted(slices.Values(shown)), 0
	for i, pts := range shown {
		place, _ := slices.BinarySearch(sorted, pts)
		delay = max(delay, i-place)
	}
	dts := make([]int64, len(shown))
	for i := len(dts) - 1; i >= 0; i-- {
		dts[i] = sorted[max(i-delay, 0)] + int64(min(i-delay, 0))*step
		if i+1 < len(dts) {
			dts[i] = min(dts[i], dts[i+1]-1)
		}
	}
	return dts
}

// reach moves the cutter to a packet a little before the stretch, where its sound
// may begin.
func (m *Movie) reach(s *stretch) (err error) {
	x := m.index
	k := sort.Search(len(x.keys), func(k int) bool {
		n := x.frameOf[x.keys[k].number]
		return x.keys[k].number >= s.key.number || n >= 0 && m.Clock.Time(n) > s.start-interleaveSeconds
	}) - 1
	if k > 0 && m.cutter.seekBefore(x.keys[k]) && m.cutter.skipToKey(m.ctx, x.keys[k], x.reliable) {
		return nil
	}
	d, err := openDemuxer(m.path, m.rules)
	if err == nil {
		m.cutter.Close()
		m.cutter = d
	}
	return err
}

// createCut starts a file in the first format that holds the streams, and
// returns the input's streams of sound.
func (m *Movie) createCut(stem string, s *stretch) (out *muxer, sound []*C.AVStream, err error) {
	formats := [][2]string{{"mp4", ".mp4"}, {"matroska", ".mkv"}, {"mov", ".mov"}}
	if m.displayMatrix != "" { // which FFmpeg 5 does not write to Matroska
		formats[1], formats[2] = formats[2], formats[1]
	}
	for _, stream := range m.cutter.streams() {
		if p := stream.codecpar; p.codec_type == C.AVMEDIA_TYPE_AUDIO && p.codec_id != C.AV_CODEC_ID_NONE && p.sample_rate > 0 {
			sound, stream.discard = append(sound, stream), C.AVDISCARD_DEFAULT
		}
	}
	if slices.ContainsFunc(sound, func(s *C.AVStream) bool { return !slices.Contains(mp4Sound, s.codecpar.codec_id) }) {
		formats = formats[1:]
	}
	for _, format := range formats {
		out, err = createMuxer(stem+format[1], format[0], func(out *muxer) error {
			video, err := out.copyStream(m.cutter.stream, s.tick)
			if err != nil {
				return err
			}
			p := video.codecpar
			if p.codec_id != C.AV_CODEC_ID_RAWVIDEO && C.av_codec_get_id(out.file.oformat.codec_tag, p.codec_tag) != p.codec_id {
				p.codec_tag = 0
			}
			err = setSideData(video, C.AV_PKT_DATA_DISPLAYMATRIX, m.displayMatrix)
			for _, from := range sound {
				to, failure := out.copyStream(from, from.time_base)
				if err = cmp.Or(err, failure); err == nil {
					to.codecpar.codec_tag, to.disposition = 0, from.disposition
				}
			}
			return err
		})
		if err == nil {
			return out, sound, nil
		}
		_ = os.Remove(stem + format[1])
		if !isRefusal(err) {
			return nil, nil, fault.Write(stem+format[1], err)
		}
	}
	return nil, nil, fmt.Errorf("neither MP4 nor Matroska holds the streams of %s: %w", m.path, errors.ErrUnsupported)
}

func (m *Movie) copyStretch(out *muxer, s *stretch, sound []*C.AVStream) error {
	d, x := m.cutter, m.index
	// The sound's times are the file's own, and the stretch's are repaired.
	keyTime := x.stored[s.key.number].time()
	origin := float64(keyTime)*d.tick() - float64(s.pts[0])*rationalValue(s.tick)
	lastWritten := slices.Repeat([]C.int64_t{noTimestamp}, len(sound))
	dts, end := s.dts, s.key.number+len(s.pts)
	for {
		err := cmp.Or(m.ctx.Err(), d.readAny())
		if ended := errors.Is(err, io.EOF) || errors.Is(err, fault.ErrCutOff); ended && d.count >= end {
			return nil
		} else if ended {
			return m.changedError()
		} else if err != nil {
			return fault.Read(m.path, err)
		}
		p := d.packet
		stream := d.streams()[p.stream_index]
		if k := slices.Index(sound, stream); k >= 0 && keyTime != noTimestamp && p.pts != noTimestamp {
			tick := rationalValue(stream.time_base)
			p.pts -= C.int64_t(math.Round(origin / tick))
			if p.dts = p.pts; p.pts >= 0 && p.pts > lastWritten[k] && float64(p.pts)*tick < s.end-s.start {
				lastWritten[k] = p.pts
				err = out.write(1+k, p, stream.time_base)
			}
		} else if i := d.count - 1 - s.key.number; stream == d.stream && i >= 0 && i < len(s.pts) && s.pts[i] != noTimestamp {
			p.pts, p.dts, p.duration, dts = C.int64_t(s.pts[i]), C.int64_t(dts[0]), C.int64_t(s.durations[i]), dts[1:]
			err = out.write(0, p, s.tick)
		}
		if err != nil {
			return fault.Write(out.path, err)
		}
		if d.count >= end {
			if n := x.frameOf[min(d.count, len(x.frameOf))-1]; len(sound) == 0 || n >= 0 && m.Clock.Time(n) > s.end+interleaveSeconds {
				return nil
			}
		}
	}
}
