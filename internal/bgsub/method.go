package bgsub

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/proxproj/proxproj/internal/bgsub/scene"
	"github.com/proxproj/proxproj/internal/bgsub/track"
)

// A method reads the frames of a window and models them. It is given windows in
// rising order.
type method interface {
	fit(ctx context.Context, w window) (*model, error)
	close()
}

// A model is a window taken apart. It numbers frames from the window's first.
type model struct {
	objects

	window        window
	newBackground func(*clip) background

	solves  []scene.Solve
	faults  []scene.Fault // of each frame
	elapsed time.Duration // without the decoding
}

// objects are as in [scene.Model].
type objects interface {
	Mask(i int, dst []uint8)
	Blobs(i int) []track.Blob
}

// pipe fits each window while the one before it is written.
func pipe(ctx context.Context, windows []window, m method, r *renderer, report *Report) error {
	for _, w := range windows {
		r.total += w.core.len()
	}
	group, groupCtx := errgroup.WithContext(ctx)
	models := make(chan *model)
	group.Go(func() error {
		defer close(models)
		for _, w := range windows {
			fitted, err := m.fit(groupCtx, w)
			if err != nil {
				return err
			}
			select {
			case models <- fitted:
			case <-groupCtx.Done():
				return groupCtx.Err()
			}
		}
		return nil
	})
	group.Go(func() error {
		// A window that is fitted is finished even if the next one fails.
		for fitted := range models {
			p, err := r.write(ctx, fitted)
			if err != nil {
				return err
			}
			report.add(p)
			for _, s := range fitted.solves {
				report.History = appendHistory(report.History, s.History)
			}
		}
		return nil
	})
	return group.Wait()
}
