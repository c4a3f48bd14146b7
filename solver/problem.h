/* An LP in the form that methods iterate on: some rows and columns of a source LP, reordered and
 * padded for the kernels. Its numbers are the source's own; scaling lives in the steps. */
#ifndef SADDLE_PROBLEM_H
#define SADDLE_PROBLEM_H

#include "kernels/kernels.h"
#include "model/lp.h"
#include "model/sparse.h"

struct problem {
    struct lp lp; /* padding is empty, with both bounds 0 */
    struct sliced by_rows, by_columns;
    int32_t *row_origins, *column_origins; /* places in the source; -1 for padding */
    const struct kernels *kernels;
    struct pool pool;
};

struct problem_source {
    const struct lp *lp;
    const struct sparse *matrix; /* has entries only where both row and column are kept */
    bool matrix_by_rows;
    const uint8_t *kept_rows, *kept_columns; /* NULL keeps all */
};

/* False if out of memory. Free the problem either way. */
bool problem_create(struct problem *problem, const struct problem_source *source,
                    const struct kernels *kernels, int threads);
void problem_free(struct problem *problem);

/* Copy between a pair of the problem's vectors and a pair of its source's. `y` may be NULL. */
void problem_gather(const struct problem *problem, struct point to, struct point source,
                    int threads);
void problem_scatter(const struct problem *problem, struct point source, struct point from,
                     int threads);

/* Run a kernel over the rows or the columns. Both use the same number of threads, since a vector
 * that one thread has written is costly for several to read. */
void run_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                 int threads);
void run_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                    int threads);

void multiply(const struct problem *problem, const double *x, double *out, int threads);
void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads);
void problem_products(const struct problem *problem, struct iterate *iterate, int threads);

/* The cost of one pass by rows and one by columns, in units of one matrix entry. The solver
 * budgets in these units, because a clock must not steer it. */
int64_t problem_work(const struct problem *problem);

#endif
