#include "support/memory.h"

#include "saddle.h"
#include "support/parallel.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Sparse products and pivots read vectors at random, and so gain much from huge pages. A pool takes
 * less than one such page from malloc. Its other arrays share slabs, unless they are so large that
 * they get a mapping each. */
enum {
    CACHE_LINE = 64,
    PAGE = 4096,
    STAGGERED = 128 << 10,
    HUGE_PAGE = 2 << 20,
    LARGE = 4 << 20,
    SLAB = 16 << 20
};

/* It is no part of its mapping, whose pages cost nothing until they are used. */
struct pool_block {
    struct pool_block *next;
    char *mapping; /* or NULL, and then the bytes follow */
    size_t size;
};

static char *align_up(char *address, size_t alignment)
{
    return address + (-(uintptr_t)address & (alignment - 1));
}

static void free_block(struct pool_block *block)
{
    if (block->mapping)
        munmap(block->mapping, block->size);
    free(block);
}

/* Linux aligns a mapping to huge pages only if it is asked for whole ones. */
static char *map(size_t size)
{
    size_t whole = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *bytes = mmap(NULL, whole, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (bytes == MAP_FAILED)
        return NULL;
    char *end = align_up(bytes + size, PAGE);
    if (end < bytes + whole)
        munmap(end, (size_t)(bytes + whole - end));
    madvise(bytes, size, MADV_HUGEPAGE);
    return bytes;
}

/* Resizes the mapping of the spare that is nearest in size. NULL if there is none, or that fails.
 */
static char *take_spare(struct pool *pool, size_t size)
{
    struct pool_block **nearest = NULL;
    for (struct pool_block **link = &pool->spares; *link; link = &(*link)->next)
        if (!nearest || labs((long)((*link)->size - size)) < labs((long)((*nearest)->size - size)))
            nearest = link;
    struct pool_block *block = nearest ? *nearest : NULL;
    if (!block)
        return NULL;
    *nearest = block->next;
    char *resized = mremap(block->mapping, block->size, size, MREMAP_MAYMOVE);
    block->mapping = resized == MAP_FAILED ? block->mapping : NULL;
    free_block(block);
    return resized == MAP_FAILED ? NULL : resized;
}

/* Has no bytes if memory has run out. */
static struct room add_block(struct pool *pool, size_t size, bool is_mapped)
{
    struct pool_block *block = calloc(1, sizeof *block + (is_mapped ? 0 : size));
    if (!block)
        return (struct room){0};
    char *spare = is_mapped ? take_spare(pool, size) : NULL;
    *block = (struct pool_block){pool->blocks, is_mapped && !spare ? map(size) : spare, size};
    pool->blocks = block;
    return (struct room){is_mapped ? block->mapping : (char *)(block + 1), size,
                         .is_dirty = spare != NULL};
}

void *pool_allocate(struct pool *pool, int64_t count, size_t size)
{
    if (pool->failed)
        return NULL;
    size_t bytes = (size_t)count * size;
    /* Blocks all begin alike within a page, so element k of every vector would compete for one set
     * of the cache. */
    size_t stagger = bytes >= STAGGERED ? pool->count++ * 5 % (PAGE / CACHE_LINE) * CACHE_LINE : 0;
    size_t needed = CACHE_LINE + stagger + bytes;
    struct room own, *room = &own;
    if (bytes >= LARGE) {
        own = add_block(pool, needed, true);
    } else if (bytes < PAGE || pool->from_malloc + bytes < HUGE_PAGE) {
        own = add_block(pool, needed, false);
        pool->from_malloc += bytes;
    } else {
        room = &pool->slab;
        *room = needed <= room->size ? *room : add_block(pool, SLAB, true);
    }
    pool->failed = !room->bytes;
    if (pool->failed)
        return NULL;
    char *array = align_up(room->bytes, CACHE_LINE) + stagger;
    if (room->is_dirty)
        parallel_clear(pool->threads, bytes, array);
    else
        touch_pages(array, bytes, pool->threads);
    room->bytes += needed;
    room->size -= needed;
    return array;
}

void pool_recycle(struct pool *pool, int threads)
{
    struct pool_block *blocks = pool->blocks;
    *pool = (struct pool){.spares = pool->spares, .threads = threads};
    for (struct pool_block *block = blocks, *next; block; block = next) {
        next = block->next;
        block->next = pool->spares;
        if (block->mapping)
            pool->spares = block;
        else
            free_block(block);
    }
}

void pool_trim(struct pool *pool)
{
    for (struct pool_block *block = pool->spares, *next; block; block = next) {
        next = block->next;
        free_block(block);
    }
    pool->spares = NULL;
}

void pool_free(struct pool *pool)
{
    pool_recycle(pool, 1);
    pool_trim(pool);
}

void touch_pages(void *bytes, size_t size, int threads)
{
    if (threads <= 1 || size < LARGE)
        return;
    PARALLEL_FOR(threads, (int64_t)(size / CACHE_LINE))
    for (size_t k = 0; k < size; k += PAGE)
        ((char *)bytes)[k] = 0;
}

void discard_contents(void *bytes, size_t size)
{
    char *first_page = align_up(bytes, PAGE);
    if (size >= LARGE)
        madvise(first_page, (size - PAGE) / PAGE * PAGE, MADV_DONTNEED);
}

bool grow_array(void *address_of_array, int64_t *capacity, int64_t needed, size_t size)
{
    int64_t larger = needed + needed / 2 + 16;
    void *array;
    memcpy(&array, address_of_array, sizeof array);
    array = realloc(array, (size_t)larger * size);
    if (!array)
        return false;
    if ((size_t)larger * size >= LARGE)
        madvise(align_up(array, PAGE) - PAGE, (size_t)larger * size + PAGE, MADV_HUGEPAGE);
    memcpy(address_of_array, &array, sizeof array);
    *capacity = larger;
    return true;
}

int64_t saddle_memory_estimate(int64_t rows, int64_t columns, int64_t nonzeros)
{
    return 64 * nonzeros + 400 * (rows + columns) + (1 << 20);
}
