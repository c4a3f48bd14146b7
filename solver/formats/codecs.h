/* gzip, bzip2, xz and zstd behind one interface. */
#ifndef SADDLE_FORMATS_CODECS_H
#define SADDLE_FORMATS_CODECS_H

#include "saddle.h"

struct codec_buffers {
    const unsigned char *in;
    size_t in_size;
    unsigned char *out;
    size_t out_size;
};

enum codec_state {
    CODEC_MORE,
    CODEC_END,
    CODEC_DAMAGED,
    CODEC_NO_MEMORY
};

struct codec {
    const char *name;
    const char *magic;
    void *(*open)(void);
    /* Decompresses what it can, and moves both buffers past what it used. */
    enum codec_state (*run)(void *stream, struct codec_buffers *buffers);
    void (*close)(void *stream);
};

/* The codec whose magic number `start` begins with, or NULL. */
const struct codec *codec_for(struct saddle_span start);

#endif
