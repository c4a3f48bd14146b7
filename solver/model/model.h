/* The user's LP, struct saddle_model of saddle.h, and what can be told of it without solving it.
 *
 * builder.h puts a model together, validate.c makes it canonical, and storage.c stores it. A solve
 * sees it as a minimisation (lp.h) with a matrix by rows (sparse.h). units.h, outliers.h and
 * rounding.h describe the sizes of its numbers, so that no threshold elsewhere has to compare them
 * with a constant. */
#ifndef SADDLE_MODEL_MODEL_H
#define SADDLE_MODEL_MODEL_H

#include "saddle.h"

/* Bounds of this magnitude and more are infinite. */
#define INFINITE_BOUND 1e20
/* Leaves room for padding and for a slack per row within 32-bit indices. */
#define MAX_LINES 1000000000

/* Adds a warning, unless the model already has it. */
bool model_warn(struct saddle_model *model, struct saddle_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The factor that turns the objective into one to minimise. */
static inline double model_sense(const struct saddle_model *model)
{
    return model->maximize ? -1 : 1;
}

static inline int64_t model_nonzeros(const struct saddle_model *model)
{
    return model->row_starts[model->rows];
}

/* Makes huge bounds infinite. Returns what is wrong with them, in words, or NULL. Crossed bounds
 * are infeasible, not invalid. */
const char *normalize_bounds(double *lower, double *upper);
/* Checks that the matrix can be walked: row starts ascend from 0, and columns are in range. */
bool model_check_structure(const struct saddle_model *model, struct saddle_error *error);
/* Puts each row's entries in the order of their columns. */
bool model_sort_entries(struct saddle_model *model, struct saddle_error *error);
/* A hash of the numbers, without the names. */
uint64_t model_fingerprint(const struct saddle_model *model);

#endif
