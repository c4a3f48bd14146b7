/* The plan by which L is computed. Each supernode has a fixed list of the matrix's terms and of the
 * earlier supernodes that go into it, so its numbers do not depend on which thread computes it, or
 * when. A position is a column's number in L, with the borders (batches.h). */
#ifndef SADDLE_LINEAR_LDL_LAYOUT_H
#define SADDLE_LINEAR_LDL_LAYOUT_H

#include "linear/ldl/batches.h"

enum {
    TALLEST_PUSHER = 9
};

struct layout {
    struct supernodes supernodes;
    struct batches batches;
    int32_t size, tallest;
    int32_t *positions; /* by node of the pattern */
    /* By batch. Its terms and targets end where the next one's begin. */
    struct inputs {
        int64_t first_term, first_target;
    } *inputs;
    int64_t *first_updates; /* likewise, by supernode */
    /* The source's rows from `offset` on begin with some of the target's columns. A border has ~
     * its number as the source. */
    struct update {
        int32_t source, offset;
    } *updates;
    /* The matrix is a sum of terms. Each is a value times the weight of a column of A, and has a
     * place among its batch's values. An entry of a long column names the column after A's last. */
    struct term {
        int32_t place, column;
        double value;
    } *terms;
    /* Most supernodes have only a few rows below their own. To look such a one up for each of its
     * updates would cost more than the arithmetic. So it pushes them itself, to these places among
     * its batch's values, column by column. */
    int32_t *targets;
    struct pool pool;
};

static inline bool pushes_updates(struct batch batch, const struct supernode *s)
{
    return batch.is_sealed && s->height <= TALLEST_PUSHER;
}

/* It is made in these two steps. False if out of memory; free it either way. */
bool layout_create(struct layout *layout, const struct pattern *pattern, struct line_order order);
bool layout_list_inputs(struct layout *layout, const struct pattern *pattern, int threads);
void layout_free(struct layout *layout);

#endif
