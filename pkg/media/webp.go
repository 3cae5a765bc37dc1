package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"golang.org/x/image/webp"
)

// webpMinBytes is how much OpenCV reads for the header. It throws an exception
// on a shorter file, which a small flat picture can be.
const webpMinBytes = 32

func parseWebP(data []byte) (*header, error) {
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, errors.New("its header is damaged")
	}
	h := &header{width: config.Width, height: config.Height, channels: 4, depth: 8}
	if int(binary.LittleEndian.Uint32(data[4:]))+8 > len(data) {
		return h, errCutOff
	}
	for rest := data[12:]; len(rest) >= 8; {
		kind, size := string(rest[:4]), min(int(binary.LittleEndian.Uint32(rest[4:])), len(rest)-8)
		switch kind {
		case "ANIM":
			return h, errors.New("it is animated; save one frame as PNG")
		case "ICCP":
			h.metadata = Metadata{format: "WebP", hasProfile: true}
		case "VP8 ":
			h.lossy = true
		case "EXIF":
			h.orientation = takeOrientation(slices.Clone(bytes.TrimPrefix(rest[8:8+size], []byte(exifPrefix))))
		}
		rest = rest[min(8+size+size%2, len(rest)):]
	}
	data = append(data, make([]byte, max(webpMinBytes-len(data), 0))...)
	h.decode = func() (*Image, error) { return decodeWithOpenCV(data, h) }
	return h, nil
}
