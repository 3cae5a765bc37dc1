package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

// PNG colour types.
const (
	pngGray      = 0
	pngRGB       = 2
	pngGrayAlpha = 4
	pngRGBA      = 6
)

func parsePNG(data []byte) (*header, error) {
	rest := data[len(pngSignature):]
	if len(rest) < 8+13 || string(rest[4:8]) != "IHDR" {
		return nil, errors.New("it has no header")
	}
	bits, colorType := int(rest[16]), rest[17]
	h := &header{
		width: int(binary.BigEndian.Uint32(rest[8:])), height: int(binary.BigEndian.Uint32(rest[12:])),
		channels: 3, depth: 8, metadata: Metadata{format: "PNG"},
	}
	if bits == 16 {
		h.depth = 16
	}
	switch colorType {
	case pngGray:
		h.channels = 1
	case pngGrayAlpha:
		h.channels = 2
	case pngRGBA:
		h.channels = 4
	}

	var grayKey []byte
	for kind := ""; kind != "IEND"; {
		if len(rest) < 12 || int(binary.BigEndian.Uint32(rest)) > len(rest)-12 {
			return h, errCutOff
		}
		body := rest[8:][:binary.BigEndian.Uint32(rest)]
		kind, rest = string(rest[4:8]), rest[12+len(body):]
		switch kind {
		case "tRNS":
			if colorType == pngGray && len(body) == 2 {
				h.channels, grayKey = 2, body
			} else if h.channels == 3 {
				h.channels = 4
			}
		case "iCCP", "sRGB", "gAMA", "cHRM", "cICP":
			h.metadata.hasProfile = h.metadata.hasProfile || kind == "iCCP"
			h.metadata.blocks = append(h.metadata.blocks, block{kind, slices.Clone(body), true})
		case "pHYs", "tEXt", "zTXt", "iTXt":
			h.metadata.blocks = append(h.metadata.blocks, block{kind: kind, data: resetXMPOrientation(body)})
		case "eXIf":
			exif := slices.Clone(bytes.TrimPrefix(body, []byte(exifPrefix)))
			h.orientation = takeOrientation(exif)
			h.metadata.blocks = append(h.metadata.blocks, block{kind: kind, data: exif})
		}
	}
	for _, b := range h.metadata.blocks {
		if b.kind == "pHYs" && len(b.data) == 9 {
			turnResolution(b.data[:8], h.orientation)
		}
	}

	h.decode = func() (*Image, error) {
		m, err := decodeWithOpenCV(data, h)
		if err == nil && grayKey != nil && m.Channels == 1 { // OpenCV 4.6 ignores the key
			key := int(binary.BigEndian.Uint16(grayKey)) * 0xffff / (1<<bits - 1)
			m = m.Convert(2, m.Depth())
			for i := range m.Width * m.Height {
				if int(m.sample(2*i)) == key {
					m.setSample(2*i+1, 0)
				}
			}
		}
		return m, err
	}
	return h, nil
}
