// Package event finds the stretches of a video in which something moves. It takes
// one frame at a time, and remembers only a few seconds.
package event

import (
	"fmt"
	"math"
	"time"
)

// Pause is the seconds of rest that do not end an event, even with no padding.
const Pause = 1

// slack absorbs the rounding of times, in seconds.
const slack = 1e-6

// Rules say what makes an event, in seconds.
type Rules struct {
	Shortest float64 `json:"min-event"` // motion that counts, without its pauses
	Padding  float64 `json:"padding"`   // before and after it
}

// A Frame is shown from Start up to End.
type Frame struct {
	Number     int
	Start, End float64
}

// An Event is a run of frames, with its padding. Events never overlap.
type Event struct {
	Number      int // from 1
	First, Last Frame
	Objects     int // that move in it
}

// Header names the fields of [Event.Line].
const Header = "event,start,end,first_frame,last_frame,objects,timecode\n"

// Line returns e as a line of a CSV file.
func (e Event) Line() string {
	at := time.Duration(math.Round(e.First.Start*1000)) * time.Millisecond
	return fmt.Sprintf("%d,%.3f,%.3f,%d,%d,%d,%02d:%02d:%06.3f\n", e.Number, e.First.Start, e.Last.End, e.First.Number, e.Last.Number, e.Objects,
		int(at.Hours()), int(at.Minutes())%60, (at % time.Minute).Seconds())
}

// A Finder gathers events from frames that come in order.
type Finder struct {
	Rules

	found  int
	recent []Frame // that would pad an event which began now

	// The event under way, if there are objects.
	event        Event
	objects      map[int]bool
	moved, ended float64 // how long its motion has lasted, and until when
}

// Add takes the next frame and the identities of what moves in it. It returns an
// event if one is now known to be over.
func (f *Finder) Add(frame Frame, moving []int) (over Event, ok bool) {
	if frame.Start-f.ended > max(2*f.Padding, Pause)+slack {
		over, ok = f.Finish()
	}
	f.recent = append(f.recent, frame)
	for f.recent[0].Start < frame.Start-f.Padding-slack {
		f.recent = f.recent[1:]
	}
	if len(moving) > 0 {
		if f.objects == nil {
			f.event, f.objects, f.moved = Event{First: f.recent[0]}, map[int]bool{}, 0
		}
		for _, id := range moving {
			f.objects[id] = true
		}
		f.moved, f.ended = f.moved+frame.End-frame.Start, frame.End
	}
	if frame.End <= f.ended+f.Padding+slack {
		f.event.Last = frame
	}
	return over, ok
}

// Finish ends the event under way, and returns it if it counts.
func (f *Finder) Finish() (Event, bool) {
	objects := len(f.objects)
	if f.objects = nil; objects == 0 || f.moved < f.Shortest-slack {
		return Event{}, false
	}
	f.found++
	f.event.Number, f.event.Objects = f.found, objects
	return f.event, true
}

// UnderWay returns the event that has begun, as far as it has come. It may yet
// prove too short.
func (f *Finder) UnderWay() (Event, bool) { return f.event, f.objects != nil }

// Cut is like [Finder.Finish], and pads no later event with the frames so far.
func (f *Finder) Cut() (Event, bool) {
	f.recent = nil
	return f.Finish()
}
