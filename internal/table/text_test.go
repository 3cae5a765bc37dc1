package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var nan = math.NaN()

// limits stand in for media's.
type limits struct{ Pixels, Bytes int64 }

var (
	roomy = limits{1 << 20, 1 << 30}

	errPixels, errMemory = errors.New("over the pixel limit"), errors.New("over the memory limit")
)

func (l limits) Check(name string, width, height int, bytesPerPixel float64) error {
	switch pixels := float64(width) * float64(height); {
	case pixels > float64(l.Pixels):
		return fmt.Errorf("%s is %w", name, errPixels)
	case pixels*bytesPerPixel > float64(l.Bytes):
		return fmt.Errorf("%s is %w", name, errMemory)
	}
	return nil
}

func parseString(text string) (*Grid, error) {
	return parse("g.csv", bufio.NewReader(strings.NewReader(text)), int64(len(text)), roomy, false)
}

func sameNumbers(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

const plain = "1.5,2,-3\n4,5000.25,6\n"

// spellings are all the grid in plain.
var spellings = map[string]string{
	"plain":                 plain,
	"no final line end":     "1.5,2,-3\n4,5000.25,6",
	"CRLF":                  "1.5,2,-3\r\n4,5000.25,6\r\n",
	"CR":                    "1.5,2,-3\r4,5000.25,6\r",
	"doubled CR":            "1.5,2,-3\r\r\n4,5000.25,6\r\r\n",
	"DOS end of file":       plain + "\x1a",
	"blank lines":           "\n\n1.5,2,-3\n  \n4,5000.25,6\n\n",
	"BOM":                   "\ufeff" + plain,
	"UTF-16LE":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain),
	"UTF-16BE":              encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plain),
	"UTF-16LE without BOM":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), plain),
	"UTF-16BE without BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
	"UTF-32":                encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain),
	"code page":             encoded(charmap.Windows1252, "Größe in µm\n"+plain),
	"semicolons":            "1.5;2;-3\n4;5000.25;6\n",
	"decimal commas":        "1,5;2;-3\n4;5000,25;6\n",
	"German grouping":       "1,5;2;-3\n4;5.000,25;6\n",
	"French grouping":       "1,5;2;-3\n4;5\u202f000,25;6\n",
	"English grouping":      "1.5,2,-3\n4,\"5,000.25\",6\n",
	"quoted decimal commas": "\"1,5\",2,-3\n4,\"5000,25\",6\n",
	"tabs":                  "1.5\t2\t-3\n4\t5000.25\t6\n",
	"tabs, decimal commas":  "1,5\t2\t-3\n4\t5000,25\t6\n",
	"aligned":               "  1.5        2  -3\n    4  5000.25   6\n",
	"spaces, commas":        "1,5 2,0 -3,0\n4,0 5000,25 6,0\n",
	"bars":                  "1.5|2|-3\n4|5000.25|6\n",
	"space after comma":     "1.5, 2, -3\n4, 5000.25, 6\n",
	"quoted":                "\"1.5\",\"2\",\"-3\"\n\"4\",\"5000.25\",\"6\"\n",
	"exponents":             "1.5e+00,2E0,\u22123\n+4,5.00025e3,6.\n",
	"numbered rows":         "#,a,b,c\n1,1.5,2,-3\n2,4,5000.25,6\n",
	"Excel's hint":          "sep=;\n1,5;2;-3\n4;5000,25;6\n",
	"comments":              "# made by savetxt, 2 rows\n" + plain + "# end\n",
	"title":                 "Density of run 7\n\n" + plain,
	"title with a number":   "Density, 2024\n" + plain,
	"padded title":          "Density,,\n,,\na,b,c\n" + plain,
	"header":                "a,b,c\n" + plain,
	"title and header":      "Density; all runs\na,b,c\n" + plain,
	"pandas":                ",0,1,2\n0,1.5,2,-3\n1,4,5000.25,6\n",
	"pandas, named columns": ",a,b,c\n7,1.5,2,-3\n9,4,5000.25,6\n",
	"pandas, named index":   "id,0,1,2\n0,1.5,2,-3\n1,4,5000.25,6\n",
	"pandas, saved twice":   "Unnamed: 0,a,b,c\n0,1.5,2,-3\n1,4,5000.25,6\n",
	"pandas, no index":      "0,1,2\n1.5,2.0,-3.0\n4.0,5000.25,6.0\n",
	"pandas, no header":     "0,1.5,2.0,-3.0\n1,4.0,5000.25,6.0\n",
	"R's write.csv":         "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,-3\n\"2\",4,5000.25,6\n",
	"R's write.table":       "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 2 -3\n\"2\" 4 5000.25 6\n",
	"row names":             "name,a,b,c\nfirst,1.5,2,-3\nsecond row,4,5000.25,6\n",
	"row names, years":      ",2019,2020,2024\nfirst,1.5,2,-3\nsecond,4,5000.25,6\n",
}

func TestEverySpellingGivesTheSameGrid(t *testing.T) {
	for name, text := range spellings {
		g, err := parseString(text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if g.Rows != 2 || g.Cols != 3 || !sameNumbers(g.Data, []float64{1.5, 2, -3, 4, 5000.25, 6}) || g.Warnings != nil {
			t.Errorf("%s: %dx%d %v, warnings %q", name, g.Rows, g.Cols, g.Data, g.Warnings)
		}
	}
}

var shapes = []struct {
	name, text string
	cols       int
	want       []float64
	warning    string
}{
	{"missing entries", "1,,NaN\nNA,5,\n#N/A,nan,9\n", 3, []float64{1, nan, nan, nan, 5, nan, nan, nan, 9}, ""},
	{"missing corner", ",7,2\n4,5,6\n", 3, []float64{nan, 7, 2, 4, 5, 6}, ""},
	{"missing row", "1,2\n,\n5,6\n", 2, []float64{1, 2, nan, nan, 5, 6}, ""},
	{"missing first row", "nan,nan\n5,6\n", 2, []float64{nan, nan, 5, 6}, ""},
	{"missing between tabs", "1\t\t3\n\t5\t6\n", 3, []float64{1, nan, 3, nan, 5, 6}, ""},
	{"missing named column", "a,b,c\n1,2,\n4,5,\n", 3, []float64{1, 2, nan, 4, 5, nan}, ""},
	{"one row", "0,1,2,3,4\n", 5, []float64{0, 1, 2, 3, 4}, ""},
	{"one column", "mass\n1.5\n2\n", 1, []float64{1.5, 2}, ""},
	{"one column under a title", "Run 7\n1.5\n2\n", 1, []float64{1.5, 2}, ""},
	{"identity", "0,1\n1,0\n", 2, []float64{0, 1, 1, 0}, ""},
	{"three decimals after semicolons", "1,250;2,500\n3,000;4,125\n", 2, []float64{1.25, 2.5, 3, 4.125}, ""},
	{"trailing separators", "7,2,\n3,4,\n", 2, []float64{7, 2, 3, 4}, "left out"},
	{"numbered integers", "0,1,2,3\n9,0,0,4\n7,7,1,2\n", 4, []float64{9, 0, 0, 4, 7, 7, 1, 2}, "read as pandas's numbering"},
	{"ramp", "0,1,2,3\n4,5,6,7\n", 4, []float64{0, 1, 2, 3, 4, 5, 6, 7}, "read as data"},
	{"coordinates", ",0.5,1,1.5\n10,7,1,2\n20,3,9,4\n30,5,5,5\n", 3, []float64{7, 1, 2, 3, 9, 4, 5, 5, 5}, "read as labels"},
	{"spreadsheet margins", ",,,\n,7,2,\n,3,4,\n,,,\n", 2, []float64{7, 2, 3, 4}, "left out"},
}

func TestGapsAndNumberingAreReadOrFlagged(t *testing.T) {
	for _, c := range shapes {
		g, err := parseString(c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		warnings := strings.Join(g.Warnings, "\n")
		if g.Cols != c.cols || !sameNumbers(g.Data, c.want) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: %dx%d %v, warnings %q", c.name, g.Rows, g.Cols, g.Data, warnings)
		}
	}
}

var faults = map[string]string{
	"1,2,3\n4,5\n7,8,9\n":         "row 2 ends at column 2, but other rows have 3 columns",
	"1,2\n4,5,6\n7,8,9\n":         "row 1 ends at column 2",
	",1,,3\n,4,5\n":               "row 2 ends at column 3",
	"a,b\n\n1,2\n3,inf\n":         "row 4, column 2 is infinite",
	"1,2\n-1e999,4\n":             "row 2, column 1 is infinite",
	"1,2,x3\n4,5,6\n":             `row 1, column 3 is "x3", which is not a number`,
	"l,2,3\n4,5,6\n":              `row 1, column 1 is "l"`,
	"1,2\n#DIV/0!,4\n5,6\n":       `row 2, column 1 is "#DIV/0!"`,
	"1,2\n0x10,1_0\n":             "not a number",
	"1,5;2\n3;4.5\n":              "use one decimal mark",
	"1,234\t2\n3\t4\n":            "may mark decimals or thousands",
	"\"1,234\",2\n3,4\n":          "may mark decimals or thousands",
	"1.250;2\n3;4\n":              "may mark decimals or thousands",
	"Dear all,\nsee you there.\n": "no rows of numbers",
	"":                            "is empty",
	"PK\x03\x04sheet":             "zip archive",
	"\x00\x01\x02\x03":            "not a CSV or .npy file",
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	for text, want := range faults {
		if g, err := parseString(text); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "g.csv") {
			t.Errorf("%q: got %v, %v; want an error with %q", text, g, err, want)
		}
	}
}

func TestMassErrorsCountRowsAndColumnsAsTheFileDoes(t *testing.T) {
	for text, want := range map[string]string{
		",0,1\n0,1,2\n1,3,-4\n": "row 3, column 3 is -4",
		"1,2\n,4\n":             "row 2, column 1 is empty",
	} {
		g, err := parseString(text)
		if err != nil {
			t.Fatal(err)
		}
		if err := g.CheckMass("g.csv"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWritingKeepsHeadersLabelsAndNotation(t *testing.T) {
	g, err := parseString("Title\n;a;b\nx;1,5;\ny;1000000;0,1\n")
	if err != nil {
		t.Fatal(err)
	}
	g.Data[1] = 2.25
	for name, want := range map[string]string{
		"out.csv": "Title\n;a;b\nx;1,5;2,25\ny;1000000;0,1\n",
		"out.tsv": "Title\n\ta\tb\nx\t1.5\t2.25\ny\t1000000\t0.1\n",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := Write(path, g); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestTextPastTheMemoryLimitIsRefusedUnread(t *testing.T) {
	_, err := parse("g.csv", bufio.NewReader(strings.NewReader("1,2")), 3<<20, limits{100, 8 << 20}, false)
	if want := "g.csv needs 12 MiB to read, over the memory limit of 8 MiB"; !errors.Is(err, errMemory) || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add([]byte(text))
	}
	for _, c := range shapes {
		f.Add([]byte(c.text))
	}
	for text := range faults {
		f.Add([]byte(text))
	}
	f.Add([]byte(npyFile("'<f2'", "True", "(1, 2)", "\x00\x3c\x00\x7e")))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := parseString(string(data))
		if err != nil {
			return
		}
		if g.Rows < 1 || g.Cols < 1 || len(g.Data) != g.Rows*g.Cols {
			t.Fatalf("%dx%d with %d entries", g.Rows, g.Cols, len(g.Data))
		}
		_ = g.CheckMass("g")
		if err := writeText(bufio.NewWriter(new(bytes.Buffer)), g, ".csv"); err != nil {
			t.Fatal(err)
		}
	})
}
