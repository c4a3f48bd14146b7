/* Finds an order of elimination for the augmented system of ldl.h, a piece at a time.
 *
 * The ways to one are the plans of dissection.h and approximate minimum degree (AMD), from the
 * cheapest to the dearest. Each is tried if there is no order yet, or if what it
 * might save over all factorizations is worth its work. The cheapest order is kept. */
#ifndef SADDLE_LINEAR_LDL_ORDERING_H
#define SADDLE_LINEAR_LDL_ORDERING_H

#include "linear/dissection/dissection.h"
#include "linear/ldl/tree.h"

enum ordering_stage {
    DISSECTS_COARSELY,
    DISSECTS_FINELY, /* if it is a chain */
    TRIES_AMD,       /* if it is not */
    DISSECTS_THOROUGHLY,
    IS_ORDERED
};

/* With the order, this is all that a later ordering needs to go on from between two stages. Saved
 * as it is. */
struct ordering_progress {
    /* Of the best order so far. It is infinite while there is none, and stays so if the system is
     * too large to be ordered. */
    struct ldl_price price;
    int32_t stage, is_chain;
};

struct ordering {
    struct pattern pattern;
    struct graph graph;    /* listed by the first advance */
    double factorizations; /* that the order is expected to serve */
    struct ordering_progress progress;
    struct line_order order;
    struct dissection dissection;
    double work; /* that it has taken */
    struct pool pool;
};

/* `by_columns` may have more lines than A has columns. Both must outlive the ordering. These two
 * are false if out of memory; free it either way. */
bool ordering_create(struct ordering *ordering, const struct sparse *by_rows,
                     const struct sparse *by_columns, double factorizations);
bool ordering_advance(struct ordering *ordering, int threads);
void ordering_free(struct ordering *ordering);

static inline bool is_between_stages(const struct ordering *ordering)
{
    return !ordering->dissection.ordered.order;
}

/* Then, or at the end: the work of the next stage, and the price that there may be after it. */
double ordering_stage_work(const struct ordering *ordering);
struct ldl_price ordering_hope(const struct ordering *ordering);

/* Whether it has every row, and no line twice or out of range. `seen` has a 0 for every line. */
bool is_order_of(struct line_order order, const struct sparse *by_rows, uint8_t *seen);

#endif
