package editor

import (
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"image"
	"io"
	"io/fs"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/proxproj/proxproj/internal/web"
)

//go:embed page
var files embed.FS

type action func(context.Context) (message string, err error)

// A reply is one line of JSON. An action sends any number with its progress,
// and then one with the state. Closing the connection cancels it.
type reply struct {
	Progress float64 `json:"progress,omitempty"`
	State    *state  `json:"state,omitempty"`
	Message  string  `json:"message,omitempty"`
	Error    string  `json:"error,omitempty"`
}

func (s *session) routes() http.Handler {
	mux := http.NewServeMux()
	page, _ := fs.Sub(files, "page") // fails only on a malformed name
	mux.Handle("GET /", http.FileServerFS(page))
	mux.HandleFunc("GET /theme.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		_, _ = io.WriteString(w, web.Theme)
	})
	mux.HandleFunc("GET /original", func(w http.ResponseWriter, _ *http.Request) { sendImage(w, s.original, nil) })
	mux.HandleFunc("GET /initial", func(w http.ResponseWriter, _ *http.Request) {
		file, err := encodeMarks(s.initial, s.picture.Bounds())
		sendImage(w, file, err)
	})
	mux.HandleFunc("GET /tile/{column}/{row}", s.serveTile)

	simple := func(do func()) action { return func(context.Context) (string, error) { do(); return "", nil } }
	actions := map[string]action{"look": simple(func() {}), "undo": simple(s.undo), "redo": simple(s.redo), "save-mask": s.saveMask}
	if s.task.Fill != nil {
		actions["fill"], actions["save"] = s.fillMarks, s.savePicture
	}
	for name, do := range actions {
		mux.HandleFunc("POST /"+name, func(w http.ResponseWriter, r *http.Request) { s.act(w, r, do) })
	}
	mux.HandleFunc("POST /stroke", s.serveStroke)
	mux.HandleFunc("POST /finish", func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusNoContent)
		_ = http.NewResponseController(w).Flush()
		s.finish()
	})
	return mux
}

func (s *session) serveStroke(w http.ResponseWriter, r *http.Request) {
	var drawn stroke
	if err := json.NewDecoder(r.Body).Decode(&drawn); errors.As(err, new(*http.MaxBytesError)) {
		http.Error(w, "the stroke is too long", http.StatusRequestEntityTooLarge)
	} else if err = cmp.Or(err, drawn.check()); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	} else {
		s.act(w, r, func(context.Context) (string, error) { return "", s.addStroke(drawn) })
	}
}

func (s *session) act(w http.ResponseWriter, r *http.Request, do action) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		http.Error(w, "the command has ended", http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/x-ndjson")
	send := func(line reply) {
		// A page that has gone asks for the state when it is back.
		_ = json.NewEncoder(w).Encode(line)
		_ = http.NewResponseController(w).Flush()
	}
	outcome := make(chan reply)
	go func() {
		message, err := do(r.Context())
		if err != nil {
			outcome <- reply{State: s.state(), Error: err.Error()}
		} else {
			outcome <- reply{State: s.state(), Message: message}
		}
	}()
	for tick := time.Tick(100 * time.Millisecond); ; {
		select {
		case last := <-outcome:
			if r.Context().Err() != nil {
				panic(http.ErrAbortHandler) // by which the page knows that the command has ended
			}
			send(last)
			return
		case <-tick:
			send(reply{Progress: math.Float64frombits(s.share.Load())})
		}
	}
}

func (s *session) serveTile(w http.ResponseWriter, r *http.Request) {
	column, columnErr := strconv.ParseUint(r.PathValue("column"), 10, 20)
	row, rowErr := strconv.ParseUint(r.PathValue("row"), 10, 20)
	box := tileRect(image.Pt(int(column), int(row)), s.picture.Bounds())
	if columnErr != nil || rowErr != nil || box.Empty() {
		http.NotFound(w, r)
		return
	}
	s.mu.Lock()
	part := s.previewer.crop(s.picture, box)
	s.mu.Unlock()
	file, err := s.previewer.encode(part)
	sendImage(w, file, err)
}

func sendImage(w http.ResponseWriter, file []byte, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", http.DetectContentType(file))
	_, _ = w.Write(file)
}
