package bgsub

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media"
)

// labelOverlay returns the pieces of the overlay with their objects labelled. It
// writes those that it must change into scratch.
//
// Identities depend on all earlier windows, which a shard does not have. So only
// the first window labels its own piece, and the others that hold objects are
// encoded once more here, in a single run as in a merge.
func labelOverlay(ctx context.Context, parts []string, settings settings, scratch string) ([]string, error) {
	pieces := piecesOf(Overlay, parts, settings.Format)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(par.Workers(), len(settings.Emit))) // for which encoders have been budgeted
	var skipped float64
	err := walk(ctx, parts, func(k int, s *sightings) error {
		if k == 0 && settings.Start > 0 {
			skipped = s.Times[0]
		}
		if k == 0 || !slices.ContainsFunc(s.Tracks, func(t sighting) bool { return t.id > 0 }) {
			return nil
		}
		src, dst := pieces[k], filepath.Join(scratch, fmt.Sprint(k, filepath.Ext(pieces[k])))
		pieces[k] = dst
		group.Go(func() error {
			if settings.Format == PNG {
				return labelFrames(ctx, dst, src, s, trailLength(settings.Rate))
			}
			return labelVideo(ctx, dst, src, s, settings.Rate, skipped)
		})
		return nil
	})
	return pieces, cmp.Or(group.Wait(), err)
}

func labelVideo(ctx context.Context, dst, src string, s *sightings, rate, skipped float64) (err error) {
	in, err := media.OpenVideo(ctx, src, media.VideoOptions{Limits: anySize})
	if err != nil {
		return err
	}
	defer in.Close()
	format, options := in.Format(), media.MP4Options{Metadata: in.Metadata()}
	format.Rate, format.PixelAspect = rate, s.PixelAspect
	for _, t := range s.Times {
		options.Times = append(options.Times, t-skipped)
	}
	out, err := media.CreateMP4With(dst, format, options)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, out.Close()) }()
	picture := media.NewImage(format.Width, format.Height, format.Channels, 8)
	picture.Metadata = options.Metadata
	for i := s.core().first; i < s.core().end && err == nil; i++ {
		if err = in.Read(picture.Pix); err == nil {
			label(picture, s.objects(i, trailLength(rate)))
			err = out.Write(picture.Pix)
		}
	}
	return err
}

func labelFrames(ctx context.Context, dst, src string, s *sightings, trail int) error {
	frames, err := listFrames(src)
	if err := cmp.Or(err, os.Mkdir(dst, 0o777)); err != nil {
		return err
	}
	errs := make([]error, len(frames))
	par.For(len(frames), func(_, k int) {
		from, to := filepath.Join(src, frames[k].Name()), filepath.Join(dst, frames[k].Name())
		objects := s.objects(s.First+k, trail)
		if len(objects) == 0 || ctx.Err() != nil {
			errs[k] = cmp.Or(ctx.Err(), link(to, from))
			return
		}
		picture, err := media.ReadImage(from, anySize)
		if errs[k] = err; err == nil {
			label(picture, objects)
			errs[k] = media.WriteImage(to, picture)
		}
	})
	return cmp.Or(errs...)
}
