package bgsub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/proxproj/proxproj/internal/bgsub/live"
	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
)

// Live is what a job on a live source needs besides.
type Live struct {
	Source   string  // a URL, a device, or "-"
	Password string  // for the URL's user, unless it is empty
	Segment  float64 // seconds of each video file
	Patience live.Patience
}

// The warm-up ends after warmUpTime if it has the fewest frames, or else with the most.
const (
	warmUpTime                  = 3 // seconds
	fewestWarmUp, longestWarmUp = 12, 75

	// mostInFlight frames may be between the source and the outputs: those of the
	// warm-up, and as many that come while it is fitted.
	mostInFlight = 2 * longestWarmUp
)

// A liveView is a run of a source's frames that have one size.
type liveView struct {
	format   media.VideoFormat // with the rate of the selected frames
	metadata media.Metadata
	levels   raster.Levels
	analyzer *scene.Analyzer
	room     chan struct{} // has a value for each frame in flight
}

// A liveFrame goes from the intake to the judge, and on to the recorder.
type liveFrame struct {
	live.Arrival

	view    *liveView
	skipped int          // frames just before it
	picture *media.Image // nil unless the outputs show it
	reduced *scene.Frame

	model   *scene.Model
	objects []object
}

func (f *liveFrame) release() { <-f.view.room }

var errEnough = errors.New("--frames has been reached")

// RunLive does the job on a source as its frames come, until it or ctx ends. Each
// frame's objects go to standard output, and the outputs grow in place.
func (j *Job) RunLive(ctx context.Context, env *cli.Env, l Live) (*LiveReport, error) {
	in, out := env.Serve()
	feed, err := j.newFeed(env, l, in)
	if err != nil {
		return nil, err
	}
	report := newLiveReport()
	rec, err := newRecorder(env, j, feed.Name, l.Segment, report)
	if err != nil {
		return nil, err
	}
	// An interrupt stops only the source, and what has come is finished.
	group, working := errgroup.WithContext(context.WithoutCancel(ctx))
	reading, stop := context.WithCancel(working)
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	arrived, judged := make(chan *liveFrame, mostInFlight), make(chan *liveFrame, mostInFlight)
	intake := &intake{job: j, env: env, name: feed.Name, frames: arrived}
	var lost error
	group.Go(func() error {
		defer close(arrived)
		lost = feed.Run(reading, func(a live.Arrival, read func(*media.Image) error) error { return intake.take(reading, a, read) })
		return nil
	})
	group.Go(func() error {
		defer close(judged)
		return (&judge{env: env, out: out, report: report, frames: arrived, judged: judged}).run(working)
	})
	group.Go(func() error { return cmp.Or(rec.run(judged, l.Patience.Stall), rec.close()) })
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if report.Skipped += intake.skipped; errors.Is(lost, errEnough) || ctx.Err() != nil {
		lost = nil
	}
	if lost == nil && report.Frames == 0 {
		lost = cmp.Or(ctx.Err(), fmt.Errorf("%s ended before the frames that --start leaves", feed.Name))
	}
	return report, lost
}

func (j *Job) newFeed(env *cli.Env, l Live, stdin io.Reader) (*live.Feed, error) {
	options := media.VideoOptions{Gray: j.Gray, Limits: env.Limits, Track: j.Track}
	f := &live.Feed{Patience: l.Patience, Name: media.StreamName(l.Source), Rate: j.Rate, Note: env.Notef}
	if l.Source == "-" {
		f.Name, f.Pipe = "standard input", true
		f.Open = func(ctx context.Context) (*media.Stream, error) { return media.NewStream(ctx, stdin, f.Name, options) }
		return f, nil
	}
	if u, err := url.Parse(l.Source); err == nil && l.Password != "" && u.Host != "" {
		if u.User == nil {
			return nil, cli.Usagef("a password is set, but the URL has no user for it, as rtsp://admin@camera/stream has")
		}
		u.User = url.UserPassword(u.User.Username(), l.Password)
		l.Source = u.String()
	}
	f.Open = func(ctx context.Context) (*media.Stream, error) { return media.OpenStream(ctx, l.Source, options) }
	return f, nil
}

// A LiveReport describes a live run. Its fits add up as the windows of a [Report] do.
type LiveReport struct {
	Report

	Skipped int `json:"skipped"` // frames, to keep up with a camera
	Gaps    int `json:"gaps"`    // in which the source was lost
}

func newLiveReport() *LiveReport {
	r := &LiveReport{Report: *newReport(settings{}, "")}
	r.Sighted, r.Faults = &Sighted{}, []Fault{}
	return r
}

// Summary implements [cli.Result].
func (r *LiveReport) Summary() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s of %dx%d, %d skipped, %s; found %s in %s\n",
		count(r.Frames, "frame"), r.Width, r.Height, r.Skipped, count(r.Gaps, "gap"), count(r.Objects, "object"), count(r.Events, "event"))
	for _, name := range r.Outputs {
		fmt.Fprintf(&b, "wrote %s\n", name)
	}
	return b.String()
}
