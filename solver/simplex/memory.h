/* What the simplex method needs beyond saddle_memory_estimate, and what it may have. A phase that
 * raises `context->memory.wanted` must end its advance, so that the caller can refuse. */
#ifndef SADDLE_SIMPLEX_MEMORY_H
#define SADDLE_SIMPLEX_MEMORY_H

#include "phase/phase.h"
#include "simplex/tableau.h"

/* It has about this many more for each variable than the first-order method has. */
enum {
    FURTHER_VECTORS = 25
};

static inline int64_t bytes_of_vectors(const struct standard_form *form)
{
    return FURTHER_VECTORS * (int64_t)sizeof(double) * form->variables;
}

static inline void ask_for_memory(struct phase_context *context, const struct tableau *t)
{
    context->memory.wanted = bytes_of_vectors(t->form) + lu_extra_bytes(&t->lu);
}

/* A factor that is too large ends the turn. Updates that are too many only call for a new factor.
 */
static inline void limit_factors(struct lu *lu, const struct phase_context *context)
{
    lu->most_entries = context->turn.most_factor_entries;
    lu->most_added =
        fewer(lu->most_added, lu->added_room + context->memory.most / LU_BYTES_PER_ADDED_ENTRY);
}

#endif
