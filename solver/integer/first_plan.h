/* Looks for a plan before the root's LP is solved, in two ways that are each tried once.
 *
 * Feasibility jump comes at once, and is brief. If the root's LP then turns out to take long, it
 * waits while the first-order method finds a rough solution of it. Most integers are fixed near
 * that, with propagation, and a local search settles the rest (Kempke and Koch, 2025). */
#ifndef SADDLE_INTEGER_FIRST_PLAN_H
#define SADDLE_INTEGER_FIRST_PLAN_H

#include "integer/crew.h"
#include "integer/heuristics/feasibility_jump.h"

/* Begins zeroed. */
struct first_plan {
    struct crew *crew;
    enum first_plan_way {
        BY_JUMPS,
        BY_ROUGH_POINT
    } way;
    struct jump jump;
    struct saddle_solver *rough;
    struct local_search local;
    int64_t work, rough_work;
    bool has_ended;
};

/* Whether the next way is due, after so many have been tried and the root's LP has had this work.
 */
bool first_plan_is_due(const struct crew *crew, int64_t tried, int64_t root_work);
/* One bounded piece. What it finds goes to the crew's lead. False if out of memory. */
bool first_plan_advance(struct first_plan *plan, struct resources resources);
/* Leaves it zeroed. */
void first_plan_free(struct first_plan *plan);

#endif
