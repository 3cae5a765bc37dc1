package native

/*
#include <stdlib.h>
#include <libheif/heif.h>

// Go sees the layout's type under different names in different versions.
static struct heif_error decode_rgb(struct heif_image_handle *handle, struct heif_image **image, int layout) {
	return heif_decode_image(handle, image, heif_colorspace_RGB, layout, NULL);
}
*/
import "C"

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"sync"
	"unsafe"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media/internal/container"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// avifAlpha marks an alpha channel.
const avifAlpha = "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"

// startHEIF loads the decoders, which newer versions keep in plugins.
var startHEIF = sync.OnceFunc(func() { C.heif_init(nil) })

func heifError(e C.struct_heif_error) error {
	if e.code == C.heif_error_Ok {
		return nil
	}
	text := "libheif says: " + strings.Join(strings.Fields(C.GoString(e.message)), " ")
	if e.subcode == C.heif_suberror_Unsupported_codec {
		text += "; install its plugins for libde265 and dav1d"
	}
	return errors.New(text)
}

// withPrimary opens the main picture of a file for the time of use.
func withPrimary(data []byte, use func(*C.struct_heif_context, *C.struct_heif_image_handle) error) error {
	startHEIF()
	file := C.heif_context_alloc()
	defer C.heif_context_free(file)
	C.heif_context_set_max_decoding_threads(file, C.int(par.Workers()))
	var handle *C.struct_heif_image_handle
	err := heifError(C.heif_context_read_from_memory(file, pointer(data), C.size_t(len(data)), nil))
	if err == nil {
		err = heifError(C.heif_context_get_primary_image_handle(file, &handle))
	}
	if err != nil {
		return err
	}
	defer C.heif_image_handle_release(handle)
	return use(file, handle)
}

// ParseHEIF reads the header of a HEIC or AVIF file. libheif turns and crops the
// picture as the file says, so the header's size is that as displayed.
func ParseHEIF(data []byte) (*still.Header, error) {
	if container.EndsEarly(bytes.NewReader(data), int64(len(data)), "mov") {
		return nil, fault.ErrCutOff
	}
	h := &still.Header{Channels: 3, Depth: 8, Lossy: true}
	err := withPrimary(data, func(file *C.struct_heif_context, handle *C.struct_heif_image_handle) error {
		h.Width, h.Height = int(C.heif_image_handle_get_width(handle)), int(C.heif_image_handle_get_height(handle))
		h.Pages = int(C.heif_context_get_number_of_top_level_images(file))
		if C.heif_image_handle_has_alpha_channel(handle) != 0 {
			h.Channels = 4
		} else if h.Pages == 1 && bytes.Contains(data, []byte(avifAlpha)) { // as when only the colours are marked as turned
			h.Metadata.Warnings = []string{"has an alpha channel that libheif cannot fit to the picture, which is read as opaque"}
		}
		if C.heif_image_handle_get_luma_bits_per_pixel(handle) > 8 {
			h.Depth = 16
		}
		h.Metadata.Attachments = C.heif_image_handle_get_number_of_auxiliary_images(handle, C.LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA) > 0
		readHEIFMetadata(&h.Metadata, handle, len(data))
		// EXIF's orientation does not count, and libheif does not tell the file's own.
		if wide := C.heif_image_handle_get_ispe_width(handle) > C.heif_image_handle_get_ispe_height(handle); wide != (h.Width > h.Height) {
			h.Metadata.Settle(pixel.Clockwise)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	h.Decode = func(still.Codecs) (m *pixel.Buffer, _ error) {
		err := withPrimary(data, func(_ *C.struct_heif_context, handle *C.struct_heif_image_handle) (err error) {
			// The header has passed the limits, which the pixels must not exceed by much.
			side := max(h.Width, h.Height, int(C.heif_image_handle_get_ispe_width(handle)), int(C.heif_image_handle_get_ispe_height(handle)))
			if side > 2*max(h.Width, h.Height, leastCodedSide) {
				return fault.ErrHeader
			}
			m, err = decodeHEIF(handle, h)
			return err
		})
		return m, err
	}
	return h, nil
}

// leastCodedSide allows for a small picture that is cropped from a larger one.
const leastCodedSide = 4096

func readHEIFMetadata(d *still.Metadata, handle *C.struct_heif_image_handle, fileSize int) {
	if size := C.heif_image_handle_get_raw_color_profile_size(handle); size > 0 {
		profile := make([]byte, size)
		if heifError(C.heif_image_handle_get_raw_color_profile(handle, pointer(profile))) == nil {
			d.Profile = profile
		}
	}
	var color *C.struct_heif_color_profile_nclx
	if heifError(C.heif_image_handle_get_nclx_color_profile(handle, &color)) == nil {
		takeColor(d, color)
	}
	var ids [16]C.heif_item_id
	for _, id := range ids[:C.heif_image_handle_get_list_of_metadata_block_IDs(handle, nil, &ids[0], C.int(len(ids)))] {
		size := C.heif_image_handle_get_metadata_size(handle, id)
		if size < 4 || size > C.size_t(fileSize) {
			continue
		}
		block := make([]byte, size)
		switch {
		case heifError(C.heif_image_handle_get_metadata(handle, id, pointer(block))) != nil:
		case C.GoString(C.heif_image_handle_get_metadata_type(handle, id)) == "Exif": // after an offset to its start
			d.SetEXIF(block[min(4+int(binary.BigEndian.Uint32(block)), len(block)):])
		case C.GoString(C.heif_image_handle_get_metadata_content_type(handle, id)) == "application/rdf+xml":
			d.XMP = block
		}
	}
}

// takeColor frees color. A profile has the last word, except on HDR.
func takeColor(d *still.Metadata, color *C.struct_heif_color_profile_nclx) {
	c := still.Color{Primaries: int(color.color_primaries), Transfer: int(color.transfer_characteristics)}
	if d.Color == (still.Color{}) && (d.Profile == nil || c.HDR()) {
		d.Color = c
	}
	C.heif_nclx_color_profile_free(color)
}

func decodeHEIF(handle *C.struct_heif_image_handle, h *still.Header) (*pixel.Buffer, error) {
	layout := map[[2]int]C.int{
		{3, 8}: C.heif_chroma_interleaved_RGB, {4, 8}: C.heif_chroma_interleaved_RGBA,
		{3, 16}: C.heif_chroma_interleaved_RRGGBB_BE, {4, 16}: C.heif_chroma_interleaved_RRGGBBAA_BE,
	}[[2]int{h.Channels, h.Depth}]
	var image *C.struct_heif_image
	if err := heifError(C.decode_rgb(handle, &image, layout)); err != nil {
		return nil, err
	}
	defer C.heif_image_release(image)
	const all = C.heif_channel_interleaved
	var stride C.int
	plane, bits := C.heif_image_get_plane_readonly(image, all, &stride), int(C.heif_image_get_bits_per_pixel_range(image, all))
	rowBytes := h.Width * h.Channels * h.Depth / 8
	if plane == nil || int(C.heif_image_get_width(image, all)) != h.Width || int(C.heif_image_get_height(image, all)) != h.Height ||
		int(stride) < rowBytes || (bits+7)/8*8 != h.Depth {
		return nil, fault.ErrPixels
	}
	m, top := pixel.New(h.Width, h.Height, h.Channels, h.Depth), uint32(1)<<bits-1
	for y := range h.Height {
		row := unsafe.Slice((*byte)(unsafe.Add(unsafe.Pointer(plane), y*int(stride))), rowBytes)
		if h.Depth == 8 {
			copy(m.Pix[y*rowBytes:], row)
			continue
		}
		for i := range rowBytes / 2 {
			m.Pix16[y*rowBytes/2+i] = uint16((min(uint32(binary.BigEndian.Uint16(row[2*i:])), top)*0xffff + top/2) / top)
		}
	}
	if m.HasAlpha() && C.heif_image_handle_is_premultiplied_alpha(handle) != 0 {
		m.Unpremultiply()
	}
	var color *C.struct_heif_color_profile_nclx // which may be stated only in the stream
	if heifError(C.heif_image_get_nclx_color_profile(image, &color)) == nil {
		takeColor(&h.Metadata, color)
	}
	return m, nil
}
