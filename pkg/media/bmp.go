package media

import "encoding/binary"

// bmpCoreHeader is the size of OS/2's header, whose width and height have 16 bits.
const bmpCoreHeader = 12

func parseBMP(data []byte) (*header, error) {
	if len(data) < 26 {
		return nil, errCutOff
	}
	le := binary.LittleEndian
	h := &header{width: int(int32(le.Uint32(data[18:]))), height: int(int32(le.Uint32(data[22:]))), channels: 4, depth: 8}
	if le.Uint32(data[14:]) == bmpCoreHeader {
		h.width, h.height = int(le.Uint16(data[18:])), int(le.Uint16(data[20:]))
	}
	h.height = max(h.height, -h.height) // negative if the top row comes first
	h.decode = func() (*Image, error) { return decodeWithFFmpeg("bmp", data, h) }
	return h, nil
}
