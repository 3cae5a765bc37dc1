package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/container"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// containers are the formats that are opened. The list leaves out playlists and
// patterns, which would open other files or URLs, and those that FFmpeg guesses
// from a name, such as a text file shown as a terminal.
const containers = "mov,matroska,avi,mpegts,mpeg,flv,asf,ogg,mxf,nut,dv,dhav,ivf,rm,wtv,gif,apng," +
	"yuv4mpegpipe,h264,hevc,m4v,mpegvideo,mjpeg,mpjpeg,obu,av1,vc1,jpeg_pipe"

// Rules are the caller's say in which files are opened.
type Rules struct {
	MaxPixels   int64
	Check       func(path string, width, height int, bytesPerPixel float64) error
	RefuseImage func(path string) error // nil unless the file is an image
}

// A demuxer reads the packets of a file's main video stream.
type demuxer struct {
	file   *C.AVFormatContext
	stream *C.AVStream
	packet *C.AVPacket // the packet read last
}

// packetInfo identifies a packet. Times are in the stream's own unit.
type packetInfo struct {
	pts, dts, duration int64 // when it is shown and decoded, and for how long
	position           int64 // in the file, or -1
	size               int
	key                bool // decoding can start here
	hidden             bool // an edit list leaves its frame out
	corrupt            bool
}

func openDemuxer(path string, rules Rules) (*demuxer, error) {
	options := avOptions("protocol_whitelist", "file", "format_whitelist", containers)
	defer func() { C.av_dict_free(&options) }()
	var file *C.AVFormatContext
	switch err := avError(C.avformat_open_input(&file, fileURL(path), probe(path), &options)); {
	case errors.Is(err, syscall.EACCES), errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENOMEM):
		return nil, fault.Read(path, err)
	case err != nil:
		return nil, cmp.Or(rules.RefuseImage(path), explainNotVideo(path))
	}
	d := &demuxer{file: file, packet: C.av_packet_alloc()}
	if err := d.findStream(path, rules); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// explainNotVideo says why FFmpeg could not open a file.
func explainNotVideo(path string) error {
	var head [8]byte
	if f, err := os.Open(path); err == nil {
		defer f.Close()
		_, _ = f.Read(head[:])
	}
	if string(head[4:]) == "ftyp" {
		return fmt.Errorf("cannot read %s: the index of this MP4 file is missing or damaged, as when a recording or a copy is cut off", path)
	}
	return fmt.Errorf("%s is not a video in a known format", path)
}

// probe recognises a container by content alone, or returns nil.
func probe(path string) *C.AVInputFormat {
	var file *C.AVIOContext
	if C.avio_open(&file, fileURL(path), C.AVIO_FLAG_READ) < 0 {
		return nil
	}
	defer C.avio_close(file)
	var format *C.AVInputFormat
	C.av_probe_input_buffer2(file, &format, cString(""), nil, 0, 0)
	return format
}

func (d *demuxer) streams() []*C.AVStream { return unsafe.Slice(d.file.streams, d.file.nb_streams) }

func (d *demuxer) findStream(path string, rules Rules) error {
	// Looking into the streams decodes a frame, so the sizes come first.
	for _, s := range d.streams() {
		if err := rules.Check(path, int(s.codecpar.width), int(s.codecpar.height), decodingBytes); err != nil {
			return err
		}
	}
	C.avformat_find_stream_info(d.file, nil) // what it cannot find, decoding may
	area := func(s *C.AVStream) int { return int(s.codecpar.width) * int(s.codecpar.height) }
	for _, s := range d.streams() {
		s.discard = C.AVDISCARD_ALL
		if s.codecpar.codec_type == C.AVMEDIA_TYPE_VIDEO && s.disposition&C.AV_DISPOSITION_ATTACHED_PIC == 0 &&
			(d.stream == nil || area(s) > area(d.stream)) {
			d.stream = s
		}
	}
	if d.stream == nil {
		return fmt.Errorf("%s has no video stream", path)
	}
	d.stream.discard = C.AVDISCARD_DEFAULT
	return rules.Check(path, int(d.stream.codecpar.width), int(d.stream.codecpar.height), decodingBytes)
}

// next reads a packet. It returns io.EOF at the end, and ErrCutOff where the
// rest of the file makes no sense.
func (d *demuxer) next() (packetInfo, error) {
	for {
		p := d.packet
		C.av_packet_unref(p)
		switch result := C.av_read_frame(d.file, p); {
		case result == C.MEDIA_AGAIN:
		case result < 0 && d.file.pb.error < 0 && d.file.pb.error != C.MEDIA_EOF:
			return packetInfo{}, avError(d.file.pb.error)
		case result == C.MEDIA_NO_MEMORY:
			return packetInfo{}, syscall.ENOMEM
		case result == C.MEDIA_EOF:
			return packetInfo{}, io.EOF
		case result < 0:
			return packetInfo{}, fault.ErrCutOff
		case p.stream_index == d.stream.index && p.size > 0:
			return packetInfo{
				pts: int64(p.pts), dts: int64(p.dts), duration: int64(p.duration), position: int64(p.pos), size: int(p.size),
				key:     p.flags&C.AV_PKT_FLAG_KEY != 0,
				hidden:  p.flags&C.AV_PKT_FLAG_DISCARD != 0,
				corrupt: p.flags&C.AV_PKT_FLAG_CORRUPT != 0,
			}, nil
		}
	}
}

// seekBefore tries to move to a packet, or to somewhere before it. Containers
// differ in how well they do that, so the caller checks where it landed.
func (d *demuxer) seekBefore(p packetInfo) bool {
	if d.container() == "mpegts" && p.position >= 0 {
		return C.av_seek_frame(d.file, d.stream.index, C.int64_t(p.position), C.AVSEEK_FLAG_BYTE) >= 0
	}
	time := p.pts
	if d.file.iformat.flags&C.AVFMT_SEEK_TO_PTS == 0 && p.dts != noTimestamp {
		time = p.dts
	}
	return C.av_seek_frame(d.file, d.stream.index, C.int64_t(time), C.AVSEEK_FLAG_BACKWARD) >= 0
}

func (d *demuxer) container() string {
	name, _, _ := strings.Cut(C.GoString(d.file.iformat.name), ",")
	return name
}

// endsEarly reports whether the file, which is at path, is cut off.
func (d *demuxer) endsEarly(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	info, err := f.Stat()
	return err == nil && container.EndsEarly(f, info.Size(), d.container())
}

func (d *demuxer) codec() string { return C.GoString(C.avcodec_get_name(d.stream.codecpar.codec_id)) }

// intraOnly reports whether every frame is coded on its own.
func (d *demuxer) intraOnly() bool {
	codec := C.avcodec_descriptor_get(d.stream.codecpar.codec_id)
	return codec != nil && codec.props&C.AV_CODEC_PROP_INTRA_ONLY != 0
}

// tick returns the stream's unit of time in seconds.
func (d *demuxer) tick() float64 { return rationalValue(d.stream.time_base) }

// statedRate returns the frame rate that the file claims, or 0.
func (d *demuxer) statedRate() float64 {
	return rationalValue(C.av_guess_frame_rate(d.file, d.stream, nil))
}

func (d *demuxer) pixelAspect() float64 {
	return rationalValue(C.av_guess_sample_aspect_ratio(d.file, d.stream, nil))
}

// displayOrientation rounds the display matrix, which shows the stored pixel (x, y) at
// (ax + cy, bx + dy), to the nearest quarter turn or reflection.
func (d *demuxer) displayOrientation() pixel.Orientation {
	matrix := C.media_display_matrix(d.stream)
	if matrix == nil {
		return pixel.Upright
	}
	m := unsafe.Slice(matrix, 9)
	a, b, c, dd := int64(m[0]), int64(m[1]), int64(m[3]), int64(m[4])
	choices, x, y := [2][2]pixel.Orientation{{pixel.Upright, pixel.Flipped}, {pixel.Mirrored, pixel.HalfTurn}}, a, dd
	if b*b > a*a {
		choices, x, y = [2][2]pixel.Orientation{{pixel.Transposed, pixel.Anticlockwise}, {pixel.Clockwise, pixel.Transverse}}, c, b
	}
	negative := func(v int64) int { return int(uint64(v) >> 63) } // the sign bit
	return choices[negative(x)][negative(y)]
}

func (d *demuxer) Close() {
	file, packet := d.file, d.packet
	C.av_packet_free(&packet)
	C.avformat_close_input(&file)
	*d = demuxer{}
}
