#include "model/embedding.h"

static void gather(double *to, const double *source, const int32_t *origins, int32_t count,
                   int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        to[k] = origins[k] < 0 ? 0 : source[origins[k]];
}

static void scatter(double *source, const double *from, const int32_t *origins, int32_t count,
                    int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        if (origins[k] >= 0)
            source[origins[k]] = from[k];
}

void embedding_gather(struct embedding embedding, struct point to, struct point source, int threads)
{
    if (to.x)
        gather(to.x, source.x, embedding.column_origins, embedding.lp->columns, threads);
    if (to.y)
        gather(to.y, source.y, embedding.row_origins, embedding.lp->rows, threads);
}

void embedding_scatter(struct embedding embedding, struct point source, struct point from,
                       int threads)
{
    if (source.x)
        scatter(source.x, from.x, embedding.column_origins, embedding.lp->columns, threads);
    if (source.y)
        scatter(source.y, from.y, embedding.row_origins, embedding.lp->rows, threads);
}

static void collect(double *source, int32_t source_count, const double *from,
                    const int32_t *origins, struct extent extent)
{
    int64_t first = first_counted(extent);
    parallel_fill(extent.threads, source_count, source, 0);
    scatter(source, from + first, origins + first, (int32_t)(extent.length - first),
            extent.threads);
    extent_sum_each(extent, source, source_count);
}

void embedding_collect(struct embedding embedding, const struct lp *source_lp, struct point source,
                       struct point from, int threads)
{
    if (source.x)
        collect(source.x, source_lp->columns, from.x, embedding.column_origins,
                columns_of(embedding.lp, threads));
    if (source.y)
        collect(source.y, source_lp->rows, from.y, embedding.row_origins,
                rows_of(embedding.lp, threads));
}
