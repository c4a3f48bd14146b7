/* The barrier's ordering, done beside the simplex method, must change nothing but the time. */
#include "barrier/barrier.h"
#include "tests/unit/solving.h"

static struct saddle_solver *solver_on(const struct saddle_model *model, int threads)
{
    struct saddle_options *options = options_of("iteration_limit=20000");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    saddle_solver_set_threads(solver, threads);
    saddle_options_free(options);
    return solver;
}

static void assert_ends_as_on_one_thread(struct saddle_solver *solver,
                                         const struct saddle_model *model)
{
    struct saddle_solver *plain = solver_on(model, 1);
    run_to_end(plain);
    run_to_end(solver);
    for (enum phase_id id = 0; id < CONTENDERS; id++)
        assert_true(solver->schedule.contenders[id].work == plain->schedule.contenders[id].work);
    assert_same_and_free(saddle_solver_result(solver, &error), saddle_solver_result(plain, &error));
    saddle_solver_free(plain);
    saddle_solver_free(solver);
}

static void run_to_barrier(struct saddle_solver *solver)
{
    while (solver->schedule.phase != BARRIER)
        assert_int_not_equal(saddle_solver_advance(solver, &error), SADDLE_EVENT_DONE);
}

TEST(a_second_thread_asks_for_memory_and_then_orders)
{
    struct saddle_model *model = saddle_model_generate("storage", 150000, 1, &error);
    struct saddle_solver *solver = solver_on(model, 2), *unfinished = solver_on(model, 2);
    while (saddle_solver_factor_memory(solver) == solver->context.memory.wanted)
        assert_int_not_equal(saddle_solver_advance(solver, &error), SADDLE_EVENT_DONE);
    assert_null(solver->head_start.barrier);
    run_to_barrier(solver);
    assert_non_null(solver->head_start.barrier);
    assert_ends_as_on_one_thread(solver, model);

    while (!unfinished->head_start.has_thread)
        assert_int_not_equal(saddle_solver_advance(unfinished, &error), SADDLE_EVENT_DONE);
    saddle_solver_free(unfinished);
    saddle_model_free(model);
}

static struct turn barrier_turn(struct saddle_solver *solver, struct turn turn, bool orders_early)
{
    struct phase_input input = reduced_model_input(&solver->reduced, &solver->context);
    void *barrier = barrier_phase.create(&solver->context, &input);
    while (orders_early && barrier_order_early(barrier, INFINITY) == SADDLE_EVENT_WORKING)
        continue;
    solver->context.turn = turn;
    while (barrier_phase.advance(barrier) != SADDLE_EVENT_DONE)
        assert_false(barrier_phase.is_ready(barrier));
    barrier_phase.free(barrier);
    return solver->context.turn;
}

/* A QAP's factor is dear, so these turns end at one stage of the ordering or another. */
TEST(a_turn_ends_where_it_would_have_without_the_early_ordering)
{
    static const struct turn turns[] = {{.rival = 1e6, .error = INFINITY},
                                        {.rival = 1e8, .error = 1e-3},
                                        {.most_work = 1000, .rival = INFINITY, .is_share = true}};
    struct saddle_model *model = saddle_model_generate("qap", 20000, 1, &error);
    struct saddle_solver *solver = solver_on(model, 1);
    while (solver->reduced.stage != REDUCTION_DONE)
        saddle_solver_advance(solver, &error);
    for (int k = 0; k < COUNT_OF(turns); k++) {
        struct turn plain = barrier_turn(solver, turns[k], false);
        struct turn early = barrier_turn(solver, turns[k], true);
        assert_true(early.work == plain.work && early.forecast.work == plain.forecast.work);
    }
    saddle_solver_free(solver);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_second_thread_asks_for_memory_and_then_orders),
        cmocka_unit_test(a_turn_ends_where_it_would_have_without_the_early_ordering)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
