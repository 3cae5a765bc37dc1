package fault

import (
	"errors"
	"os"
	"testing"
)

func TestAnErrorNamesItsFileOnce(t *testing.T) {
	err := Read("a.png", &os.PathError{Op: "open", Path: "a.png", Err: os.ErrNotExist})
	if !errors.Is(err, os.ErrNotExist) || err.Error() != "cannot read a.png: file does not exist" {
		t.Errorf("got %v", err)
	}
	if err := Write("a.png", nil); err != nil {
		t.Errorf("success becomes %v", err)
	}
}
