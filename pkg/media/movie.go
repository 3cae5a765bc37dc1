package media

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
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

// A movie reads the frames of a video file.
//
// Where the index is reliable, frame n is by definition the one shown at
// index.times[n], so that it is the same however it is reached. Otherwise it is
// the n-th that the decoder yields from the start.
type movie struct {
	*decoder

	index  *index
	format VideoFormat
	turn   orientation
	frames int
	depth  int

	position int    // the number of the decoder's frame, or -1 before the first
	lost     int    // frames that were asked for and did not decode
	resized  string // the last size that differed from the format's
	noJumps  bool   // the keyframes have proved to be no places to start
}

func openMovie(ctx context.Context, path string, options VideoOptions) (*VideoReader, error) {
	d, err := openDecoder(ctx, path, options.Limits)
	if errors.Is(err, errNotVideo) {
		return nil, explainNotVideo(path, options.Limits)
	}
	if err != nil {
		return nil, err
	}
	m := &movie{decoder: d, turn: d.orientation()}
	err = m.survey(options.channels())
	if ctx.Err() == nil && m.frames <= 1 && IsImage(path) { // a JPEG or GIF is a stream of one
		err = explainNotVideo(path, options.Limits)
	}
	if err != nil {
		m.close()
		return nil, err
	}
	return &VideoReader{source: m, format: m.format, frames: m.frames, depth: m.depth}, nil
}

// survey finds the format and the number of frames, and ends at the start.
func (m *movie) survey(channels int) (err error) {
	statedRate, aspect := m.statedRate(), cmp.Or(m.pixelAspect(), 1)
	if m.index, err = scanPackets(m.ctx, m.demuxer); err != nil {
		return cmp.Or(m.ctx.Err(), readError(m.path, err))
	}
	m.index.cutOff = m.index.cutOff || endsEarly(m.path, m.container())
	if err := m.restart(); err != nil {
		return err
	}
	if err := m.decode(); errors.Is(err, io.EOF) {
		return fmt.Errorf("cannot read %s: none of its frames decodes", m.path)
	} else if err != nil {
		return err
	}
	m.depth = m.frame.depth()
	width, height := m.size()
	if err := m.limits.Check(m.path, width, height, decodingBytes); err != nil {
		return err
	}
	if err := m.countFrames(); err != nil {
		return err
	}
	if turned, _ := m.turn.size(1, 2); turned == 2 {
		width, height, aspect = height, width, 1/aspect
	}
	m.format = VideoFormat{width, height, channels, m.index.rate(m.frames, statedRate), aspect}
	m.faults = 0
	return m.restart()
}

// countFrames, with the first frame decoded, holds the index against what the
// decoder yields at the places where they tend to differ.
func (m *movie) countFrames() error {
	x := m.index
	packets := len(x.times)
	m.frames = 1
	if x.reliable {
		// A stream that was joined midway begins with frames that cannot decode.
		first, found := slices.BinarySearch(x.times, m.time())
		x.times, x.reliable = x.times[first:], found
	}
	check := checkedFrames
	if m.mayReorder() && !x.reordered {
		check = checkedIfSuspect
	}
	for !x.reliable || m.frames < check {
		if err := m.decode(); errors.Is(err, io.EOF) {
			x.reliable = x.reliable && m.frames == len(x.times)
			x.damaged = x.damaged || m.faults > 0 && !x.cutOff && !x.reliable
			return nil
		} else if err != nil {
			return err
		}
		x.reliable = x.reliable && m.frames < len(x.times) && m.time() == x.times[m.frames]
		m.frames++
	}
	// Transport streams do not mark a last packet that is incomplete.
	if x.cutOff || m.container() == "mpegts" || m.container() == "mpeg" {
		if err := m.trimTail(); err != nil {
			return err
		}
	}
	m.frames = len(x.times)
	x.seconds *= float64(m.frames) / float64(packets)
	return nil
}

// trimTail drops the times of the last packets that yield no frame.
func (m *movie) trimTail() error {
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

func (m *movie) restart() error {
	m.position = -1
	if m.index.reliable && m.index.startsWithKey {
		return m.jump(m.index.keys[0]) // which is faster
	}
	return m.rewind()
}

func (m *movie) read(n int, dst *Image) error {
	if err := m.moveTo(n); err != nil {
		return err
	}
	if width, height := m.turn.size(m.size()); width != m.format.Width || height != m.format.Height {
		m.resized = fmt.Sprintf("%dx%d", width, height)
	}
	if dst.Depth() == 16 {
		return m.copyTo16(dst.Pix16, m.format, m.turn)
	}
	return m.copyTo(dst.Pix, m.format, m.turn)
}

// moveTo makes frame n the decoder's frame or, if it is lost, a neighbour.
func (m *movie) moveTo(n int) error {
	x := m.index
	if x.reliable && !m.noJumps {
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
func (m *movie) jumpTo(key packetInfo) error {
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
func (m *movie) advance(n int) error {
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

func (m *movie) warnings() []string {
	var warnings []string
	switch {
	case m.index.cutOff:
		warnings = append(warnings, fmt.Sprintf("%s is cut off; using the %d frames that decode", m.path, m.frames))
	case m.lost > 0:
		warnings = append(warnings, fmt.Sprintf("%s is damaged; frames that do not decode were replaced by their neighbours", m.path))
	case m.index.damaged || m.faults > 0:
		warnings = append(warnings, fmt.Sprintf("%s is damaged in places; using the %d frames that decode", m.path, m.frames))
	}
	if m.resized != "" {
		warnings = append(warnings, fmt.Sprintf("%s changes its size to %s; those frames are scaled to %dx%d",
			m.path, m.resized, m.format.Width, m.format.Height))
	}
	return warnings
}
