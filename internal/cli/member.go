package cli

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// A member is one input of a batch.
type member struct {
	name         string
	index, count int

	mu       sync.Mutex
	warnings []string
	stage    string
	left     float64 // of its share of the bar, after that stage
}

// Member returns the Env of a batch's input, the index-th of count. Its outputs
// commit on their own, its warnings name it, and it has a share of one progress bar.
func (e *Env) Member(name string, index, count int, force bool) *Env {
	return &Env{
		Settings: e.Settings, Eps: e.Eps, Force: force, Memory: e.Memory, Limits: e.Limits, Outputs: e.Outputs.Fork(force),
		cmd: e.cmd, shared: e.shared, memory: e.memory, console: e.console, member: &member{name: name, index: index, count: count, left: 1},
	}
}

// Warnings returns those of a member.
func (e *Env) Warnings() []string {
	e.member.mu.Lock()
	defer e.member.mu.Unlock()
	return append([]string{}, e.member.warnings...)
}

// note keeps a warning, and returns it as it is to be printed.
func (m *member) note(warning string) string {
	if m == nil {
		return warning
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if !slices.Contains(m.warnings, warning) {
		m.warnings = append(m.warnings, warning)
	}
	if strings.Contains(warning, m.name) {
		return warning
	}
	return m.name + ": " + warning
}

// progress returns the batch's. Each stage that a member goes through fills half
// of what is left of its share, so the bar never goes back.
func (m *member) progress(label string, done, total int) (string, int, int) {
	const steps = 100
	m.mu.Lock()
	defer m.mu.Unlock()
	if label != m.stage {
		m.stage, m.left = label, m.left/2
	}
	share := 1 - m.left*(2-float64(done)/float64(max(total, 1)))
	return fmt.Sprintf("%d files", m.count), int(steps * (float64(m.index) + share)), m.count * steps
}
