/* Memory for messages, freed all at once. */
#ifndef PROTO_ARENA_H
#define PROTO_ARENA_H

#include "saddle.h"

#include <protobuf-c/protobuf-c.h>

/* A failure is remembered, so a builder may test `failed` once at its end. */
struct arena {
    struct arena_block *blocks;
    char *free;
    size_t room, total;
    size_t limit; /* on `total`; 0 for none */
    bool failed;
};

/* Zeroed. */
void *arena_array(struct arena *arena, size_t count, size_t size);
/* NULL stays NULL. */
char *arena_text(struct arena *arena, const char *text);
char *arena_format(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void *arena_copy(struct arena *arena, const void *bytes, size_t size);
void *arena_message(struct arena *arena, const ProtobufCMessageDescriptor *descriptor);
/* Returns false, with the error filled in, if an allocation has failed. */
bool arena_check(const struct arena *arena, struct saddle_error *error);
void arena_free(struct arena *arena);

#define NEW_MESSAGE(arena, name) arena_message(arena, &saddle__##name##__descriptor)
/* Sets an optional scalar field. */
#define SET(message, field, value) ((message)->has_##field = 1, (message)->field = (value))

#endif
