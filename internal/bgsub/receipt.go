package bgsub

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/report"
)

const receiptFile = ".done.json"

// A receipt appears with the outputs of a batch's recording, so that --resume can
// skip it.
type receipt struct {
	Version int           `json:"version"`
	Input   string        `json:"input"` // a fingerprint
	Flags   string        `json:"flags"` // another
	Report  *Report       `json:"report"`
	Entry   *report.Entry `json:"entry"`
}

// runMember does the job as the k-th of a batch's n, and commits its outputs.
func (j *Job) runMember(ctx context.Context, batch *cli.Env, k, n int) (done receipt, skipped bool, err error) {
	done.Version = formatVersion
	if done.Input, err = fingerprint(j.Input); err != nil {
		return done, false, err
	}
	if done.Flags, err = j.digest(batch); err != nil {
		return done, false, err
	}
	path := filepath.Join(j.Dir, receiptFile)
	old, err := readRecord[receipt](path)
	same := j.Resume && err == nil && old.Report != nil && old.Flags == done.Flags
	if same && old.Input == done.Input && !slices.ContainsFunc(j.Emit, j.lacks) {
		return old, true, nil
	}

	// The outputs of a recording that has grown since are ours to replace.
	env := batch.Member(j.Input, k, n, batch.Force || same)
	defer env.Outputs.Discard()
	if len(j.Emit) > 0 {
		if err := env.Outputs.MkdirAll(j.Dir); err != nil {
			return done, false, err
		}
	}
	if done.Report, err = j.Run(ctx, env); err != nil {
		return done, false, err
	}
	if done.Report.Warnings, done.Entry = env.Warnings(), done.Report.entry; len(j.Emit) == 0 {
		return done, false, nil
	}
	_ = os.Remove(path) // or it could not be declared without --force
	staged, err := env.Outputs.File(path)
	if err == nil {
		err = writeRecord(staged, done)
	}
	if err != nil {
		return done, false, err
	}
	return done, false, env.Outputs.Commit()
}

func (j *Job) lacks(o Output) bool {
	_, err := os.Stat(filepath.Join(j.Dir, o.file(j.Format)))
	return err != nil
}

// digest stands for the flags that decide a recording's outputs. It must not change
// between releases while they stay the same.
func (j *Job) digest(env *cli.Env) (string, error) {
	var region string
	if j.Region != "" {
		var err error
		if region, err = fingerprint(j.Region); err != nil {
			return "", err
		}
	}
	solver := env.Settings
	sum := sha256.Sum256(fmt.Appendln(nil, j.Emit, j.Format, j.Rate, j.Track, j.Start, j.Frames, j.Stride, j.Gray, j.Exact, j.Lambda,
		j.Sensitivity, j.MinArea, region, j.Rules.Shortest, j.Rules.Padding, env.Eps, solver.Tol, solver.MaxIter, solver.Alpha, solver.Timeout))
	return shortDigest(sum[:]), nil
}
