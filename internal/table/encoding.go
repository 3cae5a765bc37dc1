package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark or, as a table
// is mostly ASCII, by where the zero bytes are. It returns nil for other data.
func wideEncoding(data []byte) encoding.Encoding {
	head := data[:min(len(data), sniffBytes)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	return nil
}

// decode returns data as UTF-8. Text that is not Unicode is taken for Windows's
// Western code page; a wrong guess can change only labels, never numbers.
func decode(data []byte) string {
	enc := wideEncoding(data)
	if data = bytes.TrimPrefix(data, []byte(byteOrderMark)); enc == nil && !utf8.Valid(data) {
		enc = charmap.Windows1252
	}
	if enc != nil {
		data, _ = enc.NewDecoder().Bytes(data) // which replaces what is invalid
	}
	return string(data)
}

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// isText reports whether the start of a file is free of control characters.
func isText(head []byte) bool {
	return len(head) > 0 && !strings.ContainsFunc(decode(head), func(r rune) bool {
		return r < ' ' && !strings.ContainsRune("\t\n\r\f"+dosEndOfFile, r)
	})
}

// splitLines accepts the line ends of Unix, Windows and the old Mac OS, and
// Python's doubled carriage return.
func splitLines(text string) []string {
	text = strings.TrimSuffix(text, dosEndOfFile)
	return strings.Split(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", byteOrderMark, "").Replace(text), "\n")
}
