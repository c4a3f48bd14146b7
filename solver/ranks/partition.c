#include "ranks/partition.h"

#include "support/numeric.h"

enum {
    /* In the units of a problem's work: a line's own vectors, and exchanging one that is shared. */
    LINE_WORK = 3,
    SHARED_LINE_WORK = 16,
    /* A line this many times longer than the average ties nothing together: it is shared anyway. */
    DENSE = 10
};
/* Another order is not sought once the exchange is below this share of an iteration. */
#define NEGLIGIBLE 0.05

struct side {
    struct sparse matrix;
    const uint8_t *kept;
    int32_t *owners;
};

static bool is_kept(const struct side *side, int32_t line)
{
    return !side->kept || side->kept[line];
}

static int64_t length_of(const struct side *side, int32_t line)
{
    return side->matrix.starts[line + 1] - side->matrix.starts[line];
}

static int64_t work_of(const struct side *side, int32_t line)
{
    return is_kept(side, line) ? 2 * length_of(side, line) + LINE_WORK : 0;
}

struct cost {
    int64_t heaviest_share, exchange;
};

/* Deals out the lines of `dealt` in `order`, or if that is NULL as they stand. */
static struct cost deal(const struct side *dealt, const struct side *crossing, const int32_t *order,
                        int ranks)
{
    struct cost cost = {0};
    int64_t total = 0, done = 0, share_began = 0;
    for (int32_t line = 0; line < dealt->matrix.lines; line++)
        total += work_of(dealt, line);
    for (int32_t line = 0; line < crossing->matrix.lines; line++)
        crossing->owners[line] = LEFT_OUT;
    for (int32_t k = 0, rank = 0; k < dealt->matrix.lines; k++) {
        int32_t line = order ? order[k] : k;
        if (rank + 1 < ranks && done + work_of(dealt, line) / 2 > total * (rank + 1) / ranks) {
            share_began = done;
            rank++;
        }
        done += work_of(dealt, line);
        cost.heaviest_share = more(cost.heaviest_share, done - share_began);
        dealt->owners[line] = is_kept(dealt, line) ? rank : LEFT_OUT;
        for (int64_t at = dealt->matrix.starts[line]; at < dealt->matrix.starts[line + 1]; at++) {
            int32_t *owner = &crossing->owners[dealt->matrix.indices[at]];
            *owner = *owner == LEFT_OUT || *owner == rank ? rank : SHARED;
        }
    }
    for (int32_t line = 0; line < crossing->matrix.lines; line++) {
        if (crossing->owners[line] == LEFT_OUT && is_kept(crossing, line))
            crossing->owners[line] = 0;
        cost.exchange += crossing->owners[line] == SHARED ? SHARED_LINE_WORK : 0;
    }
    return cost;
}

/* Breadth first, so that lines that meet stand close together. Modelling tools list all variables
 * of a kind together, where a good share has all those of a period or a region. The owners serve as
 * marks. */
static void order_by_neighbours(const struct side *dealt, const struct side *crossing,
                                int32_t *order)
{
    const struct sparse *along = &dealt->matrix, *across = &crossing->matrix;
    int64_t used = 1;
    for (int32_t line = 0; line < across->lines; line++)
        used += length_of(crossing, line) > 0;
    int64_t dense = DENSE * (1 + across->starts[across->lines] / used);
    for (int32_t line = 0; line < across->lines; line++)
        crossing->owners[line] = length_of(crossing, line) > dense;
    memset(dealt->owners, 0, (size_t)along->lines * sizeof *dealt->owners);
    for (int32_t next = 0, end = 0, root = 0; next < along->lines; next++) {
        while (next == end && dealt->owners[root])
            root++;
        if (next == end)
            dealt->owners[order[end++] = root] = true;
        for (int64_t k = along->starts[order[next]]; k < along->starts[order[next] + 1]; k++) {
            int32_t link = along->indices[k];
            if (crossing->owners[link])
                continue;
            crossing->owners[link] = true;
            for (int64_t at = across->starts[link]; at < across->starts[link + 1]; at++)
                if (!dealt->owners[across->indices[at]])
                    dealt->owners[order[end++] = across->indices[at]] = true;
        }
    }
}

bool partition_choose(struct partition partition, const struct problem_source *source, int ranks)
{
    struct pool pool = {0};
    struct side sides[] = {
        {*source->rows, source->kept_rows, partition.row_owners},
        {sparse_transposed(&pool, source->rows), source->kept_columns, partition.column_owners},
    };
    /* Plan k deals side k % 2 in orders[k]. */
    int32_t *orders[] = {NULL, NULL, NEW_ARRAY(&pool, int32_t, source->lp->rows),
                         NEW_ARRAY(&pool, int32_t, source->lp->columns)};
    bool ok = !pool.failed;
    struct cost least = {0};
    int best = 0;
    for (int k = 0; ok && k < COUNT_OF(orders); k++) {
        if (orders[k] && (double)least.exchange <= NEGLIGIBLE * (double)least.heaviest_share)
            break;
        if (orders[k])
            order_by_neighbours(&sides[k % 2], &sides[1 - k % 2], orders[k]);
        struct cost cost = deal(&sides[k % 2], &sides[1 - k % 2], orders[k], ranks);
        if (k == 0 || cost.heaviest_share + cost.exchange < least.heaviest_share + least.exchange) {
            least = cost;
            best = k;
        }
    }
    if (ok)
        deal(&sides[best % 2], &sides[1 - best % 2], orders[best], ranks);
    pool_free(&pool);
    return ok;
}

/* Counts the entries, and if `block` is given copies them. */
static int64_t select_entries(struct partition partition, const struct sparse *rows, int rank,
                              struct sparse *block)
{
    int64_t count = 0;
    for (int32_t i = 0; i < rows->lines; i++) {
        bool whole = partition.row_owners[i] == rank, some = partition.row_owners[i] == SHARED;
        for (int64_t k = rows->starts[i]; (whole || some) && k < rows->starts[i + 1]; k++) {
            if (some && partition.column_owners[rows->indices[k]] != rank)
                continue;
            if (block) {
                block->indices[count] = rows->indices[k];
                block->values[count] = rows->values[k];
            }
            count++;
        }
        if (block)
            block->starts[i + 1] = count;
    }
    return count;
}

struct sparse partition_block(struct pool *pool, struct partition partition,
                              const struct sparse *rows, int rank)
{
    struct sparse block =
        sparse_create(pool, rows->lines, rows->width, select_entries(partition, rows, rank, NULL));
    if (!pool->failed)
        select_entries(partition, rows, rank, &block);
    return block;
}
