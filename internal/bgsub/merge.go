package bgsub

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
)

// Merge joins the shards in dir into the outputs that a single run would have
// written there, and leaves them staged in env.Outputs. The shards stay. Clips
// are cut from input or, if that is empty, from where the first shard found it.
func Merge(ctx context.Context, env *cli.Env, dir, input string) (*Report, error) {
	stores, err := findShards(dir)
	if err != nil {
		return nil, err
	}
	settings := commonSettings(stores)
	report := newReport(settings, dir)
	var parts []string
	newest := 0
	for _, s := range stores {
		newest = max(newest, s.manifest.Settings.Method)
	}
	for i, s := range stores {
		name := &Shard{i, len(stores)}
		if s.manifest.Settings.Method != newest {
			return nil, fmt.Errorf("shard %v was made by an older bgsub than the others, whose masks differ; run it again without --resume", name)
		}
	}
	for i, s := range stores {
		name := &Shard{i, len(stores)}
		if err := s.manifest.Settings.compare(settings); err != nil {
			return nil, fmt.Errorf("shard %v was made with %w as in the others; run it again with --force", name, err)
		}
		if m := s.manifest; m.Shard != i || m.From != len(parts) || i == len(stores)-1 && m.To != m.Windows {
			return nil, fmt.Errorf("shard %v holds windows %d to %d of %d, which do not follow on from the others", name, m.From, m.To-1, m.Windows)
		}
		for window := s.manifest.From; window < s.manifest.To; window++ {
			p, err := s.part(ctx, env, window)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if errors.Is(err, fs.ErrNotExist) {
				err = fmt.Errorf("window %d is not all there", window)
			}
			if err != nil {
				return nil, fmt.Errorf("shard %v is unfinished: %w; run it again with --resume", name, err)
			}
			report.add(p)
		}
		parts = append(parts, s.parts()...)
	}
	if len(parts) == 0 || report.Frames != settings.Frames {
		return nil, fmt.Errorf("the shards in %s hold %d frames, and their manifests say %d", dir, report.Frames, settings.Frames)
	}
	m := stores[0].manifest
	if m.Source = cmp.Or(input, m.Source); m.Source != "" {
		if found, err := fingerprint(m.Source); err != nil || found != settings.Input {
			return nil, fmt.Errorf("%s is not the video that the shards were made from; name that after --merge %s", m.Source, dir)
		}
	}
	outputs, err := declare(env, dir, settings.Emit, settings.Format, m.Defaults)
	if err != nil {
		return nil, err
	}
	report.finish(env)
	report.merged = len(stores)
	return report, outputs.join(ctx, env, parts, m, report)
}

// findShards returns the stores of a full set of shards, in order.
func findShards(dir string) ([]*store, error) {
	entries, err := os.ReadDir(filepath.Join(dir, shardsFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var first Shard
	for _, e := range entries {
		var s Shard
		if s.Set(strings.Replace(e.Name(), "-of-", "/", 1)) != nil {
			continue
		}
		if first.whole() {
			first = s
		} else if s.Count != first.Count {
			return nil, fmt.Errorf("shards %v and %v belong to different splits; remove one split from %s", &first, &s, filepath.Join(dir, shardsFolder))
		}
	}
	if first.whole() {
		return nil, fmt.Errorf("%s has no shards; make them with bgsub INPUT -o %s --shard I/N", dir, dir)
	}

	stores := make([]*store, first.Count)
	var missing []string
	for i := range stores {
		shard := &Shard{i, first.Count}
		m, err := readRecord[manifest](filepath.Join(shard.dir(dir), manifestFile))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, shard.String())
		case err != nil:
			return nil, fmt.Errorf("shard %v: %w", shard, err)
		case !m.Settings.wellFormed():
			return nil, fmt.Errorf("shard %v: its manifest names outputs that bgsub does not write", shard)
		}
		stores[i] = &store{dir: shard.dir(dir), manifest: m}
	}
	switch n := len(missing); {
	case n == 1:
		return nil, fmt.Errorf("shard %s is missing from %s", missing[0], dir)
	case n > 1:
		return nil, fmt.Errorf("shards %s are missing from %s", cli.NameSome(missing, 10), dir)
	}
	return stores, nil
}

// wellFormed checks the settings that become parts of paths.
func (s settings) wellFormed() bool {
	return (s.Format == MP4 || s.Format == PNG) && !slices.ContainsFunc(s.Emit, func(o Output) bool { return !allOutputs.has(o) })
}

// commonSettings returns the settings of most shards, so that the odd one out
// gets the blame.
func commonSettings(stores []*store) settings {
	votes, best := map[string]int{}, ""
	var common settings
	for _, s := range stores {
		key := fmt.Sprintf("%s", s.manifest.Settings.fields())
		if votes[key]++; votes[key] > votes[best] {
			best, common = key, s.manifest.Settings
		}
	}
	return common
}
