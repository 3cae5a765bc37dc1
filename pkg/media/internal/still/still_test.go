package still

import "testing"

func TestBlocksGoOnlyWhereTheyApply(t *testing.T) {
	d := Metadata{Format: "PNG", Blocks: []Block{{Kind: "iCCP", Profile: true}, {Kind: "tEXt"}}}
	if gray := d.BlocksFor("PNG", 2); len(gray) != 1 || gray[0].Kind != "tEXt" {
		t.Errorf("grey gets %v of a colour image's blocks", gray)
	}
	if same, other := d.BlocksFor("PNG", 4), d.BlocksFor("JPEG", 3); len(same) != 2 || !same[0].Profile || len(other) != 0 {
		t.Errorf("PNG gets %v and JPEG %v", same, other)
	}
}
