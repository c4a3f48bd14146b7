/* Divides a large LP into blocks that only a few rows join.
 *
 * A model of many hours is a chain, and one of many scenarios may fall apart altogether. A
 * breadth-first search visits the columns along the chain, so each stretch of its order is a block.
 * A row belongs to the block that has all its columns, and otherwise it is a link. */
#ifndef SADDLE_SIMPLEX_DIVISION_H
#define SADDLE_SIMPLEX_DIVISION_H

#include "phase/standard_form.h"

struct division {
    bool is_chain; /* and a long enough one */
    int32_t count; /* of blocks; 0 if it is not, or if there would be too many links */
    /* The variables by block, each block's ascending, so that its logicals come last. */
    int32_t *variables, *starts;
    int32_t *numbers; /* by variable: within its block */
    struct pool pool;
};

/* Each block is the union of `merged` smallest ones. These two are false if out of memory; free
 * what they make either way. */
bool division_create(struct division *division, const struct standard_form *form, int32_t merged);
/* The block as an LP of its own, in the form's units. */
bool division_extract(const struct division *division, const struct standard_form *form,
                      int32_t block, struct standard_form *part);
void division_free(struct division *division);

#endif
