/* The plan by which L is computed. Each supernode has a fixed list of the matrix's terms and of the
 * earlier supernodes that go into it, so its numbers do not depend on which thread computes it, or
 * when. A position is a column's number in L, with the borders (batches.h). */
#ifndef SADDLE_LINEAR_LDL_LAYOUT_H
#define SADDLE_LINEAR_LDL_LAYOUT_H

#include "linear/ldl/batches.h"

struct layout {
    struct supernodes supernodes;
    struct batches batches;
    int32_t size, tallest;
    int32_t *positions; /* by node of the pattern */
    /* A supernode's updates and terms end where the next one's begin. */
    struct inputs {
        int64_t first_update, first_term;
    } *inputs;
    /* The source's rows from `offset` on begin with some of the target's columns. A border has ~
     * its number as the source. */
    struct update {
        int32_t source, offset;
    } *updates;
    /* The matrix is a sum of terms. Each is a value times the weight of a column of A, and has a
     * place in its panel. An entry of a long column names the column after A's last. */
    struct term {
        int32_t place, column;
        double value;
    } *terms;
    struct pool pool;
};

/* It is made in these two steps. False if out of memory; free it either way. */
bool layout_create(struct layout *layout, const struct pattern *pattern, struct line_order order);
bool layout_list_inputs(struct layout *layout, const struct pattern *pattern);
void layout_free(struct layout *layout);

#endif
