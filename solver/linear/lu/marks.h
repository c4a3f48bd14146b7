/* A set of slots, in which the next member is found without looking at most of the others. */
#ifndef SADDLE_LINEAR_LU_MARKS_H
#define SADDLE_LINEAR_LU_MARKS_H

#include "support/memory.h"

#include <string.h>

enum {
    WORDS_PER_BLOCK = 16,
    SLOTS_PER_BLOCK = 64 * WORDS_PER_BLOCK,
    BLOCKS_PER_GROUP = 8, /* whose flags are read at once */
    WORDS_PER_GROUP = BLOCKS_PER_GROUP * WORDS_PER_BLOCK,
    SLOTS_PER_GROUP = 64 * WORDS_PER_GROUP
};

/* A bit for each slot, and a flag for each block that may have one set. */
struct marks {
    uint64_t *words;
    bool *blocks;
};

/* Tell success by `pool->failed`. */
static inline struct marks marks_create(struct pool *pool, int32_t slots)
{
    int64_t blocks = (slots / SLOTS_PER_GROUP + (int64_t)1) * BLOCKS_PER_GROUP;
    struct marks marks = {.words = NEW_ARRAY(pool, uint64_t, blocks * WORDS_PER_BLOCK)};
    marks.blocks = NEW_ARRAY(pool, bool, blocks);
    return marks;
}

static inline void mark(struct marks marks, uint32_t slot)
{
    marks.words[slot / 64] |= (uint64_t)1 << slot % 64;
    marks.blocks[slot / SLOTS_PER_BLOCK] = true;
}

static inline bool group_is_empty(struct marks marks, int64_t group)
{
    uint64_t flags;
    memcpy(&flags, marks.blocks + group * BLOCKS_PER_GROUP, sizeof flags);
    return flags == 0;
}

/* The first member from `slot` on. If there is none before `end`, it is `end` or more. */
static inline int32_t next_marked(struct marks marks, int32_t slot, int32_t end)
{
    uint32_t word = (uint32_t)slot / 64, last = (uint32_t)end / 64;
    uint64_t bits = marks.words[word] & ~(uint64_t)0 << (uint32_t)slot % 64;
    while (!bits) {
        word++;
        while (word <= last && !marks.blocks[word / WORDS_PER_BLOCK]) {
            word += WORDS_PER_BLOCK - word % WORDS_PER_BLOCK;
            while (word % WORDS_PER_GROUP == 0 && word <= last &&
                   group_is_empty(marks, word / WORDS_PER_GROUP))
                word += WORDS_PER_GROUP;
        }
        if (word > last)
            return end;
        bits = marks.words[word];
    }
    return (int32_t)(word * 64) + __builtin_ctzll(bits);
}

/* The last member before `slot`, or -1. */
static inline int32_t previous_marked(struct marks marks, int32_t slot)
{
    int32_t word = slot >> 6;
    uint64_t bits = marks.words[word] & ~(~(uint64_t)0 << (slot & 63));
    while (!bits) {
        word--;
        while (word >= 0 && !marks.blocks[word / WORDS_PER_BLOCK]) {
            word -= 1 + word % WORDS_PER_BLOCK;
            while (word % WORDS_PER_GROUP == WORDS_PER_GROUP - 1 &&
                   group_is_empty(marks, word / WORDS_PER_GROUP))
                word -= WORDS_PER_GROUP;
        }
        if (word < 0)
            return -1;
        bits = marks.words[word];
    }
    return word * 64 + 63 - __builtin_clzll(bits);
}

static inline void marks_clear(struct marks marks, int32_t slots)
{
    for (int64_t group = 0; group <= slots / SLOTS_PER_GROUP; group++) {
        if (group_is_empty(marks, group))
            continue;
        for (int64_t block = group * BLOCKS_PER_GROUP; block < (group + 1) * BLOCKS_PER_GROUP;
             block++)
            if (marks.blocks[block])
                memset(marks.words + block * WORDS_PER_BLOCK, 0,
                       WORDS_PER_BLOCK * sizeof *marks.words);
        memset(marks.blocks + group * BLOCKS_PER_GROUP, false, BLOCKS_PER_GROUP);
    }
}

#endif
