package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

// PBM, PGM and PPM are read here because OpenCV does not scale samples by the
// file's maximum, so that a 10-bit picture comes out nearly black.

const pnmSpace = " \t\r\n\v\f"

func pnmMagic() []string {
	var magic []string
	for _, kind := range "123456" {
		for _, space := range " \t\r\n#" {
			magic = append(magic, string([]rune{'P', kind, space}))
		}
	}
	return magic
}

// pnmText is the unread part of a file.
type pnmText []byte

// number reads up to the given number of digits, after spaces and comments. It
// returns -1 if there are none.
func (t *pnmText) number(digits int) int {
	rest := bytes.TrimLeft(*t, pnmSpace)
	for len(rest) > 0 && rest[0] == '#' {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
		rest = bytes.TrimLeft(rest, pnmSpace)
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

func parsePNM(data []byte) (*header, error) {
	kind, text := data[1], pnmText(data[2:])
	h := &header{channels: 1, depth: 8}
	h.width = text.number(10)
	h.height = text.number(10)
	bitmap, white := kind == '1' || kind == '4', 1
	if !bitmap {
		white = text.number(6)
	}
	if h.width < 0 || h.height < 0 || white < 1 || white > 0xffff || len(text) == 0 || !strings.Contains(pnmSpace, string(text[:1])) {
		return nil, errors.New("its header is damaged")
	}
	body := text[1:]
	if kind == '3' || kind == '6' {
		h.channels = 3
	}
	if white > 0xff {
		h.depth = 16
	}

	// sample returns sample i, for i = 0, 1, 2 and so on.
	var sample func(i int) int
	rowBytes := h.width * h.channels
	switch {
	case kind == '1':
		sample = func(int) int { return body.number(1) }
	case kind < '4':
		sample = func(int) int { return body.number(6) }
	case kind == '4':
		rowBytes = (h.width + 7) / 8
		sample = func(i int) int { x := i % h.width; return int(body[i/h.width*rowBytes+x/8] >> (7 - x%8) & 1) }
	case h.depth == 8:
		sample = func(i int) int { return int(body[i]) }
	default:
		rowBytes *= 2
		sample = func(i int) int { return int(binary.BigEndian.Uint16(body[2*i:])) }
	}
	if rowBytes > 0 && len(body)/rowBytes < h.height {
		return h, errCutOff
	}
	h.decode = func() (*Image, error) {
		m := NewImage(h.width, h.height, h.channels, h.depth)
		if kind > '4' && white == 0xff {
			copy(m.Pix, body)
			return m, nil
		}
		for i := range h.width * h.height * h.channels {
			v := sample(i)
			if v < 0 || v > white {
				return nil, fmt.Errorf("sample %d is missing or above the maximum of %d", i+1, white)
			}
			if bitmap { // in which 1 is black
				v = 1 - v
			}
			m.setSample(i, uint16((v*0xffff+white/2)/white))
		}
		return m, nil
	}
	return h, nil
}

func encodePNM(w io.Writer, m *Image) error {
	if _, err := fmt.Fprintf(w, "P%d\n%d %d\n%d\n", 5+m.Channels/3, m.Width, m.Height, 1<<m.Depth()-1); err != nil {
		return err
	}
	samples := m.Pix
	if m.Depth() == 16 {
		samples = bigEndian(m.Pix16)
	}
	_, err := w.Write(samples)
	return err
}

func encodePPM(w io.Writer, m *Image) error { return encodePNM(w, m.Convert(3, m.Depth())) }

func bigEndian(samples []uint16) []byte {
	out := make([]byte, 2*len(samples))
	for i, v := range samples {
		binary.BigEndian.PutUint16(out[2*i:], v)
	}
	return out
}
