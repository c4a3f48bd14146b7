#include "first_order/vector_archive.h"

#include "ranks/block_archive.h"

struct vector_archive vector_archive_of(struct archive *archive, const struct problem *problem,
                                        const struct lp *user, int threads)
{
    return (struct vector_archive){archive,
                                   problem,
                                   {problem->column_origins, problem->lp.columns, user->columns, 0},
                                   {problem->row_origins, problem->lp.rows, user->rows, 0},
                                   threads};
}

void archive_line_values(struct vector_archive *vectors, bool rows, void *values,
                         size_t element_size)
{
    const struct lp *lp = &vectors->problem->lp;
    archive_from_blocks(vectors->archive, rows ? rows_of(lp, 1) : columns_of(lp, 1),
                        rows ? &vectors->rows : &vectors->columns, values, element_size);
}

void archive_point(struct vector_archive *vectors, struct point point)
{
    if (point.x)
        archive_line_values(vectors, false, point.x, sizeof *point.x);
    if (point.y)
        archive_line_values(vectors, true, point.y, sizeof *point.y);
}

void archive_iterate(struct vector_archive *vectors, struct iterate *iterate)
{
    archive_point(vectors, iterate->point);
    if (vectors->archive->loading)
        problem_products(vectors->problem, iterate, vectors->threads);
}
