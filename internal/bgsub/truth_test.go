package bgsub

import (
	"maps"
	"strings"
	"testing"
)

func TestMasksPairWithFramesByNameOrElseByNumber(t *testing.T) {
	for name, c := range map[string]struct {
		masks, frames string
		want          map[int]string
	}{
		"names":             {"t/b.png t/c.png", "a.jpg b.jpg c.jpg", map[int]string{1: "t/b.png", 2: "t/c.png"}},
		"CDnet":             {"gt000010.png gt000100.png", "in000001.jpg in000010.jpg in000100.jpg", map[int]string{1: "gt000010.png", 2: "gt000100.png"}},
		"names come first":  {"cam2_1.png", "cam1_1.jpg cam2_1.jpg", map[int]string{1: "cam2_1.png"}},
		"the last number":   {"2024_7_mask.png", "2024_06.jpg 2024_07.jpg", map[int]string{1: "2024_7_mask.png"}},
		"no numbers":        {"roi.png", "a.jpg b.jpg", map[int]string{}},
		"a video":           {"000001.png 000030.png roi.png", "", map[int]string{0: "000001.png", 29: "000030.png"}},
		"a video from zero": {"000000.png 000030.png", "", map[int]string{0: "000000.png", 30: "000030.png"}},
	} {
		var frames []string
		frames = append(frames, strings.Fields(c.frames)...)
		if got, err := pairMasks(strings.Fields(c.masks), frames); err != nil || !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
	if _, err := pairMasks([]string{"gt1.png", "gt01.png"}, nil); err == nil || !strings.Contains(err.Error(), "gt1.png and gt01.png") {
		t.Errorf("two masks of one frame give %v", err)
	}
}
