package table

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func noImage(string) bool { return false }

func npyFile(descr, fortran, shape, body string) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	return npyMagic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + body
}

func TestEveryRealTypeIsReadInBothByteOrders(t *testing.T) {
	type sample struct {
		kind, bigEndian string
		want            float64
	}
	samples := []sample{
		{"b1", "\x01", 1},
		{"u1", "\xfe", 254},
		{"i1", "\xfe", -2},
		{"u2", "\xff\xfe", 65534},
		{"i2", "\xff\xfe", -2},
		{"u4", "\xff\xff\xff\xfe", 1<<32 - 2},
		{"i4", "\xff\xff\xff\xfe", -2},
		{"u8", "\x80\x00\x00\x00\x00\x00\x00\x00", 1 << 63},
		{"i8", "\xff\xff\xff\xff\xff\xff\xff\xfe", -2},
		{"f2", "\xc1\x00", -2.5},
		{"f2", "\x00\x01", 1.0 / (1 << 24)},
		{"f2", "\x7e\x00", nan},
		{"f4", "\xc0\x20\x00\x00", -2.5},
		{"f8", "\xc0\x04\x00\x00\x00\x00\x00\x00", -2.5},
	}
	if runtime.GOARCH == "amd64" {
		samples = append(samples, sample{"f16", "padded\xc0\x00\xa0\x00\x00\x00\x00\x00\x00\x00", -2.5})
	}
	for _, c := range samples {
		var little []byte
		for i := range len(c.bigEndian) {
			little = append(little, c.bigEndian[len(c.bigEndian)-1-i])
		}
		for order, body := range map[string]string{">": c.bigEndian, "<": string(little)} {
			g, err := parseString(npyFile("'"+order+c.kind+"'", "False", "(1, 1)", body))
			if err != nil || !sameNumbers(g.Data, []float64{c.want}) {
				t.Errorf("%s%s: got %v, %v; want %v", order, c.kind, g, err, c.want)
			}
		}
	}
}

func TestShapesAndOrders(t *testing.T) {
	for _, c := range []struct {
		fortran, shape string
		rows           int
		want           []float64
	}{
		{"False", "(2, 3)", 2, []float64{1, 2, 3, 4, 5, 6}},
		{"True", "(2, 3)", 2, []float64{1, 3, 5, 2, 4, 6}},
		{"False", "(6,)", 1, []float64{1, 2, 3, 4, 5, 6}},
		{"False", "(6L, 1L)", 6, []float64{1, 2, 3, 4, 5, 6}},
		{"True", "(1, 3, 2, 1)", 3, []float64{1, 4, 2, 5, 3, 6}},
	} {
		g, err := parseString(npyFile("'|u1'", c.fortran, c.shape, "\x01\x02\x03\x04\x05\x06"))
		if err != nil || g.Rows != c.rows || !sameNumbers(g.Data, c.want) {
			t.Errorf("%s, Fortran %s: got %v, %v", c.shape, c.fortran, g, err)
		}
	}
}

func TestBadArraysAreRefused(t *testing.T) {
	for want, file := range map[string]string{
		"cut off":                     npyFile("'<f8'", "False", "(2, 2)", strings.Repeat("\x00", 31)),
		"not real numbers":            npyFile("'<c16'", "False", "(1, 1)", strings.Repeat("\x00", 16)),
		"integer or float dtype":      npyFile("[('a', '<f8')]", "False", "(1,)", ""),
		"shape (2, 2, 3)":             npyFile("'|u1'", "False", "(2, 2, 3)", strings.Repeat("\x00", 12)),
		"shape (0, 4)":                npyFile("'|u1'", "False", "(0, 4)", ""),
		"row 1, column 2 is infinite": npyFile("'<f2'", "False", "(1, 2)", "\x00\x00\x00\x7c"),
		"header is damaged":           npyMagic + "\x02\x00\xff\xff\xff\xff{",
	} {
		if _, err := parseString(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := parseString(npyFile("'<f8'", "False", "(100000, 100000)", "")); !errors.Is(err, errPixels) {
		t.Errorf("a huge shape gives %v", err)
	}
}

func TestWrittenGridsReadBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		g := &Grid{Rows: 1 + rng.IntN(6), Cols: 1 + rng.IntN(6)}
		for i := range g.Rows * g.Cols {
			g.Data = append(g.Data, rng.NormFloat64()*math.Pow(10, float64(rng.IntN(60)-30)))
			if i > 0 && rng.IntN(5) == 0 {
				g.Data[i] = nan
			}
		}
		for _, name := range []string{"g.csv", "g.tsv", "g.txt", "g.NPY"} {
			path := filepath.Join(t.TempDir(), name)
			if err := Write(path, g); err != nil {
				t.Fatal(err)
			}
			back, err := Read(path, roomy)
			if err != nil || !Is(path, noImage) || back.Cols != g.Cols || !sameNumbers(back.Data, g.Data) {
				t.Fatalf("%s: wrote %v, read %v, %v", name, g, back, err)
			}
		}
	}
}

func TestWriteNPYMatchesNumPysLayout(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.npy")
	if err := WriteNPY(path, []int{1, 1, 2}, []float32{1, -2}); err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n\x00\x00\x80\x3f\x00\x00\x00\xc0", "{'descr': '<f4', 'fortran_order': False, 'shape': (1, 1, 2), }")
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestImagesAndFoldersAreNotGrids(t *testing.T) {
	dir := t.TempDir()
	picture := filepath.Join(dir, "text.csv")
	if err := os.WriteFile(picture, []byte("P2\n2 1\n255\n0 9\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if Is(picture, func(path string) bool { return path == picture }) || Is(dir, noImage) || Is(filepath.Join(dir, "absent.csv"), noImage) {
		t.Error("a plain PGM, a folder or a missing file counts as a grid")
	}
}
