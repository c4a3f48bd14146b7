/* What follows from setting a binary to both its values in turn, with propagation (Savelsbergh,
 * 1994).
 *
 * A value that leaves no point is ruled out. A bound that both values imply holds. A column that
 * both fix is tied to the binary by a new equality, which presolve then removes with it. And where
 * one value leaves a row of the binary's slack, its coefficient takes up that slack. */
#ifndef SADDLE_INTEGER_PRESOLVE_DEDUCTIONS_H
#define SADDLE_INTEGER_PRESOLVE_DEDUCTIONS_H

#include "integer/presolve/prober.h"
#include "integer/presolve/tightening.h"

struct deductions {
    const struct saddle_model *model;
    struct prober *prober; /* its domain has the bounds */
    int64_t patience;      /* it gives up after so much work without a find */
    int64_t fixed;         /* columns */
    bool *is_narrowed;     /* by column */
    /* By column: it equals slope * binary + constant, unless the slope is 0. */
    struct tie {
        int32_t binary;
        double slope, constant;
    } *ties;
    /* By row, since two changes of one need not hold together. */
    struct stronger_row {
        int64_t entry; /* counted from 1 */
        double value, bound, gain;
    } *stronger;
    struct pool pool;
};

/* The model must not change while they live. False if out of memory; free them either way. */
bool deductions_create(struct deductions *deductions, const struct saddle_model *model,
                       int64_t patience);
void deductions_free(struct deductions *deductions);

/* Tries the prober's next binaries, for about so much work. */
void deductions_advance(struct deductions *deductions, int64_t work);
/* Adds those of another prober of the same model. */
void deductions_take(struct deductions *deductions, const struct deductions *other);
/* Changes the model, and adds the changes to the outcome. False if out of memory. */
bool deductions_apply(const struct deductions *deductions, struct saddle_model *model,
                      struct tightening *outcome);

#endif
