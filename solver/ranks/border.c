#include "ranks/border.h"

#include "support/parallel.h"

struct border border_create(struct pool *pool, struct line_list shared)
{
    static const int32_t one = 1;
    int32_t lines = (int32_t)padded(shared.count);
    struct border border = {shared, NEW_ARRAY(pool, double, lines),
                            .total = NEW_ARRAY(pool, double, shared.count)};
    const int32_t *all_alike = NEW_ARRAY(pool, int32_t, lines);
    border.selector = sliced_create(pool, lines, all_alike, &one, true, 1);
    for (int32_t k = 0; !pool->failed && k < shared.count; k++)
        sliced_set(&border.selector, sliced_line(&border.selector, shared.lines[k]).first, k, 1);
    return border;
}

void borders_join(struct lp *block, const struct lp *source, const struct border *rows,
                  const struct border *columns)
{
    block->ranks = source->ranks;
    block->shared_rows = SLICE * rows->selector.slices;
    block->shared_columns = SLICE * columns->selector.slices;
}

void border_apply(const struct border *border, const struct lp *block,
                  const struct kernels *kernels, kernel *function, const struct sliced *matrix,
                  const struct pass *pass, int threads)
{
    bool largest = function == kernels->absolute_max;
    kernel *reduce = largest || function == kernels->absolute_sum ? function : kernels->product;
    struct slices all = {0, border->selector.slices};
    kernel_apply(reduce, matrix, all, &(struct pass){.in = pass->in, .out = border->partial},
                 threads);
    PARALLEL_FOR(threads, border->shared.count)
    for (int32_t k = 0; k < border->shared.count; k++)
        border->total[k] = border->partial[border->shared.lines[k]];
    ranks_combine(block->ranks, border->total, border->shared.count,
                  largest ? SADDLE_MAX : SADDLE_SUM);
    struct pass on_totals = *pass;
    on_totals.in = border->total;
    kernel_apply(function, &border->selector, all, &on_totals,
                 threads_for(threads, border->shared.count));
}
