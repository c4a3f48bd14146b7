/* An LP in the form that methods iterate on: some rows and columns of a source LP, reordered and
 * padded for the kernels. Its numbers are the source's own; scaling lives in the steps.
 * Where processes hold a block each, all call each function that multiplies or creates. */
#ifndef SADDLE_FIRST_ORDER_LAGRANGIAN_PROBLEM_H
#define SADDLE_FIRST_ORDER_LAGRANGIAN_PROBLEM_H

#include "model/embedding.h"
#include "ranks/border.h"

struct problem {
    struct lp lp; /* padding is empty, with both bounds 0 */
    struct sliced by_rows, by_columns;
    int32_t *row_origins, *column_origins; /* numbers in the source; -1 for padding */
    struct border row_border, column_border;
    /* The cost of one pass by rows and one by columns, in all blocks and in this one, in units of
     * one matrix entry. The solver budgets in these units, because a clock must not steer it. */
    int64_t work, own_work;
    int64_t entries; /* in all blocks, which unlike the work is the same however they are cut */
    const struct kernels *kernels;
    struct pool pool;
};

/* layout.c. False if out of memory. Free the problem either way. */
bool problem_create(struct problem *problem, const struct lp_part *source,
                    const struct kernels *kernels, int threads);
/* Makes `part` some lines of `whole`, which is its source. `part` is zeroed, or an earlier part,
 * whose memory is used again. */
bool problem_extract(struct problem *part, const struct problem *whole, const uint8_t *kept_rows,
                     const uint8_t *kept_columns, int threads);

void problem_free(struct problem *problem);

static inline struct embedding problem_embedding(const struct problem *problem)
{
    return (struct embedding){&problem->lp, problem->column_origins, problem->row_origins};
}

static inline void problem_gather(const struct problem *problem, struct point to,
                                  struct point source, int threads)
{
    embedding_gather(problem_embedding(problem), to, source, threads);
}

static inline void problem_scatter(const struct problem *problem, struct point source,
                                   struct point from, int threads)
{
    embedding_scatter(problem_embedding(problem), source, from, threads);
}

/* Run a kernel over the rows or the columns. Both use the same number of threads, since a vector
 * that one thread has written is costly for several to read. */
void apply_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                   int threads);
void apply_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                      int threads);

void multiply(const struct problem *problem, const double *x, double *out, int threads);
void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads);
void problem_products(const struct problem *problem, struct iterate *iterate, int threads);

#endif
