package bgsub

import (
	"slices"
	"testing"
)

func TestEmitListsComeOutInOneOrder(t *testing.T) {
	for text, want := range map[string]Outputs{"boxes, Mask,mask": {Mask, Boxes}, "none": {}} {
		var got Outputs
		if err := got.Set(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzFlagValuesReadBackAsPrinted(f *testing.F) {
	for _, seed := range []string{"", "none", "mask,boxes", "none,mask", "mask,", "0/4", "4/4", "-1/2", "1/0", "1/2/3", "+1/02"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var outputs, sameOutputs Outputs
		if outputs.Set(text) == nil && (sameOutputs.Set(outputs.String()) != nil || !slices.Equal(outputs, sameOutputs)) {
			t.Errorf("%q gives %v, then %v", text, outputs, sameOutputs)
		}
		var shard, sameShard Shard
		if shard.Set(text) == nil && (sameShard.Set(shard.String()) != nil || shard != sameShard || shard.Index < 0 || shard.Index >= shard.Count) {
			t.Errorf("%q gives %v, then %v", text, shard, sameShard)
		}
	})
}

func TestEachInputGetsAFolderOfItsOwn(t *testing.T) {
	got, err := folderNames([]string{"/a/gate.mp4", "/a/yard.mp4", "/a/yard.avi", "/a/1.mp4", "/b/1.mp4", "/a/report.html.mp4", "/a/..mp4"})
	if want := []string{"gate", "yard.mp4", "yard.avi", "a-1.mp4", "b-1.mp4", "report.html.mp4", "..mp4"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := folderNames([]string{"/a/1.mp4", "/a/../a/1.mp4"}); err == nil {
		t.Error("one input was taken twice")
	}
}
