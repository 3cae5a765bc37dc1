package geo

/*
#cgo pkg-config: gdal
#include <stdlib.h>
#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <gdal_frmts.h>

static void hush(void) { CPLPushErrorHandler(CPLQuietErrorHandler); }

// Before GDAL 3.7 a signed byte is a byte with a note.
static int isSignedByte(GDALRasterBandH band) {
	const char *note = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
	return note && EQUAL(note, "SIGNEDBYTE");
}

static int isCompressed(GDALDatasetH d) { return GDALGetMetadataItem(d, "COMPRESSION", "IMAGE_STRUCTURE") != NULL; }
static int hasPages(GDALDatasetH d) { return GDALGetMetadata(d, "SUBDATASETS") != NULL; }

static GDALDatasetH inMemory(int cols, int rows, GDALDataType type) {
	return GDALCreate(GDALGetDriverByName("MEM"), "", cols, rows, 1, type, NULL);
}

// The conversions to 64-bit integers saturate, as those of the entries do.
static void setNoData(GDALRasterBandH band, double v) {
	union { int64_t i; uint64_t u; } n;
	GDALDataType type = GDALGetRasterDataType(band);
	GDALCopyWords(&v, GDT_Float64, 0, &n, type, 0, 1);
	if (type == GDT_Int64) GDALSetRasterNoDataValueAsInt64(band, n.i);
	else if (type == GDT_UInt64) GDALSetRasterNoDataValueAsUInt64(band, n.u);
	else GDALSetRasterNoDataValue(band, v);
}

// describeLike copies all that places and explains the numbers, but not their
// statistics, which change.
static void describeLike(GDALDatasetH to, GDALDatasetH from) {
	if (GDALGetSpatialRef(from)) GDALSetSpatialRef(to, GDALGetSpatialRef(from));
	if (GDALGetGCPCount(from)) GDALSetGCPs2(to, GDALGetGCPCount(from), GDALGetGCPs(from), GDALGetGCPSpatialRef(from));
	GDALSetMetadata(to, GDALGetMetadata(from, NULL), NULL);
	if (GDALGetMetadata(from, "RPC")) GDALSetMetadata(to, GDALGetMetadata(from, "RPC"), "RPC");

	GDALRasterBandH a = GDALGetRasterBand(from, 1), b = GDALGetRasterBand(to, 1);
	GDALSetDescription(b, GDALGetDescription(a));
	GDALSetRasterUnitType(b, GDALGetRasterUnitType(a));
	GDALSetRasterScale(b, GDALGetRasterScale(a, NULL));
	GDALSetRasterOffset(b, GDALGetRasterOffset(a, NULL));
	for (char **item = GDALGetMetadata(a, NULL); item && *item; item++) {
		char *key = NULL;
		const char *value = CPLParseNameValue(*item, &key);
		if (key && !STARTS_WITH(key, "STATISTICS_")) GDALSetMetadataItem(b, key, value, NULL);
		CPLFree(key);
	}
}
*/
import "C"

import (
	"cmp"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

var register = sync.OnceFunc(func() {
	C.GDALRegister_GTiff()
	C.GDALRegister_AAIGrid()
	C.GDALRegister_MEM()
})

// quietly runs calls to GDAL, which keeps its errors by thread and would print them.
func quietly(calls func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	C.hush()
	defer C.CPLPopErrorHandler()
	register()
	C.CPLErrorReset()
	return calls()
}

func lastError() error {
	return errors.New(cmp.Or(strings.Join(strings.Fields(C.GoString(C.CPLGetLastErrorMsg())), " "), "it is damaged"))
}

// literal spells a path so that GDAL sees no prefix of its own in it, such as
// /vsicurl/ or GTIFF_DIR:.
func literal(path string) string {
	if filepath.IsAbs(path) {
		return "/." + path
	}
	return "./" + path
}

// list returns GDAL's kind of list of strings, for CSLDestroy to free.
func list(items ...string) (l **C.char) {
	for _, item := range items {
		s := C.CString(item)
		l = C.CSLAddString(l, s)
		C.free(unsafe.Pointer(s))
	}
	return l
}

// beside returns path with another extension.
func beside(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

// visible returns the names that GDAL may see in the folder of path: the file
// and the text that georeferences it. It would open masks and overviews in any
// format, some of which name other files and hosts.
func visible(path string) []string {
	names := []string{filepath.Base(path)}
	for _, sidecar := range []string{path + auxiliary, beside(path, projection), beside(path, ".PRJ"),
		beside(path, ".tfw"), beside(path, ".TFW"), path + "w", beside(path, ".wld")} {
		if info, err := os.Stat(sidecar); err == nil && info.Mode().IsRegular() {
			names = append(names, filepath.Base(sidecar))
		}
	}
	return names
}

type dataset struct{ handle C.GDALDatasetH }

func (d dataset) band() C.GDALRasterBandH { return C.GDALGetRasterBand(d.handle, 1) }

// withDataset opens a file for the time of use.
func withDataset(path string, f format, use func(dataset) error) error {
	return quietly(func() error {
		name, drivers, siblings, options := list(literal(path)), list(string(f)), list(visible(path)...), list()
		if f == ascii {
			options = list("DATATYPE=Float64") // or decimals are cut to float32
		}
		for _, l := range []**C.char{name, drivers, siblings, options} {
			defer C.CSLDestroy(l)
		}
		handle := C.GDALOpenEx(*name, C.GDAL_OF_RASTER|C.GDAL_OF_VERBOSE_ERROR, drivers, options, siblings)
		if handle == nil {
			return lastError()
		}
		defer C.GDALClose(handle)
		if C.GDALGetRasterCount(handle) == 0 {
			return errors.New("it has no band")
		}
		return use(dataset{handle})
	})
}

// placeLike gives a TIFF file the transform and the coordinate system of another.
func placeLike(path string, from dataset) error {
	name, drivers := list(literal(path)), list(string(tiff))
	defer C.CSLDestroy(name)
	defer C.CSLDestroy(drivers)
	C.CPLErrorReset()
	to := C.GDALOpenEx(*name, C.GDAL_OF_RASTER|C.GDAL_OF_UPDATE|C.GDAL_OF_VERBOSE_ERROR, drivers, nil, nil)
	if to == nil {
		return lastError()
	}
	if t := from.header().transform; t != nil {
		C.GDALSetGeoTransform(to, (*C.double)(&t[0]))
	}
	if crs := C.GDALGetSpatialRef(from.handle); crs != nil {
		C.GDALSetSpatialRef(to, crs)
	}
	if C.GDALClose(to); C.CPLGetLastErrorType() >= C.CE_Failure {
		return lastError()
	}
	return nil
}

// A header is what a file says before its numbers are read.
type header struct {
	rows, cols, bands      int
	blockRows, blockCols   int // of the pieces that are decoded at once
	sample                 sample
	palette, pages, masked bool
	nodata                 *float64
	scale, offset          float64
	transform              *[6]float64
	hasCRS                 bool
}

func (d dataset) header() header {
	band := d.band()
	var blockCols, blockRows, declared C.int
	C.GDALGetBlockSize(band, &blockCols, &blockRows)
	h := header{
		rows: int(C.GDALGetRasterYSize(d.handle)), cols: int(C.GDALGetRasterXSize(d.handle)), bands: int(C.GDALGetRasterCount(d.handle)),
		blockRows: int(blockRows), blockCols: int(blockCols), sample: sampleOf(band),
		palette: C.GDALGetRasterColorInterpretation(band) == C.GCI_PaletteIndex, pages: C.hasPages(d.handle) != 0,
		masked: C.GDALGetMaskFlags(band) == C.GMF_PER_DATASET,
		scale:  float64(C.GDALGetRasterScale(band, nil)), offset: float64(C.GDALGetRasterOffset(band, nil)),
		hasCRS: C.GDALGetSpatialRef(d.handle) != nil,
	}
	if v := float64(C.GDALGetRasterNoDataValue(band, &declared)); declared != 0 {
		h.nodata = &v
	}
	if t := new([6]float64); C.GDALGetGeoTransform(d.handle, (*C.double)(&t[0])) == C.CE_None {
		h.transform = t
	}
	return h
}

func sampleOf(band C.GDALRasterBandH) sample {
	t := C.GDALGetRasterDataType(band)
	bits := int(C.GDALGetDataTypeSizeBits(t))
	switch {
	case C.GDALDataTypeIsComplex(t) != 0:
		return sample{kind: complexPair}
	case t == C.GDT_Float64:
		return sample{}
	case C.GDALDataTypeIsFloating(t) != 0:
		return sample{kind: float, bits: 32}
	case C.GDALDataTypeIsSigned(t) != 0 || C.isSignedByte(band) != 0:
		return sample{kind: signed, bits: bits}
	}
	return sample{kind: unsigned, bits: bits}
}

// gdalType returns GDAL's type for s, and whether that is a byte that has to be
// noted as signed.
func (s sample) gdalType() (t C.GDALDataType, signedByte bool) {
	switch {
	case s.kind == float && s.bits == 32:
		return C.GDT_Float32, false
	case s.kind == float:
		return C.GDT_Float64, false
	}
	names := map[int]string{8: "Int8", 16: "Int16", 32: "Int32", 64: "Int64"}
	if s.kind == unsigned {
		names = map[int]string{8: "Byte", 16: "UInt16", 32: "UInt32", 64: "UInt64"}
	}
	name := list(names[s.bits])
	defer C.CSLDestroy(name)
	if t = C.GDALGetDataTypeByName(*name); t == C.GDT_Unknown {
		return C.GDT_Byte, true
	}
	return t, false
}

func transfer(band C.GDALRasterBandH, direction C.GDALRWFlag, data []float64) error {
	cols, rows := C.GDALGetRasterBandXSize(band), C.GDALGetRasterBandYSize(band)
	if C.GDALRasterIO(band, direction, 0, 0, cols, rows, unsafe.Pointer(&data[0]), cols, rows, C.GDT_Float64, 0, 0) != C.CE_None {
		return lastError()
	}
	return nil
}

// values returns the numbers, with NaN where a mask inside the file hides them.
func (d dataset) values(h header) ([]float64, error) {
	data := make([]float64, h.rows*h.cols)
	if err := transfer(d.band(), C.GF_Read, data); err != nil {
		return nil, err
	}
	if _, signedByte := h.sample.gdalType(); signedByte {
		for i, v := range data {
			data[i] = float64(int8(uint8(v)))
		}
	}
	if !h.masked {
		return data, nil
	}
	shown := make([]float64, len(data))
	err := transfer(C.GDALGetMaskBand(d.band()), C.GF_Read, shown)
	for i, v := range shown {
		if v == 0 {
			data[i] = math.NaN()
		}
	}
	return data, err
}

// create writes r, whose Data it may change, with the creation options of f.
func create(path string, f format, r *Raster, options ...string) error {
	return quietly(func() error {
		t, signedByte := r.sample.gdalType()
		d := dataset{C.inMemory(C.int(r.Cols), C.int(r.Rows), t)}
		if d.handle == nil {
			return lastError()
		}
		defer C.GDALClose(d.handle)
		if signedByte {
			options = append(options, "PIXELTYPE=SIGNEDBYTE")
			for i, v := range r.Data {
				r.Data[i] = float64(uint8(int8(v)))
			}
		}
		if err := transfer(d.band(), C.GF_Write, r.Data); err != nil {
			return err
		}
		if r.source != "" {
			if err := withDataset(r.source, formatOf(r.source), func(source dataset) error {
				C.describeLike(d.handle, source.handle)
				if f == tiff && C.isCompressed(source.handle) != 0 {
					options = append(options, "COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER")
				}
				return nil
			}); err != nil {
				return err
			}
		}
		if r.transform != nil {
			C.GDALSetGeoTransform(d.handle, (*C.double)(&r.transform[0]))
		}
		if len(r.nodata) > 0 {
			C.setNoData(d.band(), C.double(r.nodata[0]))
		}
		return d.saveAs(path, f, options)
	})
}

func (d dataset) saveAs(path string, f format, options []string) error {
	name, driver, settings := list(literal(path)), list(string(f)), list(options...)
	for _, l := range []**C.char{name, driver, settings} {
		defer C.CSLDestroy(l)
	}
	C.CPLErrorReset()
	saved := C.GDALCreateCopy(C.GDALGetDriverByName(*driver), *name, d.handle, 0, settings, nil, nil)
	if saved != nil {
		C.GDALClose(saved) // which writes the last blocks, and returns nothing
	}
	if saved == nil || C.CPLGetLastErrorType() >= C.CE_Failure {
		return lastError()
	}
	return nil
}
