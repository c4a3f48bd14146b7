/* The LP as the barrier method iterates on it:
 *
 *     minimise c'v  subject to  A v = b  and  lower <= v <= upper.
 *
 * It is the standard form, in which the logical of an equality has become b, and any other is a
 * column like the rest. A step is a few passes over long vectors, and memory bounds their speed. So
 * the rows are numbered in the order of their elimination. The variables are grouped by which
 * bounds they have, and within a group they follow their rows. */
#ifndef SADDLE_BARRIER_EQUALITY_FORM_H
#define SADDLE_BARRIER_EQUALITY_FORM_H

#include "linear/ldl/pattern.h"
#include "phase/standard_form.h"
#include "support/numeric.h"

enum {
    SIDES = 2
};

struct equality_form {
    struct lp lp; /* b is both bounds of the rows */
    struct sparse by_rows, by_columns;
    /* The variables that have a lower bound, and those that have an upper. */
    struct bound_side {
        struct range variables;
        double sign; /* of v - bound */
        const double *bounds;
    } sides[SIDES];
    int32_t first_fixed; /* fixed variables come last, and are on neither side */
    struct line_order order;
    /* As in the standard form. A logical's origin is -1. */
    struct point units;
    double objective_unit, far;
    int32_t *column_origins, *row_origins;
    struct pool pool;
};

/* `order` is for the standard form's A. False if out of memory; free it either way. */
bool equality_form_create(struct equality_form *form, const struct standard_form *source,
                          struct line_order order, int threads);
void equality_form_free(struct equality_form *form);

/* Writes a point and its reduced costs in the source's units. It may work in place. A ray has no
 * costs, and is not moved into the bounds. */
void equality_form_unscale(const struct equality_form *form, struct iterate *to, struct point from,
                           bool is_ray, int threads);
/* The reverse for a point, in place. Each logical becomes its row's activity. */
void equality_form_scale(const struct equality_form *form, struct point point, int threads);

static inline struct embedding equality_form_embedding(const struct equality_form *form)
{
    return (struct embedding){&form->lp, form->column_origins, form->row_origins};
}

static inline int64_t count_bounds(const struct equality_form *form)
{
    const struct bound_side *sides = form->sides;
    return sides[0].variables.end - sides[0].variables.begin + sides[1].variables.end -
           sides[1].variables.begin;
}

/* The work of one pass over the matrix and the variables. */
static inline int64_t equality_form_size(const struct equality_form *form)
{
    return entries_of(&form->by_rows) + 2 * (int64_t)form->lp.columns;
}

/* A pass does all its loops on so many variables at a time, which stay in the first cache. */
enum {
    CHUNK = 64
};

static inline struct range chunk_from(int64_t begin, struct range all)
{
    return (struct range){begin, fewer(begin + CHUNK, all.end)};
}

/* Declares `chunk`. */
#define FOR_CHUNKS(variables)                                                                      \
    for (struct range all = (variables), chunk = chunk_from(all.begin, all);                       \
         chunk.begin < all.end; chunk = chunk_from(chunk.end, all))

static inline struct range on_side(const struct bound_side *side, struct range chunk)
{
    return (struct range){more(chunk.begin, side->variables.begin),
                          fewer(chunk.end, side->variables.end)};
}

#endif
