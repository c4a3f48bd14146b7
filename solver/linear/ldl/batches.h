/* Divides L among threads, in a way that does not depend on how many there are.
 *
 * The bottom of the elimination tree is cut into batches of whole subtrees, and the rest is its
 * top. A batch's border is the rows of the top in which it has entries. A batch is sealed by giving
 * it its own copy of those, as supernodes that follow its own and are never eliminated. It then
 * writes nothing outside of itself, in a factorization or a solve, and is done while it is in the
 * cache. The top adds up the borders afterwards, in a fixed order.
 *
 * So the columns are numbered anew, with the copies among them. A border's `rows` are those of the
 * top that it stands for. */
#ifndef SADDLE_LINEAR_LDL_BATCHES_H
#define SADDLE_LINEAR_LDL_BATCHES_H

#include "linear/ldl/supernodes.h"

/* A run of supernodes. Those from `border` on are its border's. */
struct batch {
    int32_t begin, border, end;
    bool is_sealed; /* if not, it is one supernode of the top, or would need too large a border */
    int32_t level;  /* it depends only on batches of lower levels */
    double work;    /* of factoring it */
};

struct batches {
    struct batch *list; /* in the order of their supernodes */
    int32_t count;
    int32_t *by_level; /* their numbers */
    struct pool pool;
};

/* Replaces the supernodes, and writes each old column's new number to `moved`. False if out of
 * memory; free both either way. */
bool batches_create(struct batches *batches, struct supernodes *supernodes, int32_t *moved);
void batches_free(struct batches *batches);

#endif
