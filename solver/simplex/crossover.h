/* Crossover turns a primal-dual point into a basis (Megiddo, 1991; Bixby and Saltzman, 1994).
 *
 * The point is first made complementary: each variable is at a bound, or has a reduced cost of 0.
 * Then it is exactly optimal for an LP whose costs and right-hand side differ by its residuals, and
 * both kinds of push keep it so. That is why x and d are only ever updated here, never recomputed.
 *
 * The first basis holds the variables furthest from their bounds, filled up with logicals. Two
 * things keep the point from being that basis's own solution, and a push removes one of them at a
 * time:
 *
 *   - A dual push takes a basic variable's reduced cost to 0. If another's would change sign first,
 *     that variable takes its place in the basis.
 *   - A primal push takes a nonbasic variable to a bound. If a basic one would pass a bound first,
 *     the two change places.
 *
 * The last basis is optimal for the nearby LP. The simplex method makes it so for the true one. */
#ifndef SADDLE_SIMPLEX_CROSSOVER_H
#define SADDLE_SIMPLEX_CROSSOVER_H

#include "simplex/dual_ratio_test.h"

/* Takes a point of the unscaled form, and marks the candidates for the first basis as basic. There
 * are no more than rows. False if out of memory. */
bool crossover_start(struct tableau *tableau, struct point point);
/* For a variable that leaves the basis without a push. */
void crossover_make_nonbasic(struct tableau *tableau, int32_t variable);

/* Along a chain of hours, each dual push may join two stretches of the basis, at a cost of their
 * length. In order, that is quadratic. So each pass leaves a scattered few for later ones, which
 * keep the stretches short until then. Primal pushes stay in order: scattered, they leave a basis
 * whose reduced costs have more rounding in them, which the simplex method then has to chase. */
enum {
    LAST_PASS = 3
};

/* Each pushes the first variable from `*next` on that needs it, and leaves its number there. */
enum step dual_push(struct tableau *tableau, struct dual_breakpoint *breakpoints, int pass,
                    int32_t *next);
enum step primal_push(struct tableau *tableau, int32_t *next);
/* Of both kinds. */
int32_t count_pushes_left(const struct tableau *tableau);

#endif
