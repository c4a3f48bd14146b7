#include "proto/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_SIZE = 16384,
    ALIGNMENT = 8
};

struct arena_block {
    struct arena_block *next;
};

static char *add_block(struct arena *arena, size_t bytes)
{
    arena->total += bytes;
    bool allowed = !arena->failed && (arena->limit == 0 || arena->total <= arena->limit);
    struct arena_block *block = allowed ? calloc(1, sizeof *block + bytes) : NULL;
    arena->failed = !block;
    if (!block)
        return NULL;
    block->next = arena->blocks;
    arena->blocks = block;
    return (char *)(block + 1);
}

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    size_t bytes = (count * size + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
    if (bytes > BLOCK_SIZE / 4)
        return add_block(arena, bytes);
    if (bytes > arena->room) {
        arena->free = add_block(arena, BLOCK_SIZE);
        arena->room = arena->free ? BLOCK_SIZE : 0;
        if (!arena->free)
            return NULL;
    }
    arena->room -= bytes;
    arena->free += bytes;
    return arena->free - bytes;
}

char *arena_text(struct arena *arena, const char *text)
{
    return text ? arena_copy(arena, text, strlen(text) + 1) : NULL;
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    bool ok = vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    arena->failed |= !ok;
    char *copy = ok ? arena_text(arena, text) : NULL;
    free(ok ? text : NULL);
    return copy;
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_array(arena, size, 1);
    return copy && size > 0 ? memcpy(copy, bytes, size) : copy;
}

void *arena_message(struct arena *arena, const ProtobufCMessageDescriptor *descriptor)
{
    void *message = arena_array(arena, 1, descriptor->sizeof_message);
    if (message)
        protobuf_c_message_init(descriptor, message);
    return message;
}

bool arena_check(const struct arena *arena, struct saddle_error *error)
{
    if (arena->failed && arena->limit > 0 && arena->total > arena->limit)
        return saddle_fail(error, SADDLE_TOO_LARGE,
                           "the decoded message is larger than the limit of %zu bytes",
                           arena->limit);
    return !arena->failed || saddle_fail(error, SADDLE_NO_MEMORY, "out of memory");
}

void arena_free(struct arena *arena)
{
    for (struct arena_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (struct arena){0};
}
