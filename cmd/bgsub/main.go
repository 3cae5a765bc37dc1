// Command bgsub separates people and cars from the background of a video.
package main

import (
	"context"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/bgsub/live"
	"github.com/proxproj/proxproj/internal/cli"
)

func main() {
	// The heap is a few large buffers with no pointers, so collecting it often
	// costs little and keeps the peak near what is in use.
	debug.SetGCPercent(40)
	cli.Main(newCommand())
}

const long = `bgsub finds people, cars and other objects in a video, and separates them from
the background. INPUT is a video file, a TIFF stack, or a folder of frames in
natural order. It may be of any length. Several inputs, or a folder of videos,
each get a folder of their name in DIR.

Outputs, all with the input's size, colours and times:
  background  each frame without its objects
  foreground  the objects on black
  mask        white on the objects, black elsewhere
  overlay     the input with its objects tinted and boxed; with tracks, numbered
  cutout      the objects on a transparent ground, always as PNG frames
  plate       one still of the empty scene, plate.png
  panorama    all of it that a moving camera shows, in a size of its own
  boxes       boxes.csv, in MOTChallenge's detection layout
  tracks      tracks.csv, the same with an identity for each object
  events      events.csv, the stretches in which something moves
  clips       each event, cut from the input with its sound
  report      report.html, a page on which to review the events

With --live, standard output gets one JSON line a frame, videos come in segments,
and -o may be left out. BGSUB_PASSWORD gives the password of the URL's user.

The background is modelled by stable principal component pursuit, in windows of
up to 600 frames. The solver's flags apply to each window. Blank frames are left
out, a cut gets a new background, and a warning names frames whose masks are poor.`

const examples = `  bgsub street.mp4 -o out
  bgsub night/ -o out --emit events,clips,report --resume
  bgsub frames/ --edit --roi road.png
  bgsub --live rtsp://admin@camera/stream -o out --emit events,clips
  bgsub frames/ -o out --emit mask,boxes --format png --roi road.png
  bgsub highway/input --truth highway/groundtruth --emit none
  bgsub street.mp4 --exact --gray --frames 250 --emit none --json
  bgsub week.mp4 -o out --shard 0/2; bgsub week.mp4 -o out --shard 1/2
  bgsub --merge out`

// options are the job, or the folder to merge instead.
type options struct {
	bgsub.Job
	editing

	merge string
	batch bool
	live  bgsub.Live
}

// patience is shortened by tests.
var patience = live.UsualPatience

func newCommand() *cobra.Command {
	o := options{Job: bgsub.Job{
		Emit:   bgsub.DefaultOutputs(),
		Rules:  event.Rules{Shortest: 0.5, Padding: 1},
		Format: bgsub.MP4,
	}, live: bgsub.Live{Segment: 60, Password: os.Getenv("BGSUB_PASSWORD"), Patience: patience}}
	return cli.New(cli.Command{
		Use:     "bgsub INPUT... -o DIR",
		Short:   "Separate people and cars from the background of a video",
		Long:    long,
		Example: examples,
		Args: func(cmd *cobra.Command, args []string) error {
			if o.edit || o.noBrowser {
				return o.checkEdit(cmd, args)
			}
			if cmd.Flags().Changed("merge") {
				return checkMerge(cmd, args, o.merge)
			}
			if cmd.Flags().Changed("live") {
				return checkLive(cmd, args, o.live.Source, o.Emit)
			}
			return cli.Args("INPUT")(cmd, args[:min(len(args), 1)])
		},
		Flags: o.addFlags,
		Groups: []cli.Group{
			{Title: "Events", Flags: "min-event padding"},
			{Title: "Input", Flags: "start frames stride rate track gray"},
			{Title: "Cameras", Flags: "live segment"},
			{Title: "Long recordings and many files", Flags: "resume shard merge"},
			{Title: "Drawing a region, and scoring", Flags: "edit no-browser truth"},
			{Title: "Solver", Flags: "exact lambda"},
		},
		Help: map[string]string{
			"tol":    "stop a solve when its objective changes by this relative `accuracy` (default: automatic)",
			"eps":    "`radius` of the noise, |L + S - M| <= eps, in 0-255 units (default: from the data)",
			"memory": "keep within this `size` of memory, by shorter windows (default: " + bgsub.DefaultMemory.String() + "; with --exact, what is free)",
		},
		Prepare: o.prepare,
		Run: func(ctx context.Context, env *cli.Env, args []string) (cli.Result, error) {
			if len(args) > 0 {
				o.Input = args[0]
			}
			switch {
			case o.merge != "":
				return bgsub.Merge(ctx, env, o.merge, o.Input)
			case o.edit:
				return o.drawRegion(ctx, env)
			case o.live.Source != "":
				return o.RunLive(ctx, env, o.live)
			case o.batch:
				return o.RunBatch(ctx, env, args)
			}
			return o.Run(ctx, env)
		},
	})
}

func (o *options) addFlags(f *pflag.FlagSet) {
	f.StringVarP(&o.Dir, "output", "o", "", "write the outputs into `DIR`")
	f.Var(&o.Emit, "emit", "the outputs to write, as a comma `list`, or none")
	f.Var(cli.Choice(&o.Format, bgsub.MP4, bgsub.PNG), "format", "write sequences as videos, or as folders of frames")
	f.Float64Var(&o.Sensitivity, "sensitivity", 1, "a `factor` above 1 finds fainter objects, below 1 fewer false ones")
	f.IntVar(&o.MinArea, "min-area", 0, "drop objects of fewer than `N` pixels; below 256, also look more closely at large frames (default: by the evidence)")
	f.StringVar(&o.Region, "roi", "", "look for objects only where the mask `FILE` is white")
	o.addEditFlags(f)
	f.Var(cli.Seconds(&o.Rules.Shortest), "min-event", "leave out events whose motion lasts less than this `time`")
	f.Var(cli.Seconds(&o.Rules.Padding), "padding", "begin each event this `time` before its motion, and end it as long after")
	f.StringVar(&o.Truth, "truth", "", "score the masks against the true ones in `DIR`, named or numbered as the frames are")
	f.IntVar(&o.Start, "start", 0, "skip the first `N` frames")
	f.IntVar(&o.Frames, "frames", 0, "use at most `N` frames (default: all)")
	f.IntVar(&o.Stride, "stride", 1, "use every `N`th frame; the outputs keep the duration")
	f.Float64Var(&o.Rate, "rate", 0, "the input's `frames` a second (default: its own times, or 25 for a folder)")
	f.IntVar(&o.Track, "track", 0, "read video track `N` of a file that has several, from 1 (default: the one that players show)")
	f.BoolVar(&o.Gray, "gray", false, "work in grey")
	f.BoolVar(&o.Exact, "exact", false, "solve the paper's problem as it stands: all pixels and frames in one matrix")
	f.Float64Var(&o.Lambda, "lambda", 0, "`weight` of the sparse term (default: from the matrix's size)")
	f.StringVar(&o.live.Source, "live", "", "answer each frame of `SOURCE` as it comes: an RTSP or HTTP URL, a V4L2 device, or - for standard input")
	f.Var(cli.Seconds(&o.live.Segment), "segment", "with --live, begin new video files after this `time`")
	f.Var(&o.Shard, "shard", "compute only share I of N, with I from 0")
	f.StringVar(&o.merge, "merge", "", "join the shards in `DIR`; for clips, give INPUT too if it has moved")
	f.BoolVar(&o.Resume, "resume", false, "go on from the finished windows of an interrupted run or shard, and skip the inputs that are done")
}
