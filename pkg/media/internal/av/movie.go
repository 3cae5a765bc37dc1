package av

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	// checkedFrames is how many frames are decoded to see that they come in the
	// order of their times. More are checked if the codec may reorder frames and
	// the times show none of it, as when a raw stream was put in a container.
	checkedFrames, checkedIfSuspect = 3, 32

	// minJump is the number of frames below which decoding them is cheaper than
	// restarting the codec.
	minJump = 8
)

// A Movie reads the frames of a video file.
//
// Where the index is reliable, frame n is by definition the one shown at
// index.times[n], so that it is the same however it is reached. Otherwise it is
// the n-th that the decoder yields from the start.
type Movie struct {
	*decoder

	Format Format
	Clock  Clock
	Color  still.Color // of the first frame
	Frames int
	Depth  int // of the first frame: 8 or 16

	index         *index
	displayMatrix string
	orientation   pixel.Orientation
	cutter        *demuxer // opened by the first Cut

	position int    // the number of the decoder's frame, or -1 before the first
	lost     int    // frames that were asked for and did not decode
	resized  string // the last size that differed from the format's
	noJumps  bool   // the keyframes have proved to be no places to start
}

// Open opens a video file, to be read as frames of 1 or 3 channels.
func Open(ctx context.Context, path string, channels int, rules Rules) (*Movie, error) {
	d, err := openDecoder(ctx, path, rules)
	if err != nil {
		return nil, err
	}
	m := &Movie{decoder: d}
	err = m.survey(channels)
	if ctx.Err() == nil && m.Frames <= 1 { // a JPEG or GIF is a stream of one
		err = cmp.Or(rules.RefuseImage(path), err)
	}
	if err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// survey finds the format and the number of frames, and ends at the start.
func (m *Movie) survey(channels int) (err error) {
	statedRate, aspect, origin := m.statedRate(), cmp.Or(m.pixelAspect(), 1), m.origin()
	if m.index, err = scanPackets(m.ctx, m.demuxer); err != nil {
		return cmp.Or(m.ctx.Err(), fault.Read(m.path, err))
	}
	m.index.cutOff = m.index.cutOff || m.endsEarly(m.path)
	if err := m.restart(); err != nil {
		return err
	}
	if err := m.decode(); errors.Is(err, io.EOF) {
		return fmt.Errorf("cannot read %s: none of its frames decodes", m.path)
	} else if err != nil {
		return err
	}
	m.Depth, m.Color, m.displayMatrix = m.frame.depth(), m.color(), m.statedMatrix()
	m.orientation = displayOrientation(m.displayMatrix)
	width, height := m.size()
	if err := m.rules.Check(m.path, width, height, decodingBytes); err != nil {
		return err
	}
	if err := m.countFrames(); err != nil {
		return err
	}
	if m.orientation.SwapsAxes() {
		width, height, aspect = height, width, 1/aspect
	}
	m.index.pair()
	m.Clock = Clock{Rate: cmp.Or(m.index.rate(m.Frames, statedRate), DefaultRate)}
	if !m.untimed() {
		m.Clock = newClock(m.index.stamps(), origin, m.index.lastDuration, m.tick(), m.Clock.Rate)
	}
	m.Format = Format{width, height, channels, m.Clock.Rate, aspect}
	m.faults = 0
	return m.restart()
}

// countFrames, with the first frame decoded, holds the index against what the
// decoder yields at the places where they tend to differ.
func (m *Movie) countFrames() error {
	x := m.index
	packets := len(x.times)
	m.Frames = 1
	if x.reliable {
		// A stream that was joined midway begins with frames that cannot decode.
		first, found := slices.BinarySearch(x.times, m.time())
		x.times, x.reliable = x.times[first:], found
	}
	check := checkedFrames
	if m.mayReorder() && !x.reordered {
		check = checkedIfSuspect
	}
	for x.reliable && m.Frames < check {
		if err := m.decode(); errors.Is(err, io.EOF) {
			if x.reliable = m.Frames == len(x.times); x.reliable {
				return nil
			}
		} else if err != nil {
			return err
		}
		x.reliable = x.reliable && m.Frames < len(x.times) && m.time() == x.times[m.Frames]
		m.Frames++
	}
	if !x.reliable {
		return m.decodeAll()
	}
	// Transport streams do not mark a last packet that is incomplete.
	if x.cutOff || m.container() == "mpegts" || m.container() == "mpeg" {
		if err := m.trimTail(); err != nil {
			return err
		}
	}
	m.Frames = len(x.times)
	x.seconds *= float64(m.Frames) / float64(packets)
	return nil
}

// decodeAll counts the frames, and notes the packet that each came from.
func (m *Movie) decodeAll() error {
	x := m.index
	m.numbering = true
	defer func() { m.numbering = false }()
	err := m.rewind()
	for err == nil {
		if err = m.decode(); err == nil {
			number := int(m.time())
			if number < 0 { // the codec does not pass times on
				number = m.count - 1
			}
			x.packetOf = append(x.packetOf, min(number, len(x.stored)-1))
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if m.Frames = len(x.packetOf); m.Frames == 0 {
		return m.changedError()
	}
	x.damaged = x.damaged || m.faults > 0 && !x.cutOff
	return nil
}

// trimTail drops the times of the last packets that yield no frame.
func (m *Movie) trimTail() error {
	x := m.index
	key, found := x.keyBefore(len(x.times) - 1)
	if !found {
		return nil
	}
	if err := m.jump(key); err != nil {
		return err
	}
	start, _ := slices.BinarySearch(x.times, key.pts)
	start = max(start, 1) // the first frame is known to decode
	decoded := map[int64]bool{}
	for {
		m.faults = 0
		err := m.decode()
		x.cutOff = x.cutOff || m.faults > 0 && m.drained
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		decoded[m.time()] = true
	}
	if len(decoded) > 0 || x.cutOff {
		x.times = x.times[:start+len(slices.DeleteFunc(x.times[start:], func(t int64) bool { return !decoded[t] }))]
	}
	return nil
}

func (m *Movie) restart() error {
	m.position = -1
	if m.index.reliable && m.index.startsWithKey {
		return m.jump(m.index.keys[0]) // which is faster
	}
	return m.rewind()
}

// Read fills dst, which has the format's size and channels, with frame n.
func (m *Movie) Read(n int, dst *pixel.Buffer) error {
	if err := m.moveTo(n); err != nil {
		return err
	}
	if width, height := m.orientation.Size(m.size()); width != m.Format.Width || height != m.Format.Height {
		m.resized = fmt.Sprintf("%dx%d", width, height)
	}
	return fault.Read(m.path, m.copyTo(dst, m.orientation))
}

// SeeksByKeyframe reports whether a frame is reached without decoding from the start.
func (m *Movie) SeeksByKeyframe() bool { return m.index.reliable && !m.noJumps }

// moveTo makes frame n the decoder's frame or, if it is lost, a neighbour.
func (m *Movie) moveTo(n int) error {
	x := m.index
	if m.SeeksByKeyframe() {
		key, found := x.keyBefore(n)
		if found && key.pts > x.times[0] && (n < m.position || key.pts > x.times[min(m.position+minJump, n)]) {
			if err := m.jumpTo(key); err != nil {
				return err
			}
		}
	}
	if n < m.position {
		if err := m.restart(); err != nil {
			return err
		}
	}
	if err := m.advance(n); err != nil {
		return err
	}
	if x.reliable && m.time() != x.times[n] {
		m.lost++
	}
	return nil
}

// jumpTo makes a keyframe the decoder's frame. One that only begins a gradual
// refresh does not decode alone; then the movie restarts and never jumps again.
func (m *Movie) jumpTo(key packetInfo) error {
	if err := m.jump(key); err != nil {
		return err
	}
	n, _ := slices.BinarySearch(m.index.times, key.pts)
	faults := m.faults // frames shown before a keyframe may refer to earlier ones
	m.position = -1
	if err := m.advance(n); err != nil {
		return err
	}
	m.faults = faults
	if m.noJumps = m.time() != key.pts; m.noJumps {
		return m.restart()
	}
	return nil
}

// advance decodes up to frame n or, if that is lost, the first one after it.
func (m *Movie) advance(n int) error {
	x := m.index
	for m.position < 0 || x.reliable && m.time() < x.times[n] || !x.reliable && m.position < n {
		err := m.decode()
		switch {
		case errors.Is(err, io.EOF) && x.reliable:
			m.position = n
			return nil
		case errors.Is(err, io.EOF):
			return m.changedError()
		case err != nil:
			return err
		}
		m.position++
	}
	m.position = n
	return nil
}

// Close releases the file and the codec.
func (m *Movie) Close() {
	if m.cutter != nil {
		m.cutter.Close()
	}
	m.decoder.Close()
}

// Warnings describes the faults found so far.
func (m *Movie) Warnings() []string {
	var warnings []string
	switch {
	case m.index.cutOff:
		warnings = append(warnings, fmt.Sprintf("%s is cut off; using the %d frames that decode", m.path, m.Frames))
	case m.lost > 0:
		warnings = append(warnings, fmt.Sprintf("%s is damaged; frames that do not decode were replaced by their neighbours", m.path))
	case m.index.damaged || m.faults > 0:
		warnings = append(warnings, fmt.Sprintf("%s is damaged in places; using the %d frames that decode", m.path, m.Frames))
	}
	if m.resized != "" {
		warnings = append(warnings, fmt.Sprintf("%s changes its size to %s; those frames are scaled to %dx%d",
			m.path, m.resized, m.Format.Width, m.Format.Height))
	}
	return warnings
}
