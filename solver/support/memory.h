/* Arrays that are freed together, and arrays that grow. */
#ifndef SADDLE_SUPPORT_MEMORY_H
#define SADDLE_SUPPORT_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Owns arrays. A failure is remembered, so allocate several and then test `failed` once. */
struct pool {
    struct pool_block *blocks, *spares;
    /* What is left of the newest block that several share. */
    struct room {
        char *bytes;
        size_t size;
        bool is_dirty;
    } slab;
    size_t from_malloc; /* bytes */
    size_t count;       /* of large ones */
    /* A page's first use can take longer than all its others. If this is more than 1, so many
     * threads share that, for every page of each array. They also clear the spares. */
    int threads;
    bool failed;
};

/* Zeroed and aligned to a cache line. Never NULL on success, even for no elements. */
void *pool_allocate(struct pool *pool, int64_t count, size_t size);
void pool_free(struct pool *pool);
/* The same first use for part of any array, whose contents are not yet defined or are zeros. */
void touch_pages(void *bytes, size_t size, int threads);
/* Lets the system have the pages of a large part of an array, until they are written again. */
void discard_contents(void *bytes, size_t size);
/* Ends the arrays, but keeps the large ones' memory for those that follow, since fresh pages cost
 * several times what clearing old ones does. pool_trim frees what has not been used again. */
void pool_recycle(struct pool *pool, int threads);
void pool_trim(struct pool *pool);

#define NEW_ARRAY(pool, type, count) ((type *)pool_allocate(pool, count, sizeof(type)))

bool grow_array(void *address_of_array, int64_t *capacity, int64_t needed, size_t size);

/* Makes room for `needed` elements in an array from malloc, or leaves it as it was. */
#define RESERVE(array, capacity, needed)                                                           \
    ((needed) <= (capacity) || grow_array(&(array), &(capacity), needed, sizeof *(array)))

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

#endif
