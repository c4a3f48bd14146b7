#include "formats/codecs.h"

#include "support/memory.h"

#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

/* Twice what `xz -9` needs. zstd has a like limit by default. */
enum {
    XZ_MEMORY_LIMIT = 128 << 20
};

static void leave(struct codec_buffers *buffers, size_t in_left, size_t out_left)
{
    buffers->in += buffers->in_size - in_left;
    buffers->out += buffers->out_size - out_left;
    buffers->in_size = in_left;
    buffers->out_size = out_left;
}

static enum codec_state state_of(bool end, bool more, bool no_memory)
{
    return end ? CODEC_END : more ? CODEC_MORE : no_memory ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static void *gzip_open(void)
{
    z_stream *stream = calloc(1, sizeof *stream);
    if (stream && inflateInit2(stream, MAX_WBITS + 16) == Z_OK)
        return stream;
    free(stream);
    return NULL;
}

static enum codec_state gzip_run(void *state, struct codec_buffers *buffers)
{
    z_stream *stream = state;
    stream->next_in = (unsigned char *)buffers->in;
    stream->avail_in = (unsigned)buffers->in_size;
    stream->next_out = buffers->out;
    stream->avail_out = (unsigned)buffers->out_size;
    int code = inflate(stream, Z_NO_FLUSH);
    leave(buffers, stream->avail_in, stream->avail_out);
    return state_of(code == Z_STREAM_END, code == Z_OK || code == Z_BUF_ERROR, code == Z_MEM_ERROR);
}

static void gzip_close(void *stream)
{
    inflateEnd(stream);
    free(stream);
}

static void *bzip2_open(void)
{
    bz_stream *stream = calloc(1, sizeof *stream);
    if (stream && BZ2_bzDecompressInit(stream, 0, 0) == BZ_OK)
        return stream;
    free(stream);
    return NULL;
}

static enum codec_state bzip2_run(void *state, struct codec_buffers *buffers)
{
    bz_stream *stream = state;
    stream->next_in = (char *)buffers->in;
    stream->avail_in = (unsigned)buffers->in_size;
    stream->next_out = (char *)buffers->out;
    stream->avail_out = (unsigned)buffers->out_size;
    int code = BZ2_bzDecompress(stream);
    leave(buffers, stream->avail_in, stream->avail_out);
    return state_of(code == BZ_STREAM_END, code == BZ_OK, code == BZ_MEM_ERROR);
}

static void bzip2_close(void *stream)
{
    BZ2_bzDecompressEnd(stream);
    free(stream);
}

static void *xz_open(void)
{
    lzma_stream *stream = calloc(1, sizeof *stream);
    if (stream && lzma_stream_decoder(stream, XZ_MEMORY_LIMIT, 0) == LZMA_OK)
        return stream;
    free(stream);
    return NULL;
}

static enum codec_state xz_run(void *state, struct codec_buffers *buffers)
{
    lzma_stream *stream = state;
    stream->next_in = buffers->in;
    stream->avail_in = buffers->in_size;
    stream->next_out = buffers->out;
    stream->avail_out = buffers->out_size;
    lzma_ret code = lzma_code(stream, LZMA_RUN);
    leave(buffers, stream->avail_in, stream->avail_out);
    return state_of(code == LZMA_STREAM_END, code == LZMA_OK || code == LZMA_BUF_ERROR,
                    code == LZMA_MEM_ERROR);
}

static void xz_close(void *stream)
{
    lzma_end(stream);
    free(stream);
}

static void *zstd_open(void)
{
    return ZSTD_createDStream();
}

static enum codec_state zstd_run(void *stream, struct codec_buffers *buffers)
{
    ZSTD_inBuffer in = {buffers->in, buffers->in_size, 0};
    ZSTD_outBuffer out = {buffers->out, buffers->out_size, 0};
    size_t code = ZSTD_decompressStream(stream, &out, &in);
    leave(buffers, in.size - in.pos, out.size - out.pos);
    return state_of(code == 0, !ZSTD_isError(code), false);
}

static void zstd_close(void *stream)
{
    ZSTD_freeDStream(stream);
}

const struct codec *codec_for(struct saddle_span start)
{
    static const struct codec codecs[] = {
        {"gzip", "\x1f\x8b", gzip_open, gzip_run, gzip_close},
        {"bzip2", "BZh", bzip2_open, bzip2_run, bzip2_close},
        {"xz", "\3757zXZ", xz_open, xz_run, xz_close},
        {"zstd", "\x28\xb5\x2f\xfd", zstd_open, zstd_run, zstd_close},
        {"zstd", "\x50\x2a\x4d\x18", zstd_open, zstd_run, zstd_close}, /* pzstd's index frame */
    };
    for (int k = 0; k < COUNT_OF(codecs); k++) {
        size_t length = strlen(codecs[k].magic);
        if (start.size >= length && memcmp(start.bytes, codecs[k].magic, length) == 0)
            return &codecs[k];
    }
    return NULL;
}
