package bgsub

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	shardsFolder = "shards"
	shardName    = "%d-of-%d"
	// resumeFolder holds the parts of a whole run until it ends.
	resumeFolder = ".resume"
)

// A Shard is one of Count shares of a job, numbered from 0, and the value of
// --shard. The zero value is the whole job.
type Shard struct{ Index, Count int }

func (s *Shard) whole() bool { return s.Count == 0 }

// share returns the shard's run of windows, [from, to). It is empty for some
// shards if they outnumber the windows.
func (s *Shard) share(windows int) (from, to int) {
	n := max(s.Count, 1)
	return s.Index * windows / n, (s.Index + 1) * windows / n
}

func (s *Shard) dir(root string) string {
	return filepath.Join(root, shardsFolder, fmt.Sprintf(shardName, s.Index, s.Count))
}

// Set reads "I/N".
func (s *Shard) Set(text string) error {
	const maxShards = 1_000_000 // far past any scheduler's job array
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	count, errCount := strconv.Atoi(second)
	switch {
	case errIndex != nil || errCount != nil:
		return errors.New("it must be I/N, such as 0/4")
	case count < 1 || count > maxShards:
		return fmt.Errorf("its N must be between 1 and %d", maxShards)
	case index < 0 || index >= count:
		return fmt.Errorf("its I counts from 0, so must be between 0 and %d", count-1)
	}
	*s = Shard{index, count}
	return nil
}

// String returns a form that Set reads back, or nothing for the whole job.
func (s *Shard) String() string {
	if s.whole() {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type names the value in the help text.
func (*Shard) Type() string { return "I/N" }
