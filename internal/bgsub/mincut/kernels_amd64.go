package mincut

func init() { vector.pass, vector.markRoots, vector.markOpen = passAVX2, markRootsAVX2, markOpenAVX2 }
