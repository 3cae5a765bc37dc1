package native

/*
#include <stdint.h>
#include <lcms2.h>

// newProfile takes the chromaticities of white, red, green and blue.
static cmsHPROFILE newProfile(const double *xy, const uint16_t *table, int entries, int gray) {
	cmsToneCurve *curve = cmsBuildTabulatedToneCurve16(NULL, entries, table);
	if (!curve) return NULL;
	cmsCIExyY white = {xy[0], xy[1], 1};
	cmsCIExyYTRIPLE primaries = {{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
	cmsHPROFILE profile = gray ? cmsCreateGrayProfile(cmsD50_xyY(), curve) : cmsCreateRGBProfile(&white, &primaries, (cmsToneCurve *[]){curve, curve, curve});
	cmsFreeToneCurve(curve);
	return profile;
}

static uint32_t layoutOf(cmsHPROFILE profile, int channels, int bytes) {
	return COLORSPACE_SH(_cmsLCMScolorSpace(cmsGetColorSpace(profile))) | CHANNELS_SH(channels) | BYTES_SH(bytes);
}
*/
import "C"

import (
	"math"
	"runtime"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Profile returns an ICC profile, for grey or RGB, that shows samples of the given
// colours on an ordinary screen. It is nil if those make no sense.
func Profile(c still.Color, gray bool) []byte {
	var table [256]C.uint16_t
	for i := range table {
		table[i] = C.uint16_t(math.Round(0xffff * c.Shown(float64(i)/float64(len(table)-1))))
	}
	xy, isGray := c.XY(), C.int(0)
	if gray {
		isGray = 1
	}
	profile := C.newProfile((*C.double)(&xy[0]), &table[0], C.int(len(table)), isGray)
	if profile == nil {
		return nil
	}
	defer C.cmsCloseProfile(profile)
	var size C.cmsUInt32Number
	if C.cmsSaveProfileToMem(profile, nil, &size) == 0 {
		return nil
	}
	data := make([]byte, size)
	C.cmsSaveProfileToMem(profile, pointer(data), &size)
	const dateAt = 24
	copy(data[dateAt:], "\x07\xd0\x00\x01\x00\x01\x00\x00\x00\x00\x00\x00") // 2000-01-01, so that every run writes the same
	return data
}

// ToSRGB returns a function that converts pixels of the given channels and depth
// from a profile's colours to those of sRGB, with three channels. It returns nil if
// the profile is damaged or for other channels.
func ToSRGB(profile []byte, channels, depth int) func(dst, src *pixel.Buffer) {
	from := C.cmsOpenProfileFromMem(pointer(profile), C.cmsUInt32Number(len(profile)))
	if from == nil {
		return nil
	}
	defer C.cmsCloseProfile(from)
	to := C.cmsCreate_sRGBProfile()
	defer C.cmsCloseProfile(to)
	if int(C.cmsChannelsOf(C.cmsGetColorSpace(from))) != channels {
		return nil
	}
	transform := &struct{ c C.cmsHTRANSFORM }{C.cmsCreateTransform(from, C.layoutOf(from, C.int(channels), C.int(depth/8)), to, C.layoutOf(to, 3, C.int(depth/8)), C.INTENT_PERCEPTUAL, 0)}
	if transform.c == nil {
		return nil
	}
	runtime.AddCleanup(transform, func(c C.cmsHTRANSFORM) { C.cmsDeleteTransform(c) }, transform.c)
	return func(dst, src *pixel.Buffer) {
		C.cmsDoTransform(transform.c, pointer(samples(src)), pointer(samples(dst)), C.cmsUInt32Number(src.Width*src.Height))
		runtime.KeepAlive(transform)
	}
}

// FromInks is a [still.Codecs] FromInks. Without a profile it uses the plain formula.
func FromInks(inks *pixel.Buffer, profile []byte) *pixel.Buffer {
	m := pixel.New(inks.Width, inks.Height, 3, inks.Depth())
	if len(profile) > 0 {
		if convert := ToSRGB(profile, 4, inks.Depth()); convert != nil {
			convert(m, inks)
			return m
		}
	}
	for i := range 3 * m.Width * m.Height {
		ink, black := inks.At(i/3*4+i%3), inks.At(i/3*4+3)
		m.Set(i, uint16(uint32(^ink)*uint32(^black)/0xffff))
	}
	return m
}
