// What cgo cannot reach in FFmpeg's headers, and what differs between versions.

#include <errno.h>
#include <stdlib.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>

enum {
	MEDIA_AGAIN = AVERROR(EAGAIN),
	MEDIA_EOF = AVERROR_EOF,
	MEDIA_NO_MEMORY = AVERROR(ENOMEM),
};

void media_silence(void);

// media_display_matrix returns the stream's 3x3 display matrix, or NULL.
static inline const int32_t *media_display_matrix(const AVStream *s) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
	const AVPacketSideData *d = av_packet_side_data_get(
		s->codecpar->coded_side_data, s->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
	return d && d->size >= 9 * sizeof(int32_t) ? (const int32_t *)d->data : NULL;
#else
	size_t size = 0;
	const uint8_t *data = av_stream_get_side_data(s, AV_PKT_DATA_DISPLAYMATRIX, &size);
	return size >= 9 * sizeof(int32_t) ? (const int32_t *)data : NULL;
#endif
}

static inline int media_scale(struct SwsContext *c, const AVFrame *from, AVFrame *to) {
	return sws_scale(c, (const uint8_t *const *)from->data, from->linesize, 0, from->height, to->data, to->linesize);
}
