#include "linear/ldl/batches.h"

#include "support/numeric.h"

#include <stdlib.h>

/* A subtree in a batch has at most this share of all the work, within the two limits below. */
#define BATCH_SHARE 0.02
#define LEAST_BATCH_WORK 1e5
#define MOST_BATCH_WORK 2e7

struct planner {
    struct batches *self;
    const struct supernodes *old;
    int32_t *parents;
    double *below; /* the work of each supernode's whole subtree */
    double most_work;
    /* The borders of the sealed batches, one after the other, and where each batch's begins. */
    int32_t *borders;
    int64_t *border_starts;
    int32_t *marks; /* by old column */
    struct pool pool;
};

/* Of computing a supernode, and of its updates to others. */
static double work_of_supernode(const struct supernode *s)
{
    double width = width_of(s), height = s->height, below = height - width;
    return 20 + 8 * below + height * width * (2 + 0.04 * width) +
           square(below) / 2 * (1 + 0.07 * width);
}

static bool is_top(const struct planner *planner, int32_t s)
{
    return s < 0 || planner->below[s] > planner->most_work;
}

static void weigh_subtrees(struct planner *planner)
{
    double total = 0;
    for (int32_t s = 0; s < planner->old->count; s++) {
        double work = work_of_supernode(&planner->old->list[s]);
        total += work;
        planner->below[s] += work;
        if ((planner->parents[s] = parent_of(planner->old, s)) >= 0)
            planner->below[planner->parents[s]] += planner->below[s];
    }
    planner->most_work = clamp(BATCH_SHARE * total, LEAST_BATCH_WORK, MOST_BATCH_WORK);
}

/* The subtrees of a batch have one parent, so the top has a place for every entry of its border. */
static struct batch batch_from(const struct planner *planner, int32_t begin)
{
    const struct supernodes *old = planner->old;
    struct batch batch = {begin, .end = begin};
    if (is_top(planner, begin))
        return (struct batch){begin, begin + 1, begin + 1,
                              .work = work_of_supernode(&old->list[begin])};
    for (int32_t s = begin; s < old->count && !is_top(planner, s); s++) {
        if (!is_top(planner, planner->parents[s]))
            continue;
        if (batch.end > begin && (planner->parents[s] != planner->parents[batch.end - 1] ||
                                  batch.work + planner->below[s] > planner->most_work))
            break;
        batch.work += planner->below[s];
        batch.border = batch.end = s + 1;
    }
    batch.is_sealed = true;
    return batch;
}

static int ascending(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* Returns its size. */
static int32_t list_border(const struct planner *planner, struct batch batch, int32_t *border)
{
    const struct supernodes *old = planner->old;
    int32_t count = 0;
    for (int32_t index = batch.begin; index < batch.end; index++) {
        const struct supernode *s = &old->list[index];
        if (!is_top(planner, planner->parents[index]))
            continue;
        for (int64_t at = s->first_row + width_of(s); at < s[1].first_row; at++) {
            int32_t row = border[count] = old->rows[at];
            count += planner->marks[row] != batch.end;
            planner->marks[row] = batch.end;
        }
    }
    return count;
}

static void seal_if_small(struct planner *planner, int32_t index)
{
    struct batch *batch = &planner->self->list[index];
    const struct supernode *list = planner->old->list;
    int32_t *border = planner->borders + planner->border_starts[index];
    int64_t size = batch->is_sealed ? list_border(planner, *batch, border) : 0;
    batch->is_sealed &=
        size * size <= list[batch->end].first_value - list[batch->begin].first_value;
    size *= batch->is_sealed;
    qsort(border, (size_t)size, sizeof *border, ascending);
    planner->border_starts[index + 1] = planner->border_starts[index] + size;
}

/* Uses the marks for each supernode's batch. */
static void sort_by_level(struct planner *planner, int32_t *starts)
{
    struct batches *self = planner->self;
    for (int32_t index = 0; index < self->count; index++)
        planner->marks[self->list[index].begin] = index;
    for (int32_t index = 0; index < self->count; index++) {
        const struct batch *batch = &self->list[index];
        int32_t parent = planner->parents[batch->end - 1];
        if (parent >= 0) {
            int32_t *level = &self->list[planner->marks[parent]].level;
            *level = (int32_t)more(*level, batch->level + 1);
        }
        starts[batch->level + 1]++;
    }
    for (int32_t level = 0; level < self->count; level++)
        starts[level + 1] += starts[level];
    for (int32_t index = 0; index < self->count; index++)
        self->by_level[starts[self->list[index].level]++] = index;
}

static bool plan(struct planner *planner)
{
    struct batches *self = planner->self;
    const struct supernodes *old = planner->old;
    weigh_subtrees(planner);
    for (int32_t s = 0; s < old->count; s = batch_from(planner, s).end)
        self->count++;
    self->list = NEW_ARRAY(&self->pool, struct batch, self->count);
    self->by_level = NEW_ARRAY(&self->pool, int32_t, self->count);
    planner->border_starts = NEW_ARRAY(&planner->pool, int64_t, (int64_t)self->count + 1);
    int32_t *level_starts = NEW_ARRAY(&planner->pool, int32_t, (int64_t)self->count + 1);
    if (self->pool.failed || planner->pool.failed)
        return false;
    for (int32_t index = 0, s = 0; index < self->count; s = self->list[index++].end) {
        self->list[index] = batch_from(planner, s);
        seal_if_small(planner, index);
    }
    sort_by_level(planner, level_starts);
    return true;
}

static int32_t size_of_border(const struct planner *planner, int32_t index)
{
    return (int32_t)(planner->border_starts[index + 1] - planner->border_starts[index]);
}

static void shape_supernodes(const struct planner *planner, struct supernodes *new, int32_t *moved)
{
    struct supernode *to = new->list;
    for (int32_t index = 0; index < planner->self->count; index++) {
        struct batch batch = planner->self->list[index];
        for (const struct supernode *s = planner->old->list + batch.begin;
             s < planner->old->list + batch.end; s++, to++) {
            shape_supernode(to, width_of(s), s->height);
            for (int32_t c = 0; c < width_of(s); c++)
                moved[s->first_column + c] = to->first_column + c;
        }
        for (int32_t left = size_of_border(planner, index); left > 0; left -= WIDEST_SUPERNODE)
            shape_supernode(to++, (int32_t)fewer(left, WIDEST_SUPERNODE), left);
    }
    new->count = (int32_t)(to - new->list);
}

/* Also gives the batch its new supernodes, which begin at `begin`. Uses the marks for the copies.
 */
static void move_rows(const struct planner *planner, int32_t index, int32_t begin,
                      const struct supernodes *new, const int32_t *moved)
{
    struct batch *batch = &planner->self->list[index];
    const struct supernode *from = planner->old->list + batch->begin,
                           *end = planner->old->list + batch->end;
    const int32_t *border = planner->borders + planner->border_starts[index];
    int32_t size = size_of_border(planner, index), *rows = new->rows + new->list[begin].first_row;
    batch->border = batch->end = begin + batch->end - batch->begin;
    batch->begin = begin;
    for (int32_t k = 0; k < size; k++)
        planner->marks[border[k]] = new->list[batch->border].first_column + k;
    for (int64_t at = from->first_row; at < end->first_row; at++) {
        int32_t row = planner->old->rows[at];
        *rows++ = batch->is_sealed && row >= end->first_column ? planner->marks[row] : moved[row];
    }
    for (int32_t first = 0; first < size; first += WIDEST_SUPERNODE, batch->end++)
        for (int32_t k = first; k < size; k++)
            *rows++ = moved[border[k]];
}

static bool insert_borders(const struct planner *planner, struct supernodes *new, int32_t *moved)
{
    const struct batches *self = planner->self;
    int64_t most = (int64_t)planner->old->count + self->count +
                   planner->border_starts[self->count] / WIDEST_SUPERNODE;
    new->list = NEW_ARRAY(&new->pool, struct supernode, most + 1);
    if (!new->list)
        return false;
    shape_supernodes(planner, new, moved);
    new->rows = NEW_ARRAY(&new->pool, int32_t, new->list[new->count].first_row);
    new->owners = NEW_ARRAY(&new->pool, int32_t, new->list[new->count].first_column);
    if (new->pool.failed)
        return false;
    for (int32_t index = 0, begin = 0; index < self->count; begin = self->list[index++].end)
        move_rows(planner, index, begin, new, moved);
    for (int32_t s = 0; s < new->count; s++)
        for (int32_t c = new->list[s].first_column; c < new->list[s + 1].first_column; c++)
            new->owners[c] = s;
    return true;
}

bool batches_create(struct batches *self, struct supernodes *supernodes, int32_t *moved)
{
    struct supernodes old = *supernodes;
    const struct supernode *end = &old.list[old.count];
    struct planner planner = {self, .old = &old};
    *self = (struct batches){0};
    *supernodes = (struct supernodes){0};
    planner.parents = NEW_ARRAY(&planner.pool, int32_t, old.count);
    planner.below = NEW_ARRAY(&planner.pool, double, old.count);
    planner.borders = NEW_ARRAY(&planner.pool, int32_t, end->first_row + 1);
    planner.marks = NEW_ARRAY(&planner.pool, int32_t, end->first_column);
    bool ok = !planner.pool.failed && plan(&planner) && insert_borders(&planner, supernodes, moved);
    pool_free(&planner.pool);
    supernodes_free(&old);
    return ok;
}

void batches_free(struct batches *self)
{
    pool_free(&self->pool);
}
