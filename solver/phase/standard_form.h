/* The LP as the simplex and barrier methods see it:
 *
 *     minimise c'x  subject to  [A -I] x = 0  and  lower <= x <= upper.
 *
 * Its variables are the columns, and then a logical variable for each row. A logical's value is its
 * row's activity, and its reduced cost is the row's multiplier y_i.
 *
 * Their tolerances and regularizations are absolute. So the form is scaled until its entries, its
 * bounds and its costs are about 1, by powers of two, which change no digit. */
#ifndef SADDLE_PHASE_STANDARD_FORM_H
#define SADDLE_PHASE_STANDARD_FORM_H

#include "model/embedding.h"

struct standard_form {
    struct lp lp; /* a view of the three arrays below */
    int32_t variables;
    double *cost, *lower, *upper;
    struct sparse by_rows;    /* A */
    struct sparse by_columns; /* [A -I] */
    /* A value in the source's units is its scaled one times its variable's unit. A reduced cost is
     * the scaled one times `objective_unit`, divided by that. */
    double *units, objective_unit;
    /* Modellers write 1e15 for "no limit". A scaled bound of this size or more is far: beside a
     * value there, the model's other numbers are lost in rounding. It never excludes 0. */
    double far;
    int32_t *origins; /* each variable's column or row in the source */
    int threads;      /* for passes over all of it; may change between calls */
    struct pool pool;
};

/* Copies the LP, as yet unscaled. `units` are those of model/units.h. False if out of memory; free
 * it either way. */
bool standard_form_create(struct standard_form *form, const struct lp_part *source,
                          struct point units, int threads);
/* Scales it, and builds the columns. False if out of memory. */
bool standard_form_finish(struct standard_form *form);
/* Both of those, for all of a model as a minimisation, in units of its own. */
bool standard_form_of_model(struct standard_form *form, const struct saddle_model *model);
/* A form of all of a model, in the given units as far as they are not 0. Those are filled in. The
 * costs and the bounds must then be taken. False if out of memory; free it either way. */
bool standard_form_in_units(struct standard_form *form, const struct saddle_model *model,
                            double *units);
/* A form of some of another's variables, which are ascending and have every column of their rows.
 * `numbers` gives each one's place among them. It has no units and no origins. False if out of
 * memory; free it either way. */
bool standard_form_of_part(struct standard_form *part, const struct standard_form *whole,
                           const int32_t *variables, int32_t count, const int32_t *numbers);
/* For a form of all of a model: takes and scales new costs and bounds. The matrix stays. */
void standard_form_take_vectors(struct standard_form *form, const struct lp *lp);
void standard_form_free(struct standard_form *form);

/* Writes a scaled point and the columns' reduced costs in the source's units. It may work in place.
 */
void standard_form_unscale(const struct standard_form *form, struct iterate *to, struct point from,
                           const double *reduced_costs);

static inline struct embedding standard_form_embedding(const struct standard_form *form)
{
    return (struct embedding){&form->lp, form->origins, form->origins + form->lp.columns};
}

/* The work of one pass over the matrix and the variables. */
static inline int64_t standard_form_size(const struct standard_form *form)
{
    return form->by_rows.starts[form->lp.rows] + 2 * (int64_t)form->variables;
}

#endif
