package av

// #include "libav.h"
import "C"

import (
	"fmt"
	"slices"
	"strings"
)

// videoTracks leaves out cover art and thumbnails.
func (d *demuxer) videoTracks() []*C.AVStream {
	return slices.DeleteFunc(slices.Clone(d.streams()), func(s *C.AVStream) bool {
		return s.codecpar.codec_type != C.AVMEDIA_TYPE_VIDEO || s.disposition&(C.AV_DISPOSITION_ATTACHED_PIC|C.AV_DISPOSITION_TIMED_THUMBNAILS) != 0
	})
}

// chooseTrack returns the video track of a number from 1. For 0 it chooses as
// players do: the first that is marked as the default, or else the first. One
// that is empty or a still picture comes last.
func (d *demuxer) chooseTrack(path string, number int) (*C.AVStream, error) {
	tracks := d.videoTracks()
	switch {
	case len(tracks) == 0:
		return nil, fmt.Errorf("%s has no video stream", path)
	case number < 0 || number > len(tracks):
		return nil, fmt.Errorf("%s has no video track %d, only %s", path, number, d.describeTracks(func(*C.AVStream) bool { return true }))
	case number > 0:
		return tracks[number-1], nil
	}
	rank := func(s *C.AVStream) int {
		switch {
		case s.codecpar.width == 0 || s.nb_frames == 1:
			return 2
		case s.disposition&C.AV_DISPOSITION_DEFAULT == 0:
			return 1
		}
		return 0
	}
	return slices.MinFunc(tracks, func(a, b *C.AVStream) int { return rank(a) - rank(b) }), nil
}

func (d *demuxer) describeTracks(wanted func(*C.AVStream) bool) string {
	var names []string
	for i, s := range d.videoTracks() {
		if p := s.codecpar; wanted(s) {
			names = append(names, fmt.Sprintf("track %d (%dx%d, %s)", i+1, p.width, p.height, C.GoString(C.avcodec_get_name(p.codec_id))))
		}
	}
	return strings.Join(names, ", ")
}

// OtherTracks names the video tracks that are not read, if there are any.
func (m *Movie) OtherTracks() string {
	others := m.describeTracks(func(s *C.AVStream) bool { return s != m.stream })
	if others == "" {
		return ""
	}
	return fmt.Sprintf("%s has several video tracks; reading %s and leaving out %s",
		m.path, m.describeTracks(func(s *C.AVStream) bool { return s == m.stream }), others)
}
