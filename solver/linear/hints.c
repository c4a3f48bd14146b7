#include "linear/hints.h"

#include "support/numeric.h"
#include "support/parallel.h"

enum {
    STRETCH = 16384, /* entries; what they bring into the cache must fit in a core's own */
    HINTS = STRETCH / SLICE,
    PER_LINE = 8, /* doubles in a cache line */
    LINES_PER_PAGE = 64
};

/* One thread's view of the vector, in cache lines. */
struct planner {
    uint8_t *last_use;      /* the stretch, modulo 256: a rare mistake only costs a hint */
    uint64_t *page_masks;   /* a bit for each line; all zero between stretches */
    int32_t *lines, *pages; /* room for a stretch's */
};

/* Lists the lines that a stretch reads and the one before did not, and returns their number.
 * Memory and the TLB serve a page fastest when its lines are asked for together and in order. */
static int32_t list_fresh_lines(struct planner planner, const struct sliced *matrix,
                                int64_t stretch)
{
    const int32_t *indices = matrix->indices;
    int64_t end = fewer((stretch + 1) * STRETCH, matrix->starts[matrix->slices]);
    int32_t pages = 0, count = 0;
    for (int64_t k = stretch * STRETCH; k < end; k++) {
        uint32_t line = (uint32_t)indices[k] / PER_LINE, page = line / LINES_PER_PAGE;
        uint8_t age = (uint8_t)(stretch - planner.last_use[line]);
        if (age == 0)
            continue;
        planner.last_use[line] = (uint8_t)stretch;
        if (age == 1)
            continue;
        if (!planner.page_masks[page])
            planner.pages[pages++] = (int32_t)page;
        planner.page_masks[page] |= UINT64_C(1) << line % LINES_PER_PAGE;
    }
    for (int32_t k = 0; k < pages; k++) {
        int32_t page = planner.pages[k];
        for (uint64_t mask = planner.page_masks[page]; mask; mask &= mask - 1)
            planner.lines[count++] = page * LINES_PER_PAGE + __builtin_ctzll(mask);
        planner.page_masks[page] = 0;
    }
    return count;
}

/* Plans the hints of a range of whole stretches. */
static void plan(struct planner planner, struct sliced *matrix, struct range range)
{
    list_fresh_lines(planner, matrix, range.begin);
    for (int64_t stretch = range.begin; stretch < range.end; stretch++) {
        int32_t count = list_fresh_lines(planner, matrix, stretch + 1);
        /* Spread evenly: repeated if they are few, and thinned out if they are too many. */
        for (int32_t k = 0; k < HINTS; k++)
            matrix->hints[stretch * HINTS + k] = PER_LINE * planner.lines[k * count / HINTS];
    }
}

/* On AMD's processors, non-temporal fetches leave the cache to the gathered vector. On a Skylake
 * Xeon they make a pass take 1.7 times as long. */
static bool bypassing_pays(void)
{
#ifdef __x86_64__
    return __builtin_cpu_is("amd");
#else
    return false;
#endif
}

void add_hints(struct sliced *matrix, struct pool *pool, int32_t width, int threads)
{
    struct pool scratch = {0};
    int64_t entries = matrix->starts[matrix->slices], stretches = entries / STRETCH;
    int shares = threads_for(threads, entries);
    struct planner planners[shares];
    for (int share = 0; share < shares; share++)
        planners[share] = (struct planner){
            NEW_ARRAY(&scratch, uint8_t, width / PER_LINE + 1),
            NEW_ARRAY(&scratch, uint64_t, width / PER_LINE / LINES_PER_PAGE + 1),
            NEW_ARRAY(&scratch, int32_t, STRETCH), NEW_ARRAY(&scratch, int32_t, STRETCH)};
    pool->failed |= scratch.failed;
    matrix->bypasses_cache = bypassing_pays();
    matrix->hints = NEW_ARRAY(pool, int32_t, entries / SLICE);
    if (matrix->hints) {
        PARALLEL_FOR(threads, entries)
        for (int share = 0; share < shares; share++)
            plan(planners[share], matrix, nth_share(stretches, share, shares));
    }
    pool_free(&scratch);
}
