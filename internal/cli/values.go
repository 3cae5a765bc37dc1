package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// Bytes is an amount of memory, and a flag value such as 512M or 1.5GiB. All
// spellings of a unit are powers of 1024.
type Bytes int64

// Units of memory.
const (
	KiB Bytes = 1 << (10 * (iota + 1))
	MiB
	GiB
	TiB
)

// Set implements [pflag.Value].
func (b *Bytes) Set(text string) error {
	text = strings.ToUpper(strings.TrimSpace(text))
	if short, found := strings.CutSuffix(text, "B"); found {
		text = strings.TrimSuffix(short, "I")
	}
	n, ok := parseScaled(text, 1024)
	if !ok {
		return errors.New("want a size such as 512M or 4G")
	}
	if Bytes(n) < MiB {
		return fmt.Errorf("that is only %d bytes; want a size such as 512M or 4G", n)
	}
	*b = Bytes(n)
	return nil
}

// Type implements [pflag.Value].
func (*Bytes) Type() string { return "size" }

// String returns a form that Set reads back exactly.
func (b Bytes) String() string {
	for i, unit := range []Bytes{TiB, GiB, MiB, KiB} {
		if b >= unit && b%unit == 0 {
			return fmt.Sprintf("%d%c", b/unit, "TGMK"[i])
		}
	}
	return strconv.FormatInt(int64(b), 10)
}

// rounded returns b for a message.
func (b Bytes) rounded() string {
	if b >= GiB {
		return fmt.Sprintf("%.1f GiB", float64(b)/float64(GiB))
	}
	return fmt.Sprintf("%d MiB", (b+MiB-1)/MiB)
}

// count is a positive flag value such as 250000000, 2.5e8 or 250M.
type count int64

func (c *count) Set(text string) error {
	n, ok := parseScaled(strings.ToUpper(strings.TrimSpace(text)), 1000)
	if !ok {
		return errors.New("want a positive number such as 500000000 or 500M")
	}
	*c = count(n)
	return nil
}

func (*count) Type() string { return "count" }

func (c *count) String() string {
	if *c > 0 && *c%1e6 == 0 {
		return fmt.Sprintf("%dM", *c/1e6)
	}
	return strconv.FormatInt(int64(*c), 10)
}

// parseScaled reads a number of at least 1 that may end in K, M, G or T.
func parseScaled(text string, kilo float64) (int64, bool) {
	scale := 1.0
	if text != "" {
		if i := strings.IndexByte("KMGT", text[len(text)-1]); i >= 0 {
			scale, text = math.Pow(kilo, float64(i+1)), text[:len(text)-1]
		}
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	v = math.Round(v * scale)
	if err != nil || !(v >= 1 && v < 1<<62) {
		return 0, false
	}
	return int64(v), true
}

// duration is a flag value such as 1m30s. A bare number is seconds.
type duration time.Duration

func (d *duration) Set(text string) error {
	v, err := time.ParseDuration(text)
	if n, notNumber := strconv.ParseFloat(text, 64); notNumber == nil && n >= 0 && n < 1e9 {
		v, err = time.Duration(math.Ceil(n*1e9)), nil
	}
	if err != nil || v < 0 {
		return errors.New("want a time such as 30s, 5m or 1h30m")
	}
	*d = duration(v)
	return nil
}

func (*duration) Type() string { return "time" }

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

// Seconds returns a flag value that reads a time, such as 2 or 1m30s, into *value.
func Seconds(value *float64) pflag.Value { return (*seconds)(value) }

type seconds float64

func (s *seconds) Set(text string) error {
	var d duration
	err := d.Set(text)
	*s = seconds(time.Duration(d).Seconds())
	return err
}

func (*seconds) Type() string { return "time" }

func (s *seconds) String() string { return fmt.Sprintf("%gs", float64(*s)) }

// Choice returns a flag value that stores one of the options in *value, whose
// present content is the default.
func Choice[T ~string](value *T, options ...T) pflag.Value { return &choice[T]{value, options} }

type choice[T ~string] struct {
	value   *T
	options []T
}

func (c *choice[T]) Set(text string) error {
	i := slices.IndexFunc(c.options, func(o T) bool { return strings.EqualFold(string(o), text) })
	if i < 0 {
		return fmt.Errorf("want one of %s", strings.Join(c.choices(), ", "))
	}
	*c.value = c.options[i]
	return nil
}

func (c *choice[T]) Type() string   { return strings.Join(c.choices(), "|") }
func (c *choice[T]) String() string { return string(*c.value) }

func (c *choice[T]) choices() []string {
	names := make([]string, len(c.options))
	for i, o := range c.options {
		names[i] = string(o)
	}
	return names
}
