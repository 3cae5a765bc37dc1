package bgsub

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/bgsub/track"
)

// noIdentity fills the second column of a detection.
const noIdentity = -1

// writeBox writes a line in MOTChallenge's layout, which counts pixels from 1.
func writeBox(w io.Writer, frame, id int, b track.Box) {
	fmt.Fprintf(w, "%d,%d,%d,%d,%d,%d,%.3f,-1,-1,-1\n", frame, id, b.Min.X+1, b.Min.Y+1, b.Dx(), b.Dy(), b.Confidence)
}

// writeText creates a file with what fill writes. The writer keeps its first
// error, so fill need not look for one.
func writeText(path string, fill func(w io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	return errors.Join(fill(w), w.Flush(), f.Close())
}

// writeBoxes lists the objects that are in sight in one window's core.
func writeBoxes(path string, s *sightings, settings settings) error {
	return writeText(path, func(w io.Writer) error {
		for i := s.core().first; i < s.core().end; i++ {
			for _, o := range s.objects(i, 0) {
				if o.Confidence > 0 {
					writeBox(w, settings.number(i), noIdentity, o.Box)
				}
			}
		}
		return nil
	})
}

// writeTracks lists the objects of all the parts.
func writeTracks(ctx context.Context, path string, parts []string, settings settings) error {
	return writeText(path, func(w io.Writer) error {
		return walk(ctx, parts, func(_ int, s *sightings) error {
			for i := s.core().first; i < s.core().end; i++ {
				objects := s.objects(i, 0)
				slices.SortFunc(objects, func(a, b object) int { return a.id - b.id })
				for _, o := range objects {
					writeBox(w, settings.number(i), o.id, o.Box)
				}
			}
			return nil
		})
	})
}

// findEvents returns the events of all the parts, and counts their objects.
func findEvents(ctx context.Context, parts []string, settings settings) (events []event.Event, objects int, err error) {
	finder := event.Finder{Rules: settings.Rules}
	keep := func(e event.Event, ok bool) {
		if ok {
			events = append(events, e)
		}
	}
	err = walk(ctx, parts, func(_ int, s *sightings) error {
		for i := s.core().first; i < s.core().end; i++ {
			keep(finder.Add(s.frame(i, settings), moving(s.objects(i, 0))))
		}
		for _, t := range s.Tracks {
			objects = max(objects, t.id)
		}
		return nil
	})
	keep(finder.Finish())
	return events, objects, err
}

// moving returns the identities of the objects that move.
func moving(objects []object) (ids []int) {
	for _, o := range objects {
		if o.moving {
			ids = append(ids, o.id)
		}
	}
	return ids
}

func writeEvents(path string, events []event.Event) error {
	return writeText(path, func(w io.Writer) error {
		fmt.Fprint(w, event.Header)
		for _, e := range events {
			fmt.Fprint(w, e.Line())
		}
		return nil
	})
}
