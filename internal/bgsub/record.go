package bgsub

import (
	"encoding/json"
	"fmt"
	"os"
)

// A record is a file that bgsub reads back.
type record interface {
	manifest | part | sightings | receipt
}

// writeRecord indents all but long records, which no one reads.
func writeRecord[T record](path string, value T) error {
	const long = 2000 // bytes
	text, err := json.Marshal(value)
	if len(text) < long {
		text, err = json.MarshalIndent(value, "", "  ")
	}
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o666)
}

func readRecord[T record](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	return parseRecord[T](path, text)
}

func parseRecord[T record](path string, text []byte) (value T, err error) {
	var header struct{ Version int }
	if err = json.Unmarshal(text, &header); err == nil && (header.Version < 1 || header.Version > formatVersion) {
		return value, fmt.Errorf("%s has format version %d, and this bgsub reads versions 1 to %d", path, header.Version, formatVersion)
	}
	if err = json.Unmarshal(text, &value); err != nil {
		return value, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return value, nil
}
