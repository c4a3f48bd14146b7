/* Probing tries the values of a model's binaries (deductions.h), for as long as it keeps finding
 * something.
 *
 * One that takes long divides the binaries among a fixed number of lanes, which can run at once.
 * They pool their deductions after each piece of counted work, so the bits are the same on any
 * number of threads. */
#ifndef SADDLE_INTEGER_PRESOLVE_PROBING_H
#define SADDLE_INTEGER_PRESOLVE_PROBING_H

#include "integer/presolve/tightening.h"

struct probing;

/* The model must not change until the end. It gives up after `patience` work without a find. NULL
 * if out of memory. */
struct probing *probing_create(struct saddle_model *model, int64_t patience);
/* A bounded piece. Returns whether there is more to do. */
bool probing_advance(struct probing *probing, int threads);
/* It stops early once it has fixed so many columns that it would be quicker on what is left. */
bool probing_is_cut_short(const struct probing *probing);
/* Changes the model. False if out of memory. */
bool probing_end(struct probing *probing, struct tightening *outcome);
void probing_free(struct probing *probing);

#endif
