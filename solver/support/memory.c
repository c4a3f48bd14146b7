#include "support/memory.h"

#include "support/parallel.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    PAGE = 4096,
    LARGE = 128 << 10,
    MAPPED = 4 << 20
};

struct pool_block {
    struct pool_block *next;
    size_t size;
};

static char *align_up(char *address, size_t alignment)
{
    return address + (-(uintptr_t)address & (alignment - 1));
}

/* The largest blocks bypass malloc, whose heap would keep a tenth more in holes. They also get huge
 * pages, since sparse products read vectors at random. */
static struct pool_block *create_block(size_t size)
{
    if (size < MAPPED)
        return calloc(1, size);
    void *block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        return NULL;
    madvise(block, size, MADV_HUGEPAGE);
    return block;
}

static void free_block(struct pool_block *block)
{
    if (block->size < MAPPED)
        free(block);
    else
        munmap(block, block->size);
}

/* NULL, with the block as it was, if it cannot be done. */
static struct pool_block *resize_block(struct pool_block *block, size_t size)
{
    if ((block->size < MAPPED) != (size < MAPPED))
        return NULL;
    if (size < MAPPED)
        return realloc(block, size);
    void *remapped = mremap(block, block->size, size, MREMAP_MAYMOVE);
    return remapped != MAP_FAILED ? remapped : NULL;
}

/* Resizes and clears the spare that is nearest in size. NULL if there is none, or that fails. */
static struct pool_block *take_spare(struct pool *pool, size_t size)
{
    struct pool_block **nearest = NULL;
    for (struct pool_block **link = &pool->spares; *link; link = &(*link)->next)
        if (!nearest || labs((long)((*link)->size - size)) < labs((long)((*nearest)->size - size)))
            nearest = link;
    struct pool_block *block = nearest ? *nearest : NULL;
    if (!block)
        return NULL;
    *nearest = block->next;
    struct pool_block *resized = resize_block(block, size);
    if (resized)
        parallel_clear(pool->threads, size, resized);
    else
        free_block(block);
    return resized;
}

void *pool_allocate(struct pool *pool, int64_t count, size_t size)
{
    size_t bytes = (size_t)count * size;
    /* Large blocks all begin alike within a page, so element k of every vector would compete for
     * one set of the cache. */
    size_t stagger = bytes >= LARGE ? pool->count++ * 5 % (PAGE / CACHE_LINE) * CACHE_LINE : 0;
    size_t total = sizeof(struct pool_block) + CACHE_LINE + stagger + bytes;
    struct pool_block *block = bytes >= LARGE && !pool->failed ? take_spare(pool, total) : NULL;
    block = block || pool->failed ? block : create_block(total);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    *block = (struct pool_block){pool->blocks, total};
    pool->blocks = block;
    return align_up((char *)(block + 1), CACHE_LINE) + stagger;
}

void pool_recycle(struct pool *pool, int threads)
{
    struct pool_block *blocks = pool->blocks;
    *pool = (struct pool){.spares = pool->spares, .threads = threads};
    for (struct pool_block *block = blocks, *next; block; block = next) {
        next = block->next;
        block->next = pool->spares;
        if (block->size >= LARGE)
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

void discard_contents(void *bytes, size_t size)
{
    char *first_page = align_up(bytes, PAGE);
    if (size >= MAPPED)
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
    if ((size_t)larger * size >= MAPPED)
        madvise(align_up(array, PAGE) - PAGE, (size_t)larger * size + PAGE, MADV_HUGEPAGE);
    memcpy(address_of_array, &array, sizeof array);
    *capacity = larger;
    return true;
}
