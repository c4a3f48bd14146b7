#include "server/support/permitted_sink.h"

enum {
    PIECE_SIZE = 1 << 18
};

static bool write_pieces(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct permitted_sink *self = context;
    for (size_t done = 0, part; done < size; done += part) {
        part = size - done < PIECE_SIZE - self->written ? size - done : PIECE_SIZE - self->written;
        self->written = (self->written + part) % PIECE_SIZE;
        if (!self->target.write(self->target.context, (const char *)bytes + done, part, error) ||
            (self->written == 0 && !saddle_permit_ask(self->permit, 0, error)))
            return false;
    }
    return true;
}

struct saddle_sink permitted_sink(struct permitted_sink *sink)
{
    return (struct saddle_sink){write_pieces, sink};
}
