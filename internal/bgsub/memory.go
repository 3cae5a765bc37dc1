package bgsub

import (
	"fmt"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/cli"
)

// DefaultMemory is the budget for windows when --memory is not given: half of
// a small laptop's, and enough for the longest windows of 4K video.
const DefaultMemory = 4 * cli.GiB

// Memory beside that of the windows, as measured with H.264 in and out.
const (
	programBytes         = 128 << 20
	decoderBytesPerPixel = 24
	encoderBytesPerPixel = 16
)

// overhead returns the memory that reading and writing take, whatever the
// number of frames.
func overhead(c *clip, s *settings) int64 {
	perPixel := decoderBytesPerPixel + readAhead*c.format.Channels
	batch := batchLength(c)
	if s.Emit.usesFrames() {
		perPixel += decoderBytesPerPixel + batch*c.format.Channels
	}
	if s.Emit.usesBackground() {
		perPixel += decoderBytesPerPixel
	}
	for _, o := range s.Emit {
		if o.isSequence() {
			perPixel += encoderBytesPerPixel + batch*o.channels(c.format.Channels)
		}
	}
	return programBytes + int64(perPixel)*int64(c.format.Width)*int64(c.format.Height)
}

// windowLength returns the longest windows that the budget allows. They do not
// depend on the number of cores, which differs between shards' machines.
func windowLength(env *cli.Env, c *clip, s *settings, a *scene.Analyzer) (int, error) {
	fixed, perFrame := overhead(c, s), a.BytesPerFrame()
	if s.Emit.usesBackground() {
		fixed += a.BackgroundBytes()
	}
	least, most := min(c.frames, shortestWindow), min(c.frames, longestWindow)
	what := fmt.Sprintf("a video of %dx%d with these outputs", s.Width, s.Height)
	if err := env.CheckMemory(what, fixed+int64(least)*perFrame); err != nil {
		return 0, fmt.Errorf("%w, or --emit fewer", err)
	}
	budget := env.Memory
	if !env.Given("memory") {
		budget = min(budget, DefaultMemory)
	}
	length := max(least, int(min((int64(budget)-fixed)/perFrame, int64(most))))
	if length < most && !env.Given("memory") {
		env.Warnf("memory allows windows of only %d frames, in which people who stand still fade sooner; --memory sets the budget", length)
	}
	return length, nil
}
