/* The one place that knows which phases there are. */
#include "first_order/first_order.h"
#include "solve/solver.h"

const struct phase *next_phase(const struct saddle_solver *solver)
{
    return solver->phase ? NULL : &first_order_phase;
}
