/* The barrier's exact aims for the bounds that block a step. */
#include "barrier/state.h"
#include "support/options.h"
#include "tests/unit/solving.h"

/* Many bounds on nearly the same thing, all far overshot, as the hours beside a capacity are. */
TEST(the_small_system_centres_bounds_that_move_together)
{
    enum {
        SIZE = 60
    };
    struct pool pool = {0};
    struct small_system system = small_system_create(&pool, SIZE, kernels_select(KERNELS_AUTO));
    struct lengths lengths = {0.7, 0.5};
    double work = 0, target = 0.4;
    system.size = SIZE;
    for (int32_t i = 0; i < SIZE; i++) {
        for (int32_t k = 0; k < SIZE; k++)
            projection_row(&system, i)[k] = 0.9 / SIZE + (i == k) * 1e-3;
        system.unaided.w[i] = 1 - lengths.primal * (10 + i);
        system.unaided.z[i] = 1 + lengths.dual * (9 + i);
        system.guess.w[i] = system.guess.z[i] = 1;
    }
    assert_true(small_system_solve(&system, lengths, target, 1, &work));
    for (int32_t i = 0; i < SIZE; i++) {
        double projected = 0;
        for (int32_t k = 0; k < SIZE; k++)
            projected += projection_row(&system, i)[k] * system.changes[k];
        double w = system.unaided.w[i] + lengths.primal * projected;
        double z = system.unaided.z[i] + lengths.dual * (system.changes[i] - projected);
        assert_true(w > 0 && w * z > 0.4 * target && w * z < 7 * target);
    }
    system.unaided.w[0] = NAN;
    assert_false(small_system_solve(&system, lengths, target, 1, &work));
    pool_free(&pool);
}

static struct saddle_result *solve_by_barrier(const struct saddle_model *model, bool enlists)
{
    struct saddle_options *options = options_of("method=barrier");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        if (!enlists && phase_is_ready(solver))
            ((struct barrier *)solver->phase_state)->newton.blockers.capacity = 0;
    struct saddle_result *result = saddle_solver_result(solver, &error);
    assert_int_equal(result->status, SADDLE_OPTIMAL);
    saddle_solver_free(solver);
    saddle_options_free(options);
    return result;
}

TEST(they_save_steps_on_a_model_of_capacities)
{
    struct saddle_model *model = saddle_model_generate("storage", 60000, 1, &error);
    struct saddle_result *with = solve_by_barrier(model, true);
    struct saddle_result *without = solve_by_barrier(model, false);
    assert_near(with->primal_objective, without->primal_objective, 1e-5);
    assert_true(5 * with->iterations < 4 * without->iterations);
    saddle_result_free(with);
    saddle_result_free(without);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_small_system_centres_bounds_that_move_together),
        cmocka_unit_test(they_save_steps_on_a_model_of_capacities)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
