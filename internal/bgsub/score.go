package bgsub

import "fmt"

// confusion counts pixels over the frames that have a true mask.
type confusion struct {
	Frames         int   `json:"frames"`
	TruePositives  int64 `json:"true_positives"`
	FalsePositives int64 `json:"false_positives"`
	FalseNegatives int64 `json:"false_negatives"`
}

func (c *confusion) add(d confusion) {
	c.Frames += d.Frames
	c.TruePositives += d.TruePositives
	c.FalsePositives += d.FalsePositives
	c.FalseNegatives += d.FalseNegatives
}

// Score compares the masks with true ones. A ratio of nothing to nothing is nil.
type Score struct {
	ScoredFrames int      `json:"scored_frames"`
	Precision    *float64 `json:"precision"`
	Recall       *float64 `json:"recall"`
	FMeasure     *float64 `json:"f_measure"`
}

func (c confusion) score() *Score {
	ratio := func(hits, errors int64) *float64 {
		if hits+errors == 0 {
			return nil
		}
		return new(float64(hits) / float64(hits+errors))
	}
	return &Score{
		ScoredFrames: c.Frames,
		Precision:    ratio(c.TruePositives, c.FalsePositives),
		Recall:       ratio(c.TruePositives, c.FalseNegatives),
		FMeasure:     ratio(2*c.TruePositives, c.FalsePositives+c.FalseNegatives),
	}
}

func (s *Score) summary() string {
	show := func(ratio *float64) string {
		if ratio == nil {
			return "undefined"
		}
		return fmt.Sprintf("%.3f", *ratio)
	}
	return fmt.Sprintf("against %s: precision %s, recall %s, F-measure %s\n",
		count(s.ScoredFrames, "true mask"), show(s.Precision), show(s.Recall), show(s.FMeasure))
}
