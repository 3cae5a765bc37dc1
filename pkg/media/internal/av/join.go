package av

// #include "libav.h"
import "C"

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// JoinMP4 concatenates the packets of files that an [MP4Writer] wrote. Each part
// begins where the one before it ends.
func JoinMP4(ctx context.Context, path string, parts []string, rules Rules) error {
	if len(parts) == 0 {
		return fault.Write(path, fault.ErrNoFrames)
	}
	out, ends, err := startJoin(path, parts, rules)
	if err != nil {
		return err
	}
	defer out.free() //nolint:errcheck // finish has closed it, unless all failed
	tick := streamsOf(out.file)[0].time_base
	ticks := func(seconds float64) C.int64_t { return C.int64_t(math.Round(seconds / rationalValue(tick))) }
	var start float64 // of the part
	for i, part := range parts {
		origin := C.int64_t(noTimestamp)
		err := eachPacket(part, rules, func(d *demuxer) error {
			p := d.packet
			if origin == noTimestamp {
				if origin = p.pts; i == 0 {
					start = float64(origin) * d.tick()
				}
			}
			from, to := float64(p.pts-origin)*d.tick(), ends[i]
			if d.stream.nb_frames != C.int64_t(d.count) { // FFmpeg guesses the last one's duration
				to = from + float64(p.duration)*d.tick()
			}
			p.pts, p.dts, p.duration = ticks(start+from), ticks(start+from), max(ticks(start+to)-ticks(start+from), 1)
			if err := ctx.Err(); err != nil {
				return err
			}
			return fault.Write(path, out.write(0, p, tick))
		})
		if err != nil {
			return err
		}
		start += ends[i]
	}
	return fault.Write(path, out.finish(rules))
}

// startJoin checks that the parts fit together, and returns how long each lasts.
// The output has the coarsest of their units of time, which every gap fits.
func startJoin(path string, parts []string, rules Rules) (out *muxer, seconds []float64, err error) {
	first, err := openDemuxer(parts[0], rules)
	if err != nil {
		return nil, nil, err
	}
	defer first.Close()
	setup := func(d *demuxer) []byte { // H.264's parameter sets, which hold size, rate and profile
		return unsafe.Slice((*byte)(d.stream.codecpar.extradata), d.stream.codecpar.extradata_size)
	}
	tick := first.stream.time_base
	for _, part := range parts {
		d, err := openDemuxer(part, rules)
		if err != nil {
			return nil, nil, err
		}
		fits := bytes.Equal(setup(d), setup(first)) && d.stream.codecpar.video_delay == 0
		if d.tick() > rationalValue(tick) {
			tick = d.stream.time_base
		}
		seconds = append(seconds, float64(d.stream.duration)*d.tick())
		if d.Close(); !fits {
			return nil, nil, fmt.Errorf("cannot join %s to %s: their size, rate or encoding differs", part, parts[0])
		}
	}
	out, err = createMuxer(path, "mp4", func(m *muxer) error {
		_, err := m.copyStream(first.stream, tick)
		return err
	})
	return out, seconds, fault.Write(path, err)
}
