/* Saves and loads the whole problem's vectors under the user's row and column numbers, so that a
 * checkpoint depends neither on the layout nor on how the problem is divided among processes. */
#ifndef SADDLE_FIRST_ORDER_VECTOR_ARCHIVE_H
#define SADDLE_FIRST_ORDER_VECTOR_ARCHIVE_H

#include "first_order/lagrangian/problem.h"
#include "support/archive.h"

struct vector_archive {
    struct archive *archive;
    const struct problem *problem;
    struct scatter columns, rows;
    int threads;
};

struct vector_archive vector_archive_of(struct archive *archive, const struct problem *problem,
                                        const struct lp *user, int threads);

/* Elements are doubles, or unsigned numbers of one or two bytes. Padding loads as 0. */
void archive_line_values(struct vector_archive *vectors, bool rows, void *values,
                         size_t element_size);
/* Either vector may be NULL. */
void archive_point(struct vector_archive *vectors, struct point point);
/* Stores the point, and recomputes its products on loading. */
void archive_iterate(struct vector_archive *vectors, struct iterate *iterate);

#endif
