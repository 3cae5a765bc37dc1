package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"context"
	"encoding/binary"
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
	Track       int // among the video tracks, from 1; 0 is the default one
	MaxPixels   int64
	Check       func(path string, width, height int, bytesPerPixel float64) error
	RefuseImage func(path string) error // nil unless the file is an image
}

// A demuxer reads the packets of one of a file's video tracks.
type demuxer struct {
	file   *C.AVFormatContext
	stream *C.AVStream
	packet *C.AVPacket // the packet read last
	count  int         // of the video's packets up to it; after a seek, skipToKey sets it
}

// A stamp says when a packet is shown and decoded, in the stream's own unit.
type stamp struct{ pts, dts int64 }

// time returns the better of the two.
func (s stamp) time() int64 {
	if s.pts == noTimestamp {
		return s.dts
	}
	return s.pts
}

// packetInfo identifies a packet.
type packetInfo struct {
	stamp

	duration     int64
	position     int64 // in the file, or -1
	number, size int
	key          bool // decoding can start here
	hidden       bool // an edit list leaves its frame out
	corrupt      bool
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

// IsVideo reports whether a file begins like one of the containers.
func IsVideo(path string) bool {
	format := probe(path)
	return format != nil && C.av_match_list(format.name, cString(containers), ',') > 0
}

func streamsOf(file *C.AVFormatContext) []*C.AVStream {
	return unsafe.Slice(file.streams, file.nb_streams)
}

func (d *demuxer) streams() []*C.AVStream { return streamsOf(d.file) }

func (d *demuxer) findStream(path string, rules Rules) (err error) {
	// Looking into the streams decodes a frame, so the sizes come first.
	for _, s := range d.streams() {
		if err := rules.Check(path, int(s.codecpar.width), int(s.codecpar.height), decodingBytes); err != nil {
			return err
		}
	}
	C.avformat_find_stream_info(d.file, nil) // what it cannot find, decoding may
	for _, s := range d.streams() {
		s.discard = C.AVDISCARD_ALL
	}
	if d.stream, err = d.chooseTrack(path, rules.Track); err != nil {
		return err
	}
	d.stream.discard = C.AVDISCARD_DEFAULT
	return rules.Check(path, int(d.stream.codecpar.width), int(d.stream.codecpar.height), decodingBytes)
}

// readAny reads a packet of any stream that is not discarded. It returns io.EOF
// at the end, and ErrCutOff where the rest of the file makes no sense.
func (d *demuxer) readAny() error {
	for {
		C.av_packet_unref(d.packet)
		switch result := C.av_read_frame(d.file, d.packet); {
		case result == C.MEDIA_AGAIN:
		case result < 0 && d.file.pb != nil && d.file.pb.error < 0 && d.file.pb.error != C.MEDIA_EOF:
			return avError(d.file.pb.error)
		case result == C.MEDIA_NO_MEMORY:
			return syscall.ENOMEM
		case result == C.MEDIA_EOF:
			return io.EOF
		case result < 0:
			return fault.ErrCutOff
		case d.packet.size > 0:
			if d.packet.stream_index == d.stream.index {
				d.count++
			}
			return nil
		}
	}
}

// next is like readAny, for a packet of the video.
func (d *demuxer) next() (packetInfo, error) {
	for {
		if err := d.readAny(); err != nil {
			return packetInfo{}, err
		}
		if p := d.packet; p.stream_index == d.stream.index {
			return packetInfo{
				stamp: stamp{int64(p.pts), int64(p.dts)}, duration: int64(p.duration), position: int64(p.pos), number: d.count - 1, size: int(p.size),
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
	if (d.container() == "mpegts" || d.untimed()) && p.position >= 0 {
		return C.av_seek_frame(d.file, d.stream.index, C.int64_t(p.position), C.AVSEEK_FLAG_BYTE) >= 0
	}
	time := p.pts
	if d.file.iformat.flags&C.AVFMT_SEEK_TO_PTS == 0 && p.dts != noTimestamp {
		time = p.dts
	}
	return C.av_seek_frame(d.file, d.stream.index, C.int64_t(time), C.AVSEEK_FLAG_BACKWARD) >= 0
}

// skipToKey reads up to a keyframe's packet, and reports whether it found that.
// It knows the packet by its time if byTime is set, and otherwise by its place.
func (d *demuxer) skipToKey(ctx context.Context, key packetInfo, byTime bool) bool {
	place := func(p packetInfo) int64 {
		if byTime {
			return p.pts
		}
		return p.position
	}
	for ctx.Err() == nil && (byTime || key.position >= 0) {
		p, err := d.next()
		if err == nil && place(p) == place(key) && p.size == key.size {
			d.count = key.number + 1
			return true
		}
		if err != nil || p.key && place(p) > place(key) {
			break
		}
	}
	return false
}

// untimed reports whether the file is a raw stream, whose times FFmpeg makes up.
func (d *demuxer) untimed() bool { return d.file.iformat.flags&C.AVFMT_NOTIMESTAMPS != 0 }

// origin returns the timestamp at which a player starts: that of the earliest stream.
func (d *demuxer) origin() int64 {
	if d.file.start_time == noTimestamp || d.stream.start_time == noTimestamp || d.file.nb_streams == 1 {
		return noTimestamp
	}
	return int64(C.av_rescale_q(d.file.start_time, C.AVRational{1, C.AV_TIME_BASE}, d.stream.time_base))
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

// displayOrientation rounds a display matrix, which shows the stored pixel (x, y) at
// (ax + cy, bx + dy), to the nearest quarter turn or reflection.
func displayOrientation(matrix string) pixel.Orientation {
	var m [9]int32
	if _, err := binary.Decode([]byte(matrix), binary.NativeEndian, &m); err != nil {
		return pixel.Upright
	}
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
