/* The linear system of ADMM's projection onto Ax = s, where each row has a slack s within its
 * bounds:
 *
 *     (A D A' + S + small) u = rhs
 *
 * D holds the columns' scales and S the slacks'. The small term makes dependent rows harmless. It
 * is a proximal term on y, so it changes no fixed point. The system is factored (linear/ldl/ldl.h)
 * where the predicted fill is affordable, and otherwise solved by conjugate gradients. */
#ifndef SADDLE_FIRST_ORDER_METHODS_PROJECTION_H
#define SADDLE_FIRST_ORDER_METHODS_PROJECTION_H

#include "first_order/methods/method.h"

struct projection;

/* The state is from `pool`, and must also be destroyed. NULL if out of memory. */
struct projection *projection_create(const struct epoch *epoch, struct pool *pool);
/* Takes up the epoch's scales. */
void projection_rescale(struct projection *projection);
void projection_solve(struct projection *projection, const double *rhs, double *solution);
/* The cost of a solve, in the units of a problem's work. */
int64_t projection_work(const struct projection *projection);
int64_t projection_factor_bytes(const struct projection *projection);
void projection_destroy(struct projection *projection);

/* S: the inverse of the row's scale, or 0 for an equality, whose slack cannot move. */
const double *projection_slack_scales(const struct projection *projection);
/* Slacks that suit the anchor: Ax, moved by one step against y and into the bounds. */
void projection_initial_slacks(const struct projection *projection, double *slacks);

#endif
