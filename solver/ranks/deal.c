#include "ranks/deal.h"

#include "model/model.h"
#include "ranks/partition.h"
#include "support/numeric.h"

#include <stdlib.h>

void point_broadcast(const struct saddle_ranks *ranks, const struct lp *lp, struct point point)
{
    BROADCAST_ARRAY(ranks, point.x, lp->columns);
    BROADCAST_ARRAY(ranks, point.y, lp->rows);
}

static void broadcast_lp(const struct saddle_ranks *ranks, struct lp *lp)
{
    BROADCAST_VALUE(ranks, lp->offset);
    BROADCAST_ARRAY(ranks, lp->cost, lp->columns);
    point_broadcast(ranks, lp, (struct point){lp->column_lower, lp->row_lower});
    point_broadcast(ranks, lp, (struct point){lp->column_upper, lp->row_upper});
}

/* The first entry of a rank's share, which is the start of a row. */
static int64_t share_start(const struct saddle_model *model, int rank, int count)
{
    int32_t row = 0;
    while (model->row_starts[row] < model_nonzeros(model) * rank / count)
        row++;
    return model->row_starts[row];
}

static void keep_entries(struct saddle_model *model, int64_t begin, int64_t end)
{
    for (int32_t i = 0; i <= model->rows; i++)
        model->row_starts[i] = more(begin, fewer(end, model->row_starts[i])) - begin;
}

struct share {
    int32_t rows, columns;
    int64_t begin, end;
};

static struct share share_of(const struct saddle_model *model, int rank, int count)
{
    return (struct share){model->rows, model->columns, share_start(model, rank, count),
                          share_start(model, rank + 1, count)};
}

struct saddle_model *deal_model(const struct saddle_ranks *ranks, struct saddle_model *model,
                                struct saddle_error *error)
{
    struct share share = {0};
    bool leads = is_leader(ranks);
    for (int rank = 1; rank < ranks->count; rank++) {
        if (!leads && rank != ranks->rank)
            continue;
        share = leads ? share_of(model, rank, ranks->count) : share;
        SEND_ARRAY(ranks, rank, &share, 1);
        int64_t entries = share.end - share.begin, from = leads ? share.begin : 0;
        model = leads ? model : saddle_model_create(share.rows, share.columns, entries, error);
        if (!model)
            return NULL;
        SEND_ARRAY(ranks, rank, model->entry_columns + from, entries);
        SEND_ARRAY(ranks, rank, model->entry_values + from, entries);
    }
    struct lp vectors = {model->rows,      model->columns,      model->offset,
                         model->objective, model->column_lower, model->column_upper,
                         model->row_lower, model->row_upper,    .ranks = NULL};
    broadcast_lp(ranks, &vectors);
    model->offset = vectors.offset;
    BROADCAST_VALUE(ranks, model->maximize);
    BROADCAST_ARRAY(ranks, model->row_starts, model->rows + 1);
    if (!leads)
        keep_entries(model, share.begin, share.end);
    return model;
}

static void *shrunk(void *array, size_t size)
{
    void *smaller_array = realloc(array, size);
    return smaller_array ? smaller_array : array;
}

void keep_leaders_share(const struct saddle_ranks *ranks, struct saddle_model *model)
{
    size_t end = (size_t)share_start(model, 1, ranks->count);
    keep_entries(model, 0, (int64_t)end);
    model->entry_columns = shrunk(model->entry_columns, (end + 1) * sizeof(int32_t));
    model->entry_values = shrunk(model->entry_values, (end + 1) * sizeof(double));
}

/* The leader cuts out one block at a time, and its own last. Tell success by `pool->failed`. */
static struct sparse deal_entries(const struct saddle_ranks *ranks, struct pool *pool,
                                  struct partition partition, const struct lp_part *source)
{
    struct sparse block = {0};
    bool leads = is_leader(ranks);
    for (int rank = ranks->count - 1; rank >= 0 && !pool->failed; rank--) {
        if (!leads && rank != ranks->rank)
            continue;
        pool_free(pool);
        if (leads)
            block = partition_block(pool, partition, source->rows, rank);
        if (pool->failed || rank == 0)
            break;
        int64_t entries = leads ? block.starts[block.lines] : 0;
        SEND_ARRAY(ranks, rank, &entries, 1);
        if (!leads)
            block = sparse_create(pool, source->lp->rows, source->lp->columns, entries);
        if (pool->failed)
            break;
        SEND_ARRAY(ranks, rank, block.starts, block.lines + 1);
        SEND_ARRAY(ranks, rank, block.indices, entries);
        SEND_ARRAY(ranks, rank, block.values, entries);
    }
    return block;
}

/* Marks the lines that `rank` holds, and lists the shared ones in `order`, if that is given. */
static const uint8_t *held_lines(struct pool *pool, const int32_t *owners, const int32_t *order,
                                 int32_t count, int rank, struct line_list *shared)
{
    uint8_t *held = NEW_ARRAY(pool, uint8_t, count);
    *shared = (struct line_list){NEW_ARRAY(pool, int32_t, count), 0};
    for (int32_t k = 0; !pool->failed && k < count; k++) {
        int32_t line = order ? order[k] : k;
        held[k] = owners[k] == rank || owners[k] == SHARED;
        if (owners[line] == SHARED)
            shared->lines[shared->count++] = line;
    }
    return held;
}

bool deal_block(const struct saddle_ranks *ranks, struct block *block, const struct lp_part *source)
{
    *block = (struct block){.part = {&block->lp, &block->rows, .kept_rows = NULL}};
    struct pool *pool = &block->pool;
    struct lp_part *own = &block->part;
    int32_t rows = source->lp->rows, columns = source->lp->columns;
    block->lp = is_leader(ranks) ? *source->lp : lp_create(pool, rows, columns);
    struct partition partition = {NEW_ARRAY(pool, int32_t, rows),
                                  NEW_ARRAY(pool, int32_t, columns)};
    int32_t *row_order =
        is_leader(ranks) ? rows_along_columns(pool, source->rows) : NEW_ARRAY(pool, int32_t, rows);
    if (pool->failed || (is_leader(ranks) && !partition_choose(partition, source, ranks->count)))
        return false;
    broadcast_lp(ranks, &block->lp);
    block->lp.ranks = ranks;
    BROADCAST_ARRAY(ranks, partition.row_owners, rows);
    BROADCAST_ARRAY(ranks, partition.column_owners, columns);
    BROADCAST_ARRAY(ranks, row_order, rows);
    block->rows = deal_entries(ranks, &block->rows_pool, partition, source);
    own->kept_rows =
        held_lines(pool, partition.row_owners, row_order, rows, ranks->rank, &own->shared_rows);
    own->kept_columns =
        held_lines(pool, partition.column_owners, NULL, columns, ranks->rank, &own->shared_columns);
    return !pool->failed && !block->rows_pool.failed;
}

void block_free(struct block *block)
{
    pool_free(&block->rows_pool);
    pool_free(&block->pool);
}
