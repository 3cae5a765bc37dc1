package bgsub

import (
	"fmt"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// DefaultMemory is the budget for windows when --memory is not given: half of
// a small laptop's.
const DefaultMemory = 4 * cli.GiB

// Memory beside that of the windows, as measured with H.264 in and out.
const (
	programBytes         = 128 << 20
	decoderBytesPerPixel = 24
	encoderBytesPerPixel = 38
)

// overhead returns the memory that reading and writing take, whatever the
// number of frames.
func overhead(f media.VideoFormat, deep bool, emit Outputs) int64 {
	perPixel := decoderBytesPerPixel + readAhead*f.Channels
	batch := batchLength(f)
	if emit.usesFrames() || emit.has(Page) {
		perPixel += decoderBytesPerPixel + batch*f.Channels
	}
	if emit.usesBackground() {
		perPixel += decoderBytesPerPixel
	}
	for _, o := range emit {
		if o.isSequence() {
			perPixel += encoderBytesPerPixel + batch*o.channels(f.Channels)
		}
	}
	if deep {
		perPixel += 2 * f.Channels * (batch + 3) // for each reader and each background
	}
	return programBytes + int64(perPixel)*int64(f.Width)*int64(f.Height)
}

// windowLength returns the longest windows that the budget allows. They do not
// depend on the number of cores, which differs between shards' machines. The
// budget is cramped if it has no room for a camera that travels.
func windowLength(env *cli.Env, c *clip, s *settings, a *scene.Analyzer) (length int, cramped bool, err error) {
	fixed, perFrame := overhead(c.format, c.deep(), s.Emit), a.BytesPerFrame()
	if s.Emit.usesBackground() {
		fixed += a.BackgroundBytes(c.deep())
	}
	if s.Emit.has(Panorama) {
		fixed += a.PanoramaBytes(c.deep())
	}
	need := func(length int) int64 {
		if length == c.frames {
			return fixed + int64(length)*perFrame
		}
		// The surroundings have a decoder of their own.
		return fixed + int64(length+2*surroundingFrames(length))*perFrame + decoderBytesPerPixel*int64(s.Width)*int64(s.Height)
	}
	least, most := min(c.frames, shortestWindow), min(c.frames, longestWindow)
	what := fmt.Sprintf("a video of %dx%d with these outputs", s.Width, s.Height)
	if err := env.CheckMemory(what, min(need(least), need(most))); err != nil {
		return 0, false, fmt.Errorf("%w, or --emit fewer", err)
	}
	budget := env.Memory
	if !env.Given("memory") {
		budget = min(budget, DefaultMemory)
	}
	fits := func(length int) bool {
		return need(length)+a.RoamBytes(length, s.Emit.usesBackground()) <= int64(budget)
	}
	length = most
	// Room is left for a camera that travels, but no job is refused for lack of it.
	for length > least && !fits(length) {
		length--
	}
	if length < most/4 && !env.Given("memory") {
		env.Warnf("memory allows windows of only %d frames, in which slow objects are harder to find; --memory sets the budget", length)
	}
	return length, !fits(length), nil
}
