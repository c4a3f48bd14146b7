/* The first-order phase: restarted primal-dual methods, after Applegate, Hinder, Lu and Lubin.
 *
 * An optimum is a saddle point of the Lagrangian
 *
 *     L(x, y) = c'x - y'Ax + sum of each y_i times the row bound that its sign calls for.
 *
 * A method (methods/) steps down in x and up in y, with one product by A and one by A'. Its
 * iterates spiral in slowly. So the steps are cut into epochs, and each epoch restarts from the
 * middle of the last one's spiral, which makes them converge linearly. main_loop.c has that loop.
 *
 *     anchor        the point z^{n,0} from which an epoch starts
 *     candidate     a point that could end the epoch or the solve: the last iterate, or the average
 *     pricing       computing a candidate's Ax and c - A'y on the whole presolved problem
 *     line          a row or a column
 *     work          the matrix entries touched so far, which sets every cadence in place of a clock
 *
 * Each idea has a file and a small struct: restart_rule, termination_check, ray_search,
 * primal_weight, scaling and working_set. driver.h holds one of each. */
#ifndef SADDLE_FIRST_ORDER_FIRST_ORDER_H
#define SADDLE_FIRST_ORDER_FIRST_ORDER_H

#include "phase/phase.h"

extern const struct phase first_order_phase;

#endif
