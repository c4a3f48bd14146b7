/* Hands each rank its part of what the leader has read and presolved. Every rank makes these calls.
 */
#ifndef SADDLE_RANKS_DEAL_H
#define SADDLE_RANKS_DEAL_H

#include "problem.h"

/* A rank's share of the user's model has all the costs and bounds, and the entries of some rows;
 * its other rows are empty. Verdicts are reached on the shares together.
 *
 * The leader passes the model, and gets it back unchanged. The others pass NULL, and get their
 * share, or NULL if out of memory. */
struct saddle_model *deal_model(const struct saddle_ranks *ranks, struct saddle_model *model,
                                struct saddle_error *error);
/* Cuts the leader's model down to its share. */
void keep_leaders_share(const struct saddle_ranks *ranks, struct saddle_model *model);

/* problem_create for this rank's block. Of `source`, the followers need only the LP's sizes. */
bool deal_problem(const struct saddle_ranks *ranks, struct problem *problem,
                  const struct problem_source *source, const struct kernels *kernels, int threads);

#endif
