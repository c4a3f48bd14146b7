/* An LP in the form that methods iterate on: some rows and columns of a source LP, reordered and
 * padded for the kernels. Its numbers are the source's own; scaling lives in the steps.
 * On several ranks each has a block, and all call each function that multiplies or creates. */
#ifndef SADDLE_PROBLEM_H
#define SADDLE_PROBLEM_H

#include "model/lp.h"
#include "model/sparse.h"
#include "ranks/border.h"

struct problem {
    struct lp lp; /* padding is empty, with both bounds 0 */
    struct sliced by_rows, by_columns;
    int32_t *row_origins, *column_origins; /* places in the source; -1 for padding */
    struct border row_border, column_border;
    /* The cost of one pass by rows and one by columns, on all ranks and on this one, in units of
     * one matrix entry. The solver budgets in these units, because a clock must not steer it. */
    int64_t work, own_work;
    const struct kernels *kernels;
    struct pool pool;
};

struct problem_source {
    const struct lp *lp;
    const struct sparse *rows; /* has entries only where both row and column are kept */
    const uint8_t *kept_rows, *kept_columns;      /* each 0 or 1; NULL keeps all */
    struct line_list shared_rows, shared_columns; /* with other ranks, in the order of exchange */
};

/* layout.c. False if out of memory. Free the problem either way. */
bool problem_create(struct problem *problem, const struct problem_source *source,
                    const struct kernels *kernels, int threads);
/* Makes `part` some lines of `whole`, which is its source. `part` is zeroed, or an earlier part,
 * whose memory is used again. */
bool problem_extract(struct problem *part, const struct problem *whole, const uint8_t *kept_rows,
                     const uint8_t *kept_columns, int threads);

void problem_free(struct problem *problem);

/* Copy between a pair of the problem's vectors and a pair of its source's. Either may be NULL. */
void problem_gather(const struct problem *problem, struct point to, struct point source,
                    int threads);
void problem_scatter(const struct problem *problem, struct point source, struct point from,
                     int threads);

/* Gives every rank the source's whole vectors, with zeros for the lines that no rank has. Either
 * of the pair may be NULL. */
void problem_collect(const struct problem *problem, const struct lp *source_lp, struct point source,
                     struct point from, int threads);

/* Run a kernel over the rows or the columns. Both use the same number of threads, since a vector
 * that one thread has written is costly for several to read. */
void run_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                 int threads);
void run_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                    int threads);

void multiply(const struct problem *problem, const double *x, double *out, int threads);
void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads);
void problem_products(const struct problem *problem, struct iterate *iterate, int threads);

#endif
