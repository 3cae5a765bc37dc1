//go:build !amd64

package scene

const vector = 0

// A scanner is the fast twin of [detector.scanPlainly], which this processor lacks.
type scanner struct{}

func newScanner([]spread, int, int) *scanner { return nil }

func (*scanner) scan(*detector, float32) {}
