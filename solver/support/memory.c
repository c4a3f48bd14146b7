#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    PAGE = 4096,
    HUGE_PAGE = 2 << 20
};

struct pool_block {
    struct pool_block *next;
};

static char *align_up(char *address, size_t alignment)
{
    return address + (-(uintptr_t)address & (alignment - 1));
}

void *pool_allocate(struct pool *pool, int64_t count, size_t size)
{
    size_t bytes = (size_t)count * size;
    struct pool_block *block = pool->failed ? NULL : calloc(1, sizeof *block + CACHE_LINE + bytes);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    char *array = align_up((char *)(block + 1), CACHE_LINE);
    /* Sparse products read vectors at random, which small pages punish with TLB misses. */
    if (bytes >= HUGE_PAGE)
        madvise(align_up(array, PAGE), bytes - PAGE, MADV_HUGEPAGE);
    return array;
}

void pool_free(struct pool *pool)
{
    for (struct pool_block *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *pool = (struct pool){0};
}

bool grow_array(void *address_of_array, int64_t *capacity, int64_t needed, size_t size)
{
    int64_t larger = needed + needed / 2 + 16;
    void *array;
    memcpy(&array, address_of_array, sizeof array);
    array = realloc(array, (size_t)larger * size);
    if (!array)
        return false;
    memcpy(address_of_array, &array, sizeof array);
    *capacity = larger;
    return true;
}
