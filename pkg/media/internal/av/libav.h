// What cgo cannot reach in FFmpeg's headers, and what differs between versions.

#include <errno.h>
#include <stdlib.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>

enum {
	MEDIA_AGAIN = AVERROR(EAGAIN),
	MEDIA_EOF = AVERROR_EOF,
	MEDIA_NO_MEMORY = AVERROR(ENOMEM),
};

void media_silence(void);

// media_side_data returns something that a container says of a stream, or NULL.
static inline const uint8_t *media_side_data(const AVStream *s, enum AVPacketSideDataType type, size_t *size) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
	const AVPacketSideData *d = av_packet_side_data_get(s->codecpar->coded_side_data, s->codecpar->nb_coded_side_data, type);
	*size = d ? d->size : 0;
	return d ? d->data : NULL;
#else
	return av_stream_get_side_data(s, type, size);
#endif
}

// media_new_side_data returns room for it, in place of any earlier.
static inline uint8_t *media_new_side_data(AVStream *s, enum AVPacketSideDataType type, size_t size) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
	AVPacketSideData *d = av_packet_side_data_new(&s->codecpar->coded_side_data, &s->codecpar->nb_coded_side_data, type, size, 0);
	return d ? d->data : NULL;
#else
	return av_stream_new_side_data(s, type, size);
#endif
}

static inline int media_scale(struct SwsContext *c, const AVFrame *from, AVFrame *to) {
	return sws_scale(c, (const uint8_t *const *)from->data, from->linesize, 0, from->height, to->data, to->linesize);
}
