// Package pnm reads and writes PBM, PGM and PPM. OpenCV does not scale samples by
// the file's maximum, so that a 10-bit picture comes out nearly black.
package pnm

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	whitespace = " \t\r\n\v\f"

	// One digit more than is valid, so that too large a number shows as such.
	sizeDigits, sampleDigits = 10, 6
)

// Magic returns the ways in which a file can begin.
func Magic() []string {
	var magic []string
	for _, kind := range "123456" {
		for _, space := range " \t\r\n#" {
			magic = append(magic, string([]rune{'P', kind, space}))
		}
	}
	return magic
}

// scanner is the unread part of a file.
type scanner []byte

// number reads up to the given number of digits, after spaces and comments. It
// returns -1 if there are none.
func (t *scanner) number(digits int) int {
	rest := bytes.TrimLeft(*t, whitespace)
	for len(rest) > 0 && rest[0] == '#' {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
		rest = bytes.TrimLeft(rest, whitespace)
	}
	n, i := 0, 0
	for ; i < min(digits, len(rest)) && rest[i] >= '0' && rest[i] <= '9'; i++ {
		n = 10*n + int(rest[i]-'0')
	}
	*t = rest[i:]
	if i == 0 {
		return -1
	}
	return n
}

// Parse reads the header of a file that begins with one of [Magic].
func Parse(data []byte) (*still.Header, error) {
	kind, text := data[1], scanner(data[2:])
	h := &still.Header{Channels: 1, Depth: 8}
	h.Width = text.number(sizeDigits)
	h.Height = text.number(sizeDigits)
	bitmap, white := kind == '1' || kind == '4', 1
	if !bitmap {
		white = text.number(sampleDigits)
	}
	if h.Width < 0 || h.Height < 0 || white < 1 || white > 0xffff || len(text) == 0 || !strings.Contains(whitespace, string(text[:1])) {
		return nil, fault.ErrHeader
	}
	body := text[1:]
	if kind == '3' || kind == '6' {
		h.Channels = 3
	}
	if white > 0xff {
		h.Depth = 16
	}

	// sample returns sample i, for i = 0, 1, 2 and so on.
	var sample func(i int) int
	rowBytes := h.Width * h.Channels
	switch {
	case kind == '1':
		sample = func(int) int { return body.number(1) }
	case kind < '4':
		sample = func(int) int { return body.number(sampleDigits) }
	case kind == '4':
		rowBytes = (h.Width + 7) / 8
		sample = func(i int) int { x := i % h.Width; return int(body[i/h.Width*rowBytes+x/8] >> (7 - x%8) & 1) }
	case h.Depth == 8:
		sample = func(i int) int { return int(body[i]) }
	default:
		rowBytes *= 2
		sample = func(i int) int { return int(binary.BigEndian.Uint16(body[2*i:])) }
	}
	if rowBytes > 0 && len(body)/rowBytes < h.Height {
		return h, fault.ErrCutOff
	}
	h.Decode = func(still.Codecs) (*pixel.Buffer, error) {
		m := pixel.New(h.Width, h.Height, h.Channels, h.Depth)
		if kind > '4' && white == 0xff {
			copy(m.Pix, body)
			return m, nil
		}
		for i := range h.Width * h.Height * h.Channels {
			v := sample(i)
			if v < 0 || v > white {
				return nil, fmt.Errorf("sample %d is missing or above the maximum of %d", i+1, white)
			}
			if bitmap { // in which 1 is black
				v = 1 - v
			}
			m.Set(i, uint16((v*0xffff+white/2)/white))
		}
		return m, nil
	}
	return h, nil
}

// Encode writes grey as binary PGM, and RGB as binary PPM.
func Encode(w io.Writer, m *pixel.Buffer) error {
	if _, err := fmt.Fprintf(w, "P%d\n%d %d\n%d\n", 5+m.Channels/3, m.Width, m.Height, 1<<m.Depth()-1); err != nil {
		return err
	}
	samples := m.Pix
	if m.Depth() == 16 {
		samples = pixel.AppendBigEndian(nil, m.Pix16)
	}
	_, err := w.Write(samples)
	return err
}
