package geo

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli/stage"
	"github.com/proxproj/proxproj/pkg/media"
)

const gridHeader = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4100000\ncellsize 30\n"

var nan = math.NaN()

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t *testing.T, name, text string) {
	t.Helper()
	check(t, os.WriteFile(name, []byte(text), 0o666))
}

// gdal runs one of GDAL's own commands.
func gdal(t *testing.T, line string) string {
	t.Helper()
	args := strings.Fields(line)
	if _, err := exec.LookPath(args[0]); err != nil {
		t.Skip(args[0], "is not installed")
	}
	out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
	return string(out)
}

func load(t *testing.T, name string) *Raster {
	t.Helper()
	r, err := Read(name, media.Limits{})
	check(t, err)
	return r
}

func save(t *testing.T, r *Raster, name string) (warnings []string) {
	t.Helper()
	set := stage.New(true)
	defer set.Close()
	out, err := r.Declare(set, name)
	check(t, err)
	warnings, err = out.Write()
	check(t, err)
	check(t, set.Commit())
	return warnings
}

func expect(t *testing.T, name string, want ...float64) {
	t.Helper()
	if got := load(t, name).Data; !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s holds %v, want %v", name, got, want)
	}
}

func TestTIFFKeepsItsTypeNoDataAndPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.asc", gridHeader+"NODATA_value 99\n1 2 99\n4 99 6\n")
	for options, want := range map[string][2]float64{ // what -70000.25 and 99.1 become
		"-ot Float32 -co COMPRESS=LZW -co TILED=YES": {-70000.25, float64(float32(99.1))},
		"-ot Float64 -mo AREA_OR_POINT=Point":        {-70000.25, 99.1},
		"-ot Int16 -a_scale 0.1 -a_offset 5":         {-32768, 100},
		"-ot UInt16 -co ENDIANNESS=BIG":              {0, 100},
		"-ot Int64 -co BIGTIFF=YES":                  {-70000, 100},
		"-ot Byte -co PIXELTYPE=SIGNEDBYTE":          {-128, 100},
	} {
		gdal(t, "gdal_translate -a_srs EPSG:32611 "+options+" in.asc in.tif")
		if !Is("in.tif") {
			t.Errorf("%s: not taken for measurements", options)
		}
		expect(t, "in.tif", 1, 2, nan, 4, nan, 6)
		r := load(t, "in.tif")
		r.Data[2], r.Data[4] = -70000.25, 99.1
		save(t, r, "out.tif")
		expect(t, "out.tif", 1, 2, want[0], 4, want[1], 6)
		layout := regexp.MustCompile(`Files: .*|Block=\S+|COMPRESSION=.*`)
		if in, out := gdal(t, "gdalinfo in.tif"), gdal(t, "gdalinfo out.tif"); layout.ReplaceAllString(in, "") != layout.ReplaceAllString(out, "") {
			t.Errorf("%s: gdalinfo says\n%s\nof the input, but\n%s", options, in, out)
		}
	}
}

func TestFormatsConvertWithTheirCoordinateSystem(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.asc", gridHeader+"NODATA_value -9999\n0.1 1234567.891 -9999\n4 5 6\n")
	gdal(t, "gdal_translate -oo DATATYPE=Float64 -a_srs EPSG:32611 in.asc in.tif")
	save(t, load(t, "in.tif"), "a.asc")
	save(t, load(t, "a.asc"), "b.tif")
	for _, name := range []string{"a.asc", "b.tif"} {
		expect(t, name, 0.1, 1234567.891, nan, 4, 5, 6)
		info := gdal(t, "gdalinfo "+name)
		for _, want := range []string{"UTM zone 11N", "Origin = (500000.000000000000000,4100060.0", "Pixel Size = (30.0", "NoData Value=-9999"} {
			if !strings.Contains(info, want) {
				t.Errorf("gdalinfo %s lacks %q:\n%s", name, want, info)
			}
		}
	}
	if files, _ := filepath.Glob("*"); !slices.Equal(files, []string{"a.asc", "a.prj", "b.tif", "in.asc", "in.tif"}) {
		t.Errorf("the folder holds %v", files)
	}
	if warnings := save(t, load(t, "in.asc"), "a.asc"); len(warnings) != 1 || !strings.Contains(warnings[0], "a.prj") {
		t.Errorf("an older a.prj gets the warnings %q", warnings)
	}
}

func TestABareMatrixComesBackExactly(t *testing.T) {
	t.Chdir(t.TempDir())
	data := []float64{math.Pi, -9999, nan, 1e-300, 0.1, -1e20}
	for _, name := range []string{"m.tif", "m.asc", "GTIFF_DIR:1:m.tif"} {
		save(t, &Raster{Rows: 2, Cols: 3, Data: data}, name)
		expect(t, name, data...)
	}
}

func TestAFilledValueIsNeverNoData(t *testing.T) {
	for _, s := range []sample{{}, {digits: 7}, {bits: 32}, {kind: signed, bits: 16}, {kind: unsigned, bits: 8}} {
		for _, nodata := range []float64{0, 255} {
			for _, v := range []float64{nodata, nodata - 1e-50, nodata + 1e-9} {
				if got := s.store(v, []float64{nodata}); got == nodata || math.Abs(got-v) > 1.1 || got != s.nearest(got) {
					t.Errorf("%+v stores %v as %v beside the nodata value %v", s, v, got, nodata)
				}
			}
		}
	}
}

func TestMissingEntriesAreFoundHoweverTheyAreMarked(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "short.asc", gridHeader+"NODATA_value -3.4028234663852886e+38\r\n1,5 2 -3.40282e+38\r\n4 nan 6\r\n")
	expect(t, "short.asc", 1.5, 2, nan, 4, nan, 6)

	put(t, "in.asc", gridHeader+"0 1.1 2\n3 4 5\n")
	gdal(t, "gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES -mask 1 in.asc masked.tif")
	r := load(t, "masked.tif")
	r.MarkMissing(1.1) // which float32 holds only roughly
	save(t, r, "out.tif")
	expect(t, "out.tif", nan, nan, 2, 3, 4, 5)
}

func TestPicturesAndTablesAreNotClaimed(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.asc", gridHeader+"1 2 3\n4 5 6\n")
	put(t, "table.csv", "ncols,nrows\n1,2\n")
	gdal(t, "gdal_translate -ot UInt16 in.asc grey.tif")
	gdal(t, "gdal_translate -ot Byte -b 1 -b 1 -b 1 -a_nodata 0 in.asc colour.tif")
	for _, name := range []string{"table.csv", "grey.tif", "colour.tif", "absent.tif", "."} {
		if Is(name) {
			t.Errorf("%s is taken for measurements", name)
		}
	}
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.asc", gridHeader+"1 2 3\n4 5 6\n")
	put(t, "word.asc", gridHeader+"1 2 3\n4 NA 6\n")
	put(t, "long.asc", gridHeader+"1 2 3 0\n4 5 6 0\n")
	put(t, "marked.asc", "\ufeff"+gridHeader+"1 2 3\n4 5 6\n")
	gdal(t, "gdal_translate -b 1 -b 1 in.asc bands.tif")
	gdal(t, "gdal_translate -ot CFloat32 in.asc complex.tif")
	save(t, load(t, "in.asc"), "pages.tif")
	whole, err := os.ReadFile("pages.tif")
	check(t, err)
	put(t, "cut.tif", string(whole[:len(whole)-8]))
	gdal(t, "gdal_translate -co APPEND_SUBDATASET=YES in.asc pages.tif")
	for name, want := range map[string]string{
		"word.asc": `row 2, column 2 is "NA"`, "long.asc": "8 numbers", "marked.asc": "byte-order mark", "bands.tif": "2 bands",
		"complex.tif": "are complex", "pages.tif": "several pages", "cut.tif": "cannot read cut.tif", "/vsimem/a.tif": "no such file",
	} {
		if _, err := Read(name, media.Limits{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	if _, err := Read("in.asc", media.Limits{Pixels: 5}); !errors.Is(err, media.ErrPixelLimit) {
		t.Errorf("6 cells under a limit of 5: %v", err)
	}
}
