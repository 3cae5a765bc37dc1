package track

import (
	"image"
	"slices"
)

const (
	// In sides of the whole: how far an object's pieces may spread beyond it, how
	// wide a post may be, and how far the pieces may travel while they are two.
	pieceSpread = 0.1
	pieceGap    = 0.15
	pieceWay    = 0.6

	abreast = 0.6 // the share of their height at which two blobs are side by side

	// A speck never has this confidence or this share of the picture, nor travels
	// this many of its lengths.
	speckShare      = 1.0 / 500
	speckConfidence = 0.85
	speckWay        = 3
)

// mend returns a copy of frames in which the pieces that a post, or a coat of the
// wall's colour, has cut an object into are joined again. It does little harm to
// join two objects for a while, since they are then placed as any that touch.
func mend(frames [][]Blob, chains []*chain) [][]Blob {
	partOf := map[*Blob]*Blob{}
	whole := func(b *Blob) *Blob {
		for partOf[b] != nil {
			b = partOf[b]
		}
		return b
	}
	unite := func(p, q *chain, joined image.Rectangle) {
		if p == q || !arePieces(p, q, joined) {
			return
		}
		for frame := max(p.first, q.first); frame < min(p.end(), q.end()); frame++ {
			if a, b := whole(p.at(frame)), whole(q.at(frame)); a != b {
				partOf[a] = b
			}
		}
	}
	present := make([][]*chain, len(frames))
	for _, c := range chains {
		for frame := c.first; frame < c.end(); frame++ {
			present[frame] = append(present[frame], c)
		}
	}
	for _, c := range chains {
		for _, d := range []direction{backward, forward} {
			frame, siblings := c.first, c.onward(d)
			if d == forward {
				frame = c.end() - 1
			}
			box := c.at(frame).Rectangle
			for k, p := range siblings {
				for _, q := range siblings[:k] {
					unite(p, q, box)
				}
			}
			if len(siblings) > 0 {
				continue
			}
			// What begins or ends as a scrap beside another may be its far side.
			for _, other := range present[frame] {
				near := other.at(frame).Rectangle
				if area(box) < minorShare*area(near) && box.Overlaps(near.Inset(-int(pieceGap*side(near)))) {
					unite(c, other, box.Union(near))
				}
			}
		}
	}

	mended := make([][]Blob, len(frames))
	for i, blobs := range frames {
		var wholes []*Blob
		for j := range blobs {
			piece := &blobs[j]
			if k := slices.Index(wholes, whole(piece)); k >= 0 {
				mended[i][k].merge(piece)
			} else {
				wholes, mended[i] = append(wholes, whole(piece)), append(mended[i], *piece)
			}
		}
	}
	return mended
}

// arePieces reports whether two chains that part from a whole, or meet in it, keep
// to its size and do not get far while they are two.
func arePieces(p, q *chain, whole image.Rectangle) bool {
	first, end := max(p.first, q.first), min(p.end(), q.end())
	for frame := first; frame < end; frame++ {
		a, b := p.at(frame).Rectangle, q.at(frame).Rectangle
		scale, growth := side(whole), a.Union(b).Size().Sub(whole.Size())
		way := pieceWay * scale
		if float64(min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y)) > abreast*float64(max(a.Dy(), b.Dy())) {
			way = 0 // the gap that a post makes stands still; that between companions moves
		}
		if float64(max(growth.X, growth.Y)) > pieceSpread*scale ||
			min(travel(p.at(first).Rectangle, a), travel(q.at(first).Rectangle, b)) > way {
			return false
		}
	}
	return true
}

func (b *Blob) merge(piece *Blob) {
	b.Centroid = vector(b.Centroid).toward(piece.Centroid, float64(piece.Area)/float64(b.Area+piece.Area))
	b.Rectangle, b.Confidence, b.Area = b.Union(piece.Rectangle), max(b.Confidence, piece.Confidence), b.Area+piece.Area
	b.Colours.merge(&piece.Colours)
}

// withoutSpecks returns each frame's blobs, but for those of chains that are faint
// and small, get nowhere, and last less than so many frames: a leaf, or a ribbon in
// the wind.
func withoutSpecks(chains []*chain, picture image.Rectangle, frames, lasting int) [][]Blob {
	kept := make([][]Blob, frames)
	for _, c := range chains {
		n, length, salient, inner := len(c.blobs), 0.0, false, false
		for _, b := range c.blobs {
			length += float64(max(b.Dx(), b.Dy())) / float64(n)
			inner = inner || b.In(picture.Inset(1)) // a drifting camera uncovers scraps at its edge
			salient = salient || b.Confidence >= speckConfidence || float64(b.Area) >= speckShare*area(picture)
		}
		far := n >= recent && travel(c.blobs[0].Rectangle, c.blobs[n-1].Rectangle) > speckWay*length
		if salient || far || inner && n >= min(lasting, frames/2) {
			for i, b := range c.blobs {
				kept[c.first+i] = append(kept[c.first+i], *b)
			}
		}
	}
	return kept
}
