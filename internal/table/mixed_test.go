package table

import (
	"bufio"
	"fmt"
	"math"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func parseMixed(text string) (*Grid, error) {
	return parse("g.csv", bufio.NewReader(strings.NewReader(text)), int64(len(text)), roomy, true)
}

func written(t *testing.T, g *Grid, ext string) string {
	t.Helper()
	var text strings.Builder
	w := bufio.NewWriter(&text)
	if err := writeText(w, g, ext); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	return text.String()
}

// Each of mixedTables has the numbers 1, 2, 3, a gap at @, 5 and 6.
var mixedTables = map[string]string{ // and the columns that it passes
	"site,a,kind,b\n\"Alder\nupper\",1.0,oak,2.00\nBirch,3e0,\"a, b\",@\nCedar,+5,5\" pipe,\"6\"": "[{site text 0} {kind text 0}]",
	"note,a,b\r\n,1,2\r\n\r\n# checked, \"twice\r\n,3, @\r\n,5,6\r\n":                             "[{note empty 3}]",
	",,\n,a,b\n,1,2\n,3,@\n,5,6\n":                                                                                   "[]",
	"\xc8\xec\xff,a,b\n\xc0\xed,1,2\n\xc1\xee,3\xa0,@\n\xc2\xe5,5,6\n":                                               "[{column 1 text 0}]",
	"\ufeffa,név,b\n1,Gö\xff,2\n3,é,@\n5,ß,6\n":                                                                      "[{név text 0}]",
	"a;when;x;y;z;b\n1;31.01.2024;p;q;r;2,0\n3;;p;q;r;@\n5;1.2.2024;p;q;r;6,0\n":                                     "[{when date 1} {x text 0} {y text 0} {z text 0}]",
	"a,key,userId,date,b\n1,007,91,20240131,2\n3,12,,20240201,@\n5,13,7,,6\n":                                        "[{key identifier 0} {userId identifier 1} {date date 1}]",
	"street,day,x,y,a,b\n1 Elm 4 B,5 Jan 2024,p,q,1,2\n2 Oak 5 C,6 Jan 2024,p,q,3,@\n3 Ash 6 D,7 Jan 2024,p,q,5,6\n": "[{street text 0} {day date 0} {x text 0} {y text 0}]",
	"order,a,b\n#101,1,2\n#102,3,@\n#103,5,6\n":                                                                      "[{order text 0}]",
	"name,a,2024\nx,1,2\ny,3,@\nz,5,6\n":                                                                             "[{name text 0}]",
	"1,oak,2\n3,ash,@\n5,elm,6\n":                                                                                    "[{column 2 text 0}]",
}

func TestOnlyTheFilledCellsOfAMixedTableChange(t *testing.T) {
	for text, passed := range mixedTables {
		spellings := []func(string) string{func(s string) string { return s }}
		if !strings.ContainsRune(text, '\ufffd') {
			spellings = append(spellings,
				func(s string) string { return encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s) },
				func(s string) string {
					return encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), strings.TrimPrefix(s, "\ufeff"))
				})
		}
		for _, spell := range spellings {
			g, err := parseMixed(spell(strings.Replace(text, "@", "", 1)))
			if err != nil {
				t.Errorf("%q: %v", text, err)
				continue
			}
			if !sameNumbers(g.Data, []float64{1, 2, 3, nan, 5, 6}) || fmt.Sprint(g.Passed) != passed {
				t.Errorf("%q: %v, passing %v", text, g.Data, g.Passed)
				continue
			}
			g.Data[3] = 4
			if got, want := written(t, g, ".csv"), spell(strings.Replace(text, "@", "4", 1)); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
}

func TestAMixedTableTellsItsHeaderFromItsData(t *testing.T) {
	for text, want := range map[string][]float64{
		"name,kind,a,b\nx,oak,,\ny,ash,1,2\nz,elm,3,4\n": {nan, nan, 1, 2, 3, 4},
		"name,a\nunit,mm\nx,1\ny,2\n":                    {1, 2},
		"land,2019,2020,2021\nx,1,2,4\ny,3,,9\n":         {1, 2, 4, 3, nan, 9},
		"1,,3\n":                                         {1, nan, 3},
	} {
		if g, err := parseMixed(text); err != nil || !sameNumbers(g.Data, want) {
			t.Errorf("%q: got %v, %v", text, g, err)
		}
	}
}

func TestAWordAmongNumbersIsNamed(t *testing.T) {
	const want = `row 3, column 2 is "x3"`
	if _, err := parseMixed("a,b\n1,2\n2,x3\n3,\n4,8\n"); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("with a gap to fill: %v", err)
	}
	if g, err := parseMixed("a,b\n1,2\n2,x3\n,6\n4,8\n"); err != nil || g.Cols != 1 || !strings.Contains(g.Warnings[0], want) {
		t.Errorf("without one: %v, %v", g, err)
	}
}

func TestAMaskMayCoverThePassedColumns(t *testing.T) {
	like, _ := parseMixed("a,kind,b\n1,oak,2\n3,ash,4\n")
	mask, _ := parseString("1,0,0\n0,0,1\n")
	if mask.Align(like); !sameNumbers(mask.Data, []float64{1, 0, 0, 1}) {
		t.Errorf("got %v", mask.Data)
	}
}

func FuzzAMixedTableIsWrittenAsItWasRead(f *testing.F) {
	for text := range mixedTables {
		f.Add(strings.Replace(text, "@", "", 1))
	}
	for _, text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := parseMixed(text)
		if err != nil || g.layout == nil {
			return
		}
		if got := written(t, g, ".csv"); got != text && g.layout.encoding == nil {
			t.Fatalf("%q became %q", text, got)
		}
		g.Data[len(g.Data)-1] = math.Pi
		written(t, g, ".csv")
		written(t, g, ".txt")
	})
}
