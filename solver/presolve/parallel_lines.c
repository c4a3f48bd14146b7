#include "presolve/parallel_lines.h"

struct signature {
    uint64_t hash; /* equal for parallel lines, bar rounding */
    double pivot;  /* the entry of the lowest index */
};

static struct signature signature_of(const struct side *side, const struct side *other_side,
                                     int32_t line)
{
    uint64_t pattern = 0;
    double weighted = 0;
    struct entry lowest = {INT32_MAX, 0};
    FOR_KEPT_ENTRIES (*side, *other_side, line, k) {
        struct entry entry = entry_at(side, k);
        uint64_t mixed = ((uint64_t)entry.index + 1) * 0x9e3779b97f4a7c15U;
        mixed ^= mixed >> 29;
        pattern += mixed * mixed;
        weighted += entry.value * (double)(int32_t)(mixed >> 40);
        lowest = entry.index < lowest.index ? entry : lowest;
    }
    uint64_t bits;
    weighted /= lowest.value;
    memcpy(&bits, &weighted, sizeof bits);
    pattern += (bits + (1U << 19)) >> 20;
    return (struct signature){random_next(&pattern), lowest.value};
}

static bool is_multiple(const struct side *side, const struct side *other_side, int32_t first,
                        int32_t line, double factor, double *dense)
{
    bool equal = side->lengths[first] == side->lengths[line];
    FOR_KEPT_ENTRIES (*side, *other_side, first, k)
        dense[side->matrix.indices[k]] = factor * side->matrix.values[k];
    FOR_KEPT_ENTRIES (*side, *other_side, line, k)
        equal &= difference(side->matrix.values[k], dense[side->matrix.indices[k]]) == 0;
    FOR_KEPT_ENTRIES (*side, *other_side, first, k)
        dense[side->matrix.indices[k]] = 0;
    return equal;
}

struct slot {
    uint32_t check; /* the hash's upper half */
    int32_t line;   /* plus 1, or 0 if the slot is empty */
};

void find_parallel_lines(struct presolve *p, const struct side *side, const struct side *other_side,
                         parallel_handler *handle)
{
    enum {
        LOOKAHEAD = 16
    };
    struct pool pool = {0};
    int32_t lines = side->matrix.lines;
    uint64_t mask = 15, kept = 0;
    for (int32_t line = 0; line < lines; line++)
        kept += side->kept[line];
    while (mask < 3 * kept / 2)
        mask = 2 * mask + 1;
    struct signature *signatures = NEW_ARRAY(&pool, struct signature, lines + LOOKAHEAD);
    double *dense = NEW_ARRAY(&pool, double, side->matrix.width);
    pool.threads = p->threads;
    struct slot *table = NEW_ARRAY(&pool, struct slot, (int64_t)mask + 1);
    p->failed |= pool.failed;
    lines = pool.failed ? 0 : lines;
    PARALLEL_FOR(p->threads, side->matrix.starts[lines])
    for (int32_t line = 0; line < lines; line++)
        if (side->kept[line] && side->lengths[line] > 0)
            signatures[line] = signature_of(side, other_side, line);
    for (int32_t line = 0; line < lines; line++) {
        if (!side->kept[line])
            continue;
        struct signature own = signatures[line];
        __builtin_prefetch(&table[signatures[line + LOOKAHEAD].hash & mask]);
        if (own.pivot == 0)
            continue;
        uint64_t at = own.hash & mask;
        while (table[at].line != 0 && table[at].check != own.hash >> 32)
            at = (at + 1) & mask;
        int32_t first = table[at].line - 1;
        double factor = first < 0 ? 0 : own.pivot / signatures[first].pivot;
        if (first >= 0 && is_multiple(side, other_side, first, line, factor, dense))
            handle(p, first, line, factor);
        if (first < 0 || !side->kept[first])
            table[at] = (struct slot){(uint32_t)(own.hash >> 32), line + 1};
    }
    pool_free(&pool);
}
