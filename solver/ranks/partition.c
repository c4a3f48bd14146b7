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

static int64_t line_length(const struct side *side, int32_t line)
{
    return side->matrix.starts[line + 1] - side->matrix.starts[line];
}

static int64_t work_of(const struct side *side, int32_t line)
{
    return is_kept(side, line) ? 2 * line_length(side, line) + LINE_WORK : 0;
}

struct cost {
    int64_t heaviest_share, exchange;
};

static int64_t total_of(struct cost cost)
{
    return cost.heaviest_share + cost.exchange;
}

/* Deals out the lines of `dealt` in `order`, or if that is NULL as they stand. Gives up once the
 * cost is certain to reach `limit`. */
static struct cost deal(const struct side *dealt, const struct side *crossing, const int32_t *order,
                        int ranks, int64_t limit)
{
    int64_t total = 0, done = 0, share_began = 0;
    for (int32_t line = 0; line < dealt->matrix.lines; line++)
        total += work_of(dealt, line);
    for (int32_t line = 0; line < crossing->matrix.lines; line++)
        crossing->owners[line] =
            line_length(crossing, line) == 0 && is_kept(crossing, line) ? 0 : LEFT_OUT;
    struct cost cost = {total / ranks, 0};
    for (int32_t k = 0, rank = 0; k < dealt->matrix.lines && total_of(cost) < limit; k++) {
        int32_t line = order ? order[k] : k;
        int64_t work = work_of(dealt, line);
        if (rank + 1 < ranks && (done + work / 2) * ranks > total * (rank + 1)) {
            share_began = done;
            rank++;
        }
        done += work;
        cost.heaviest_share = more(cost.heaviest_share, done - share_began);
        dealt->owners[line] = is_kept(dealt, line) ? rank : LEFT_OUT;
        for (int64_t at = dealt->matrix.starts[line]; at < dealt->matrix.starts[line + 1]; at++) {
            int32_t *owner = &crossing->owners[dealt->matrix.indices[at]];
            if (*owner == rank || *owner == SHARED)
                continue;
            cost.exchange += *owner == LEFT_OUT ? 0 : SHARED_LINE_WORK;
            *owner = *owner == LEFT_OUT ? rank : SHARED;
        }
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
        used += line_length(crossing, line) > 0;
    int64_t dense = DENSE * (1 + across->starts[across->lines] / used);
    for (int32_t line = 0; line < across->lines; line++)
        crossing->owners[line] = line_length(crossing, line) > dense;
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

static int64_t longest_line(const struct side *side)
{
    int64_t longest = 0;
    for (int32_t line = 0; line < side->matrix.lines; line++)
        longest = more(longest, line_length(side, line));
    return longest;
}

struct search {
    struct side sides[2]; /* rows and columns, with the owners of the latest try */
    int ranks;
    struct partition best;
    struct cost least;
};

static void try_dealing(struct search *search, int side, const int32_t *order)
{
    const struct side *sides = search->sides;
    struct cost cost =
        deal(&sides[side], &sides[!side], order, search->ranks, total_of(search->least));
    if (total_of(cost) >= total_of(search->least))
        return;
    search->least = cost;
    memcpy(search->best.row_owners, sides[0].owners,
           (size_t)sides[0].matrix.lines * sizeof(int32_t));
    memcpy(search->best.column_owners, sides[1].owners,
           (size_t)sides[1].matrix.lines * sizeof(int32_t));
}

bool partition_choose(struct partition partition, const struct lp_part *source, int ranks)
{
    struct pool pool = {0};
    int32_t rows = source->lp->rows, columns = source->lp->columns;
    struct side by_rows = {*source->rows, source->kept_rows, NEW_ARRAY(&pool, int32_t, rows)};
    struct side by_columns = {sparse_transposed(&pool, source->rows), source->kept_columns,
                              NEW_ARRAY(&pool, int32_t, columns)};
    struct search search = {{by_rows, by_columns}, ranks, partition, {INT64_MAX, 0}};
    int32_t *order = NEW_ARRAY(&pool, int32_t, more(rows, columns));
    bool ok = !pool.failed;
    if (ok) {
        try_dealing(&search, columns > rows, NULL);
        try_dealing(&search, columns <= rows, NULL);
    }
    if (ok && (double)search.least.exchange > NEGLIGIBLE * (double)search.least.heaviest_share) {
        /* Dense lines can be shared, but dealt out they would make everything a neighbour. */
        int side = longest_line(&by_columns) <= longest_line(&by_rows);
        order_by_neighbours(&search.sides[side], &search.sides[!side], order);
        try_dealing(&search, side, order);
    }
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
