/* Probing (Savelsbergh, 1994): each binary is set to both its values in turn, with propagation.
 *
 * A value that leaves no point is ruled out. A bound that both values imply holds. A column that
 * both fix is tied to the binary by a new equality, which presolve then removes with it. And where
 * one value leaves a row of the binary's slack, its coefficient takes up that slack.
 *
 * It goes on for as long as it keeps finding something. */
#ifndef SADDLE_INTEGER_PRESOLVE_PROBING_H
#define SADDLE_INTEGER_PRESOLVE_PROBING_H

#include "integer/presolve/tightening.h"

struct probing;

/* The model must not change until the end. It gives up after `patience` work without a find. NULL
 * if out of memory. */
struct probing *probing_create(struct saddle_model *model, int64_t patience);
/* A bounded piece. Returns whether there is more to do. */
bool probing_advance(struct probing *probing);
/* It stops early once it has fixed so many columns that it would be quicker on what is left. */
bool probing_is_cut_short(const struct probing *probing);
/* Changes the model. False if out of memory. */
bool probing_end(struct probing *probing, struct tightening *outcome);
void probing_free(struct probing *probing);

#endif
