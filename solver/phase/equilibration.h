/* The scaling of standard_form.h. `units` has an element for each column, and then for each row. */
#ifndef SADDLE_PHASE_EQUILIBRATION_H
#define SADDLE_PHASE_EQUILIBRATION_H

#include "model/lp.h"
#include "model/sparse.h"

/* Improves the units, and multiplies each entry by its column's over its row's. False if out of
 * memory. */
bool equilibrate(struct sparse *rows, double *units);
/* Does only the second. */
void apply_units(struct sparse *rows, const double *units);
/* Chooses the units that are 0, so that the largest entry of each such line is about 1. */
void complete_units(const struct sparse *rows, double *units);

/* Multiplies all units by a factor that gives the median bound a size near 1, and expresses the
 * bounds in them. Does the same for the costs, and returns the objective's unit. */
double normalize_vectors(struct lp *lp, double *units);

#endif
