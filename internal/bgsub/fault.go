package bgsub

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
)

// A Fault is a run of frames whose masks cannot be trusted, for one cause. The
// frames are numbered as in boxes.csv.
type Fault struct {
	Cause scene.Fault `json:"cause"`
	First int         `json:"first"`
	Last  int         `json:"last"`
}

// explanations complete the sentence "In frames 5-9, ...".
var explanations = []struct {
	cause scene.Fault
	text  string
}{
	{scene.Blank, "the picture is blank, so the masks are empty"},
	{scene.Garbled, "the picture is unlike any around it, as from damage or a flash, so the masks are empty"},
	{scene.Moving, "the camera moves, and blur, parallax or restless ground defeats the registration, so the masks and the background may be poor"},
	{scene.Restless, "much of the ground is never seen at rest, as under a dense crowd, rough water or a fast camera, so the masks come from a fixed contrast and may be poor"},
	{scene.Covered, "nothing of the background shows, so the masks are full"},
	{scene.Unknown, "the view or the light is new, so the masks are empty until it is learnt"},
}

func explain(cause scene.Fault) string {
	for _, e := range explanations {
		if e.cause == cause {
			return e.text
		}
	}
	return "the masks may be poor"
}

// joinFaults sorts faults, and joins those that follow each other with one cause.
func joinFaults(faults []Fault, stride int) (joined []Fault) {
	slices.SortFunc(faults, func(a, b Fault) int { return a.First - b.First })
	for _, f := range faults {
		if last := len(joined) - 1; last >= 0 && joined[last].Cause == f.Cause && joined[last].Last+stride == f.First {
			joined[last].Last = f.Last
		} else {
			joined = append(joined, f)
		}
	}
	return joined
}

// describeFaults returns one warning for each cause.
func describeFaults(faults []Fault, stride int) (warnings []string) {
	const mostNamed = 6
	for _, e := range explanations {
		var runs []string
		frames := 0
		for _, f := range faults {
			if f.Cause != e.cause {
				continue
			}
			frames += (f.Last-f.First)/max(stride, 1) + 1
			if runs = append(runs, fmt.Sprint(f.First)); f.Last > f.First {
				runs[len(runs)-1] += fmt.Sprint("-", f.Last)
			}
		}
		if len(runs) > mostNamed {
			runs = append(runs[:mostNamed], "and more that --json lists")
		}
		if frames > 0 {
			warnings = append(warnings, fmt.Sprintf("in %s (%s) %s", count(frames, "frame"), strings.Join(runs, ", "), e.text))
		}
	}
	return warnings
}
