package inpaint

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/editor"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// An EditReport says what the editor saved. The shared fields describe its last fill.
type EditReport struct {
	cli.Report

	Input  string `json:"input"`
	Output string `json:"output"` // empty if no picture was saved
	Mask   string `json:"mask"`   // and likewise
}

// Summary implements [cli.Result].
func (r *EditReport) Summary() string {
	var text string
	for _, file := range []string{r.Output, r.Mask} {
		if file != "" {
			text += "saved " + file + "\n"
		}
	}
	return cmp.Or(text, "nothing was saved\n")
}

// PrepareEdit is [Job.Prepare] for [Job.Edit], which needs no output named.
func (j *Job) PrepareEdit(env *cli.Env) error {
	for _, flag := range []string{"noise", "eps", "compare", "truth", "trace", "plot"} {
		if env.Given(flag) {
			return cli.Usagef("--%s does not apply to --edit; save the mask there, and give it to --mask", flag)
		}
	}
	if isFolder(j.Input) || j.newTask(env).isMatrix(j.Input) {
		return cli.Usagef("--edit is for one picture, and %s is not one", j.Input)
	}
	if j.Output == "" {
		j.Output = editedName(j.Input)
	}
	return j.Prepare(env)
}

// editedName is a free name beside the input, in its format if that can be written.
func editedName(input string) string {
	extension := filepath.Ext(input)
	if _, err := media.CheckWrite(input, nil); err != nil {
		extension = ".png"
	}
	return freeName(input, "-edited", extension)
}

// freeName turns photo.jpg into photo-mask.png, or photo-mask-2.png if that is taken.
func freeName(beside, suffix, extension string) string {
	base := strings.TrimSuffix(beside, filepath.Ext(beside)) + suffix
	for name, n := base+extension, 2; ; name, n = fmt.Sprint(base, "-", n, extension), n+1 {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}

// An edit is a task whose mask is painted, a fill at a time.
type edit struct {
	*task

	report EditReport
}

// Edit serves the page on which the user marks, fills and saves, until they have finished.
func (j *Job) Edit(ctx context.Context, env *cli.Env, noBrowser bool) (cli.Result, error) {
	if err := env.Outputs.Protect(j.Mask); err != nil {
		return nil, err
	}
	e := edit{j.newTask(env), EditReport{Report: cli.NewReport(pp.Stats{Status: pp.Converged}, 0, 0), Input: j.Input}}
	picture, _, err := e.openPicture()
	if err != nil {
		return nil, err
	}
	env.Outputs.Discard() // the output can be written; each save declares it again
	page := editor.Task{Name: j.Input, Picture: picture, Fill: e.fillMarked, Save: e.save, SaveMask: e.saveMask, NoBrowser: noBrowser}
	if j.Mask != "" || j.Key.set || j.NoData.set {
		if page.Marked, err = e.missingPixels(picture); err != nil {
			return nil, err
		}
	}
	return &e.report, editor.Run(ctx, env, page)
}

func (e *edit) fillMarked(ctx context.Context, picture *media.Image, missing []bool) error {
	report, err := e.completePicture(ctx, picture, missing, &media.Image{})
	if err == nil {
		e.report.Report = report.Report
	}
	return err
}

func (e *edit) save(picture *media.Image, changed bool) (string, error) {
	if e.report.Output == "" && !e.env.Given("output") {
		e.files.Output = editedName(e.Input) // the one that was free at the start may be taken by now
	}
	name := e.files.Output
	err := editor.WriteFile(e.env, name, e.env.Force || e.report.Output != "", func(path string) error {
		return e.writePicture(path, picture, changed)
	})
	if err != nil {
		return "", err
	}
	e.report.Output = name
	message := "Saved " + name + "."
	if losses, _ := media.CheckWrite(name, picture); changed && len(losses) > 0 {
		message += " Note that " + strings.Join(losses, "; ") + "."
	}
	return message, nil
}

func (e *edit) saveMask(mask *media.Image) (string, error) {
	name := cmp.Or(e.report.Mask, freeName(e.files.Output, "-mask", ".png"))
	if err := editor.WriteFile(e.env, name, e.report.Mask != "", func(path string) error { return media.WriteImage(path, mask) }); err != nil {
		return "", err
	}
	e.report.Mask = name
	return "Saved " + name + ".", nil
}
