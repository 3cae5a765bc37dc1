package inpaint

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/geo"
	"github.com/proxproj/proxproj/pkg/media"
)

// fillImage completes a picture. All that can fail is tried before the solve.
func (t *task) fillImage(ctx context.Context) (*Report, error) {
	picture, output, err := t.openPicture()
	if err != nil {
		return nil, err
	}
	var compare string
	if t.files.Compare != "" {
		if compare, err = t.declareImage(t.files.Compare, nil); err != nil {
			return nil, err
		}
	}
	missing, err := t.missingPixels(picture)
	if err != nil {
		return nil, err
	}
	truth, err := t.readTruth(picture)
	if err != nil {
		return nil, err
	}

	var panels []panel
	if compare != "" {
		panels = append(panels, newPanel("Before", picture), newPanel("Missing", highlighted{picture, missing}))
	}
	report, err := t.completePicture(ctx, picture, missing, truth)
	if err != nil {
		return nil, err
	}

	if compare != "" {
		panels = append(panels, newPanel("After", picture))
		if t.files.Truth != "" {
			panels = append(panels, newPanel("Truth", truth))
		}
		if err := writeSheet(compare, panels); err != nil {
			return nil, err
		}
	}
	return report, t.writePicture(output, picture, report.Missing > 0 || report.Eps > 0)
}

// openPicture reads the input, and returns where to write the output.
func (t *task) openPicture() (picture *media.Image, output string, err error) {
	if t.Method == Table {
		return nil, "", cli.Usagef("--method table is for matrices, but %s is a picture", t.files.Input)
	}
	if picture, err = t.readPicture(); err != nil {
		return nil, "", err
	}
	t.env.Warn(picture.Warnings()...)
	output, err = t.declareImage(t.files.Output, picture)
	return picture, output, err
}

// writePicture writes the result to its declared path.
func (t *task) writePicture(output string, picture *media.Image, changed bool) (err error) {
	if !changed && strings.EqualFold(filepath.Ext(output), filepath.Ext(t.files.Input)) {
		err = copyFile(output, t.files.Input) // coding a JPEG again would change it
	} else {
		losses, _ := media.CheckWrite(t.files.Output, picture) // any error is WriteImage's too
		t.env.Warn(losses...)
		err = media.WriteImage(output, picture)
	}
	if err != nil {
		return err
	}
	warning, err := geo.CopySidecars(output, t.files.Output, t.files.Input)
	t.env.Warn(warning)
	return err
}

// completePicture fills a picture, and scores it against the truth if that has samples.
func (t *task) completePicture(ctx context.Context, picture *media.Image, missing []bool, truth *media.Image) (*Report, error) {
	grow(missing, picture.Width, t.Grow)
	if picture.Depth() == 8 {
		return completeSamples(ctx, t, imageBuffer(picture, picture.Pix), missing, truth.Pix)
	}
	return completeSamples(ctx, t, imageBuffer(picture, picture.Pix16), missing, truth.Pix16)
}

func completeSamples[T sample](ctx context.Context, t *task, r buffer[T], missing []bool, truth []T) (*Report, error) {
	report, err := complete(ctx, t, recipe{method: cmp.Or(t.Method, Patch)}, r, missing)
	if err == nil && truth != nil {
		report.Score = score(r, truth)
	}
	return report, err
}

// readPicture reads the input, if its header shows that the job fits in memory.
func (t *task) readPicture() (*media.Image, error) {
	info, err := media.StatImage(t.files.Input, t.env.Limits)
	if err != nil {
		return nil, err
	}
	if err := t.checkMemory(cmp.Or(t.Method, Patch), info); err != nil {
		return nil, err
	}
	return media.ReadImage(t.files.Input, t.env.Limits)
}

// declareImage returns where to write an image that is to appear under name.
func (t *task) declareImage(name string, picture *media.Image) (string, error) {
	if _, err := media.CheckWrite(name, picture); err != nil {
		return "", err
	}
	return t.outputs.File(name)
}

// readTruth returns the true picture in the layout of the damaged one. If there
// is none, it has no samples.
func (t *task) readTruth(like *media.Image) (*media.Image, error) {
	if t.files.Truth == "" {
		return &media.Image{}, nil
	}
	truth, err := media.ReadImage(t.files.Truth, t.env.Limits)
	if err != nil {
		return nil, err
	}
	t.env.Warn(truth.Warnings()...)
	if err := t.checkTruthSize(truth.Width, truth.Height, like.Width, like.Height); err != nil {
		return nil, err
	}
	return truth.Convert(like.Channels, like.Depth()), nil
}

func (t *task) checkTruthSize(width, height, wantWidth, wantHeight int) error {
	if width != wantWidth || height != wantHeight {
		return fmt.Errorf("the truth %s is %dx%d but %s is %dx%d", t.files.Truth, width, height, t.files.Input, wantWidth, wantHeight)
	}
	return nil
}

func copyFile(to, from string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o666)
}
