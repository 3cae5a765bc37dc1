package editor

import (
	"cmp"
	"context"
	"errors"
	"image"
	"math"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
)

// A session is one run of the editor. Its actions return what to tell the user.
type session struct {
	task      Task
	previewer previewer
	original  []byte // the preview of the picture as it came
	finish    func()
	share     atomic.Uint64 // the bits of the share of a fill that is done

	mu sync.Mutex // held for the whole of an action
	history
	savedFill, savedMask int // the versions that are in the files
	closed               bool
}

func newSession(task Task, finish func()) (s *session, err error) {
	m := task.Picture
	s = &session{task: task, previewer: newPreviewer(task.Name, m), finish: finish, history: history{picture: m}}
	if slices.Contains(task.Marked, true) {
		s.initial = task.Marked
	}
	s.original, err = s.previewer.encode(s.previewer.crop(m, m.Bounds()))
	return s, err
}

// close waits for the action under way, and lets no other begin.
func (s *session) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}

// A state is all that the page shows.
type state struct {
	Name   string `json:"name"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Fills  bool   `json:"fills"` // or else it only draws a mask

	Initial bool     `json:"initial"` // whether the marks begin with the initial ones
	Strokes []stroke `json:"strokes"`
	Tiles   []tile   `json:"tiles"`

	CanUndo        bool `json:"canUndo"`
	CanRedo        bool `json:"canRedo"`
	UnsavedPicture bool `json:"unsavedPicture"`
	UnsavedMarks   bool `json:"unsavedMarks"`
}

type tile struct {
	Column  int    `json:"column"`
	Row     int    `json:"row"`
	Box     [4]int `json:"box"` // left, top, width and height
	Version int    `json:"version"`
}

func (s *session) state() *state {
	lastFill, strokes := s.sinceFill()
	now := &state{
		Name: filepath.Base(s.task.Name), Width: s.picture.Width, Height: s.picture.Height, Fills: s.task.Fill != nil,
		Initial: s.initial != nil && lastFill == 0, Strokes: strokes, Tiles: []tile{},
		CanUndo: s.done > 0, CanRedo: s.done < len(s.steps),
		UnsavedPicture: lastFill != s.savedFill,
		UnsavedMarks:   s.version() != s.savedMask && (len(strokes) > 0 || s.task.Fill == nil),
	}
	versions := map[image.Point]int{}
	for _, step := range s.steps[:s.done] {
		if step.fill != nil {
			for at := range step.fill.tiles {
				versions[at] = step.id
			}
		}
	}
	for at, version := range versions {
		r := tileRect(at, s.picture.Bounds())
		now.Tiles = append(now.Tiles, tile{at.X, at.Y, [4]int{r.Min.X, r.Min.Y, r.Dx(), r.Dy()}, version})
	}
	return now
}

var errNothingMarked = errors.New("nothing is marked yet")

func (s *session) progress(done, total int) {
	s.share.Store(math.Float64bits(float64(done) / float64(max(total, 1))))
}

// fillMarks works on a copy, so that a fill that fails or is cancelled leaves no trace.
func (s *session) fillMarks(ctx context.Context) (string, error) {
	s.progress(0, 1)
	marked := s.marks()
	if !slices.Contains(marked, true) {
		return "", errNothingMarked
	}
	filled := s.picture.Clone()
	if err := cmp.Or(s.task.Fill(ctx, filled, marked), ctx.Err()); err != nil {
		return "", err
	}
	s.addFill(filled, marked)
	return "", nil
}

func (s *session) savePicture(context.Context) (string, error) {
	lastFill, _ := s.sinceFill()
	message, err := s.task.Save(s.picture, lastFill != 0)
	if err != nil {
		return "", err
	}
	s.savedFill = lastFill
	if slices.Contains(s.marks(), true) {
		message += " What is still marked has not been filled."
	}
	return message, nil
}

func (s *session) saveMask(context.Context) (string, error) {
	mask := s.mask()
	if !slices.Contains(mask.Pix, 255) {
		return "", errNothingMarked
	}
	message, err := s.task.SaveMask(mask)
	if err == nil {
		s.savedMask = s.version()
	}
	return message, err
}
