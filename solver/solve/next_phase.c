/* The one place that knows which phases there are. */
#include "first_order/first_order.h"
#include "solve/solver.h"

const struct phase *const PHASES[] = {&first_order_phase, NULL};

struct phase_choice next_phase(const struct saddle_solver *solver)
{
    return (struct phase_choice){solver->phase ? NULL : &first_order_phase, .is_last = true};
}
