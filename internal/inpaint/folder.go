package inpaint

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/inpaint/tiling"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// makeFolders creates the output folders of a job whose input is a folder.
func (j *Job) makeFolders(env *cli.Env) error {
	for _, folder := range []string{j.Output, j.Compare} {
		if folder != "" && isFolder(j.Input) {
			if err := env.Outputs.MkdirAll(folder); err != nil {
				return err
			}
		}
	}
	return nil
}

// runFolder fills every picture of a folder. Each result appears as soon as it
// is done, and a picture that fails does not stop the rest.
func (j *Job) runFolder(ctx context.Context, env *cli.Env) (cli.Result, error) {
	inputs, err := media.ListImages(j.Input)
	if err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("%s holds no images", j.Input)
	}
	env.Warn(media.LeftOut(j.Input))
	if err := env.Outputs.Protect(inputs...); err != nil {
		return nil, err
	}
	masks, err := listCompanions(env, "mask", j.Mask)
	if err != nil {
		return nil, err
	}
	truths, err := listCompanions(env, "truth", j.Truth)
	if err != nil {
		return nil, err
	}

	report := &FolderReport{Output: j.Output, Files: []*Report{}, Failed: []string{}}
	var stats []pp.Stats
	var seconds, eps float64
	for i, input := range inputs {
		t := j.newTask(env)
		t.outputs, t.prefix = env.Outputs.Fork(env.Force), fmt.Sprintf("%d of %d: ", i+1, len(inputs))
		one, err := t.fillMember(ctx, input, masks, truths)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			t.outputs.Discard()
			env.Fail(err)
			report.Failed = append(report.Failed, input)
			continue
		}
		report.Files, stats = append(report.Files, one), append(stats, one.stats)
		seconds, eps = seconds+one.Seconds, max(eps, one.Eps)
	}
	report.Report = cli.NewReport(tiling.Combine(stats), eps, time.Duration(seconds*float64(time.Second)))
	return report, nil
}

// fillMember fills one picture of a folder, and commits its outputs.
func (t *task) fillMember(ctx context.Context, input string, masks, truths companions) (report *Report, err error) {
	name := filepath.Base(input)
	t.files = Files{Input: input, Output: filepath.Join(t.Output, name)}
	if _, err := media.CheckWrite(name, nil); err != nil { // such as HEIC, which is only read
		t.files.Output = filepath.Join(t.Output, stem(name)+".png")
	}
	if t.Compare != "" {
		t.files.Compare = filepath.Join(t.Compare, name+".png")
	}
	if t.files.Mask, err = masks.of(input); err != nil {
		return nil, err
	}
	if t.files.Truth, err = truths.of(input); err != nil {
		return nil, err
	}
	if report, err = t.fill(ctx); err != nil {
		return nil, err
	}
	return report, t.outputs.Commit()
}

// companions are the masks or the truths of a folder's pictures: none, one file
// for all, or a folder with one for each.
type companions struct {
	kind, path string
	byStem     map[string][]string // nil unless path is a folder
}

func listCompanions(env *cli.Env, kind, path string) (companions, error) {
	c, paths := companions{kind: kind, path: path}, []string{path}
	var err error
	switch {
	case isFolder(path):
		paths, err = media.ListImages(path)
		c.byStem = map[string][]string{}
		for _, p := range paths {
			c.byStem[stem(p)] = append(c.byStem[stem(p)], p)
		}
	case path != "":
		_, err = os.Stat(path) // one error, rather than one for each picture
	}
	if err != nil {
		return c, err
	}
	return c, env.Outputs.Protect(paths...)
}

// of returns the companion that has the input's name, whatever its extension.
func (c companions) of(input string) (string, error) {
	if c.byStem == nil {
		return c.path, nil
	}
	paths := c.byStem[stem(input)]
	if same := filepath.Join(c.path, filepath.Base(input)); slices.Contains(paths, same) {
		return same, nil
	}
	switch len(paths) {
	case 0:
		return "", fmt.Errorf("%s has no %s: no image in %s is named %s", input, c.kind, c.path, stem(input))
	case 1:
		return paths[0], nil
	}
	return "", fmt.Errorf("%s has more than one %s: %s", input, c.kind, strings.Join(paths, ", "))
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
