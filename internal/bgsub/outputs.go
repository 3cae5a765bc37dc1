package bgsub

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Output is one of the things that bgsub can write.
type Output string

// The outputs.
const (
	Background Output = "background" // each frame without its objects
	Foreground Output = "foreground" // the objects on black
	Mask       Output = "mask"       // 255 on the objects, 0 elsewhere
	Overlay    Output = "overlay"    // the input with its objects tinted and boxed
	Cutout     Output = "cutout"     // the objects on a transparent ground
	Plate      Output = "plate"      // one still of the empty scene
	Panorama   Output = "panorama"   // all of it that a travelling camera shows
	Boxes      Output = "boxes"      // detections in MOTChallenge's layout
	Tracks     Output = "tracks"     // those with identities
	Events     Output = "events"     // the stretches in which something moves
	Clips      Output = "clips"      // each event, cut from the input
	Page       Output = "report"     // a page on which to review them
)

var allOutputs = Outputs{Background, Foreground, Mask, Overlay, Cutout, Plate, Panorama, Boxes, Tracks, Events, Clips, Page}

// DefaultOutputs returns those of a job that names none.
func DefaultOutputs() Outputs {
	return Outputs{Background, Foreground, Mask, Overlay, Plate, Boxes, Tracks, Events, Page}
}

// laterDefaults were not written by the first release, so a command line that
// does not name them may be run among the user's own files of those names.
var laterDefaults = Outputs{Tracks, Events, Page}

// Format is how sequences of frames are stored.
type Format string

// The formats.
const (
	MP4 Format = "mp4"
	PNG Format = "png"
)

// file returns the name of o in the output folder. A name with no extension is
// a folder.
func (o Output) file(format Format) string {
	switch {
	case o.isStill():
		return string(o) + ".png"
	case o.isList():
		return string(o) + ".csv"
	case o == Page:
		return "report.html"
	case o.isVideo(format):
		return string(o) + ".mp4"
	}
	return string(o)
}

func (o Output) isSequence() bool {
	return Outputs{Background, Foreground, Mask, Overlay, Cutout}.has(o)
}

func (o Output) isStill() bool { return o == Plate || o == Panorama }

func (o Output) isList() bool { return o == Boxes || o == Tracks || o == Events }

// isVideo is false for Cutout because H.264 has no alpha.
func (o Output) isVideo(format Format) bool { return o.isSequence() && o != Cutout && format == MP4 }

// isFolder reports whether o is a folder of PNG frames.
func (o Output) isFolder(format Format) bool { return o.isSequence() && !o.isVideo(format) }

// channels returns those of a sequence, given the input's.
func (o Output) channels(input int) int {
	switch o {
	case Mask:
		return 1
	case Overlay:
		return 3
	case Cutout:
		return 4
	}
	return input
}

// Outputs is a set of outputs in a fixed order, and the value of --emit.
type Outputs []Output

func (s Outputs) has(outputs ...Output) bool {
	return slices.ContainsFunc(outputs, func(o Output) bool { return slices.Contains(s, o) })
}

func (s Outputs) usesFrames() bool     { return s.has(Foreground, Overlay, Cutout) }
func (s Outputs) usesBackground() bool { return s.has(Background, Plate, Panorama, Page) }
func (s Outputs) usesSightings() bool  { return s.has(Tracks, Events, Clips, Page) }

// showsFrames reports whether a live job must keep its frames at full size.
func (s Outputs) showsFrames() bool { return s.usesFrames() || s.usesBackground() || s.has(Clips) }

// showsIdentities reports whether an overlay has more than plain boxes.
func (s Outputs) showsIdentities() bool { return s.has(Tracks, Page) }

func (s Outputs) without(others Outputs) Outputs {
	return slices.DeleteFunc(slices.Clone(s), func(o Output) bool { return others.has(o) })
}

// Set reads a comma list of outputs, or "none".
func (s *Outputs) Set(text string) error {
	var named Outputs
	for name := range strings.SplitSeq(strings.ToLower(text), ",") {
		o := Output(strings.TrimSpace(name))
		if o != "none" && !allOutputs.has(o) {
			return fmt.Errorf("%q is not one of %v, or none", name, &allOutputs)
		}
		named = append(named, o)
	}
	if named.has("none") && len(named) > 1 {
		return errors.New("none cannot be listed with other outputs")
	}
	*s = slices.DeleteFunc(slices.Clone(allOutputs), func(o Output) bool { return !named.has(o) })
	return nil
}

// String returns a form that Set reads back.
func (s *Outputs) String() string {
	if len(*s) == 0 {
		return "none"
	}
	names := make([]string, len(*s))
	for i, o := range *s {
		names[i] = string(o)
	}
	return strings.Join(names, ",")
}

// Type names the value in the help text.
func (*Outputs) Type() string { return "list" }
