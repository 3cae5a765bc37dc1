package table

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark or, as a table
// is mostly ASCII, by where the zero bytes are. It returns nil for other data.
// The mark is decoded as a character, so it is written only if it was read.
func wideEncoding(data []byte) encoding.Encoding {
	head := data[:min(len(data), sniffBytes)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

// decode returns UTF-16 and UTF-32 as UTF-8, with the encoding that restores
// them. Other data stays as it is: every code page agrees on digits.
func decode(data []byte) (string, encoding.Encoding) {
	enc := wideEncoding(data)
	if enc != nil {
		data, _ = enc.NewDecoder().Bytes(data) // which replaces what is invalid
	}
	return string(data), enc
}

// fromWestern reads text in Windows's Western code page.
func fromWestern(text string) string {
	text, _ = charmap.Windows1252.NewDecoder().String(text)
	return text
}

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// isText reports whether the start of a file is free of control characters.
func isText(head []byte) bool {
	text, _ := decode(head)
	return len(head) > 0 && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && !strings.ContainsRune("\t\n\r\f"+dosEndOfFile, r)
	})
}
