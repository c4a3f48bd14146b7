/* The dual simplex method. The reduced costs stay feasible. Each step takes a basic variable that
 * violates a bound to that bound, and lets another enter the basis in its place.
 *
 * The leaving variable is the one with the steepest edge (Forrest and Goldfarb, 1992): its weight
 * is the squared norm of its row of B^-1. Weights start at 1, which is exact only for the basis of
 * logicals, and each is corrected when its row is computed. */
#ifndef SADDLE_SIMPLEX_DUAL_H
#define SADDLE_SIMPLEX_DUAL_H

#include "simplex/dual_ratio_test.h"
#include "simplex/pricing.h"

/* Computes x and d anew, with costs shifted where that is needed. */
void dual_refresh(struct tableau *tableau, struct pricing *pricing);
/* Its last part, for an x that is up to date. */
void dual_list_candidates(struct tableau *tableau, struct pricing *pricing);
/* Leaves its candidate in `leaving`. A ray is the inverse row, times that variable's violation. */
enum step dual_step(struct tableau *tableau, struct pricing *pricing,
                    struct dual_breakpoint *breakpoints, int32_t *leaving);

/* Puts each nonbasic variable at the bound that its reduced cost calls for. Returns false if one of
 * those is infinite or far. */
bool place_by_reduced_costs(struct tableau *tableau);
/* Computes the reduced costs, and does that for those that are infeasible. */
void flip_to_reduced_costs(struct tableau *tableau);
/* Phase one seeks a dual feasible basis. It solves the same LP with each near bound 0, and each
 * other one small, for which every basis can be made dual feasible. restore_bounds ends it. */
void set_phase_one_bounds(struct tableau *tableau);

#endif
