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
