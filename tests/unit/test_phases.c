/* Handing a solve from one phase to the next. This file takes the place of solve/next_phase.c. */
#include "first_order/first_order.h"
#include "solve/solver.h"
#include "tests/unit/solving.h"

#define POLISHED_TOLERANCE 1e-9

/* The first-order phase once more, with a tighter tolerance. */
static void *create_polishing(struct phase_context *context, const struct phase_input *input)
{
    context->options.tolerance = POLISHED_TOLERANCE;
    return first_order_phase.create(context, input);
}

static struct phase polishing;
const struct phase *const PHASES[] = {&first_order_phase, &polishing, NULL};

struct phase_choice next_phase(const struct saddle_solver *solver)
{
    polishing = first_order_phase;
    polishing.create = create_polishing;
    return (struct phase_choice){PHASES[solver->phase != NULL], .is_last = solver->phase != NULL};
}

TEST(the_second_phase_goes_on_from_the_first_and_resumes_bit_for_bit)
{
    struct saddle_model *model = saddle_model_generate("flow", 1000, 1, &error);
    struct saddle_result *whole = solve(model, "tolerance=1e-3", 1, 0);
    assert_int_equal(whole->status, SADDLE_OPTIMAL);
    assert_true(whole->gap <= POLISHED_TOLERANCE && whole->primal_residual <= POLISHED_TOLERANCE);
    struct saddle_options *options = options_of("tolerance=1e-3");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    /* Moves to a new solver at every trace point, one of which lies between the phases. */
    for (enum saddle_event event;
         (event = saddle_solver_advance(solver, &error)) != SADDLE_EVENT_DONE;) {
        if (event == SADDLE_EVENT_WORKING)
            continue;
        solver = move_through_checkpoint(solver, model, options);
    }
    assert_same_and_free(whole, saddle_solver_result(solver, &error));
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_second_phase_goes_on_from_the_first_and_resumes_bit_for_bit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
