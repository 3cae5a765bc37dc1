package bgsub

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/report"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A BatchReport describes a run on several recordings, which add up as the
// windows of a [Report] do.
type BatchReport struct {
	cli.Report

	Files  []FileReport `json:"files"`
	Failed []string     `json:"failed"`
	Index  string       `json:"index,omitempty"`
}

// A FileReport describes one recording of a batch.
type FileReport struct {
	Input   string `json:"input"`
	Skipped bool   `json:"skipped"` // --resume found it done

	*Report
}

// IsBatch reports whether the inputs are several recordings, or a folder of them.
func IsBatch(inputs []string) bool { return len(inputs) > 1 || len(clipsIn(inputs[0], nil)) > 0 }

// RunBatch does the job on each recording, into a folder of its name. Its outputs
// appear as soon as it is done, and one that fails does not stop the rest.
func (j *Job) RunBatch(ctx context.Context, env *cli.Env, inputs []string) (*BatchReport, error) {
	var files []string
	for _, input := range inputs {
		if clips := clipsIn(input, env); len(clips) > 0 {
			files = append(files, clips...)
		} else {
			files = append(files, input)
		}
	}
	if err := env.Outputs.Protect(files...); err != nil {
		return nil, err
	}
	folders, err := folderNames(files)
	if err != nil {
		return nil, err
	}
	r := &BatchReport{Report: cli.Report{Status: pp.Converged.String()}, Files: []FileReport{}, Failed: []string{}}
	var index string
	indexing := env.Outputs.Fork(env.Force || j.Resume)
	if j.Emit.has(Page) {
		r.Index = filepath.Join(j.Dir, Page.file(j.Format))
		if index, err = indexing.File(r.Index); err != nil {
			return nil, err
		}
	}
	entries := make([]report.Entry, len(files))
	for k, file := range files {
		one := *j
		one.Input, one.Dir, one.index = file, filepath.Join(j.Dir, folders[k]), filepath.Join("..", Page.file(j.Format))
		if len(j.Emit) == 0 {
			one.Dir = ""
		}
		done, skipped, err := one.runMember(ctx, env, k, len(files))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			if !strings.Contains(err.Error(), file) {
				err = fmt.Errorf("%s: %w", file, err)
			}
			env.Fail(err)
			r.Failed, entries[k].Error = append(r.Failed, file), env.Outputs.Unstage(err.Error())
		} else {
			r.add(FileReport{file, skipped, done.Report})
			if done.Entry != nil {
				entries[k] = *done.Entry
				entries[k].Link = filepath.Join(folders[k], Page.file(j.Format))
			}
		}
		entries[k].Name = folders[k]
	}
	if index == "" {
		return r, nil
	}
	if err := writeText(index, func(w io.Writer) error { return report.WriteIndex(w, entries) }); err != nil {
		return nil, err
	}
	return r, indexing.Commit()
}

// clipsIn returns the videos in a folder that holds those rather than frames, and
// warns env, if it is not nil, of all else there.
func clipsIn(dir string, env *cli.Env) []string {
	videos, _ := media.ListVideos(dir) // an error shows when it is opened
	if len(videos) == 0 {
		return nil
	}
	known, kinds := map[string]bool{}, map[string]bool{}
	for _, v := range videos {
		known[v], kinds[strings.ToLower(filepath.Ext(v))] = true, true
	}
	var others []string
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		switch path := filepath.Join(dir, e.Name()); {
		case known[path] || strings.HasPrefix(e.Name(), "."):
		case kinds[strings.ToLower(filepath.Ext(path))] && !e.IsDir(): // a damaged one, which must get its error
			videos = append(videos, path)
		default:
			others = append(others, e.Name())
		}
	}
	if len(others) > 0 && env != nil {
		env.Warnf("only the videos in %s are read, which leaves out %s", dir, cli.NameSome(others, 3))
	}
	return videos
}

// folderNames names a folder for each input: its name without the extension, or
// as much more of its path as tells it from the others.
func folderNames(inputs []string) ([]string, error) {
	paths, seen := make([][]string, len(inputs)), map[string]bool{}
	for k, input := range inputs {
		path, err := filepath.Abs(input)
		if err != nil {
			return nil, err
		}
		if seen[path] {
			return nil, cli.Usagef("%s is given twice", input)
		}
		paths[k], seen[path] = strings.Split(path, string(filepath.Separator)), true
	}
	names, detail := make([]string, len(inputs)), make([]int, len(inputs))
	for range len(slices.MaxFunc(paths, func(a, b []string) int { return len(a) - len(b) })) + 2 {
		uses := map[string]int{Page.file(MP4): 1, "": 1, ".": 1, "..": 1}
		for k, path := range paths {
			names[k] = strings.Join(path[max(len(path)-max(detail[k], 1), 0):], "-")
			if detail[k] == 0 {
				names[k] = strings.TrimSuffix(names[k], filepath.Ext(names[k]))
			}
			uses[names[k]]++
		}
		distinct := true
		for k, name := range names {
			if uses[name] > 1 {
				detail[k], distinct = detail[k]+1, false
			}
		}
		if distinct {
			return names, nil
		}
	}
	return nil, cli.Usagef("the inputs' paths are too alike to name a folder for each; rename one")
}

func (r *BatchReport) add(f FileReport) {
	if r.Files = append(r.Files, f); f.Skipped {
		return
	}
	if f.Status != pp.Converged.String() {
		r.Status = f.Status
	}
	r.Iterations, r.Objective, r.Seconds = r.Iterations+f.Iterations, r.Objective+f.Objective, r.Seconds+f.Seconds
	r.Eps, r.Violation = math.Hypot(r.Eps, f.Eps), max(r.Violation, f.Violation)
	r.History, f.History = appendHistory(r.History, f.History), nil
}

// Summary implements [cli.Result].
func (r *BatchReport) Summary() string {
	var b strings.Builder
	skipped := 0
	for _, f := range r.Files {
		if f.Skipped {
			skipped++
			continue
		}
		fmt.Fprintf(&b, "%s: %s", f.Input, count(f.Frames, "frame"))
		if f.Sighted != nil {
			fmt.Fprintf(&b, ", %s in %s", count(f.Objects, "object"), count(f.Events, "event"))
		}
		b.WriteString("\n")
	}
	fmt.Fprintf(&b, "%s done, %d done before, %d failed\n", count(len(r.Files)-skipped, "recording"), skipped, len(r.Failed))
	if r.Index != "" {
		fmt.Fprintf(&b, "wrote %s\n", r.Index)
	}
	return b.String()
}
