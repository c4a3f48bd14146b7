/* Solves that go through several phases, moved through checkpoints on the way. */
#include "tests/unit/solving.h"

struct example {
    const char *kind;
    int64_t nonzeros;
    const char *options;
    int least_phases;
    bool vertex;
};

static const struct example EXAMPLES[] = {
    {"capacity", 3000, "", 1, true},
    {"capacity", 9000, "method=simplex", 1, true},
    {"flow", 3000, "method=pdhg crossover=on tolerance=1e-2", 3, true},
    {"qap", 5000, "method=halpern crossover=on tolerance=1e-2", 3, true},
    {"qap", 20000, "crossover=off", 1, false},
    {"storage", 4000, "method=barrier", 1, false},
    {"qap", 3000, "method=barrier crossover=on", 3, true},
    {"storage", 40000, "", 4, true},
    {"qap", 9000, "", 3, true},
};

static void assert_same_phases(const struct saddle_result *a, const struct saddle_result *b)
{
    assert_int_equal(a->phase_count, b->phase_count);
    for (int32_t k = 0; k < a->phase_count; k++) {
        assert_int_equal(a->phases[k].phase, b->phases[k].phase);
        assert_int_equal(a->phases[k].iterations, b->phases[k].iterations);
    }
}

TEST(every_phase_resumes_bit_for_bit)
{
    for (size_t k = 0; k < sizeof EXAMPLES / sizeof *EXAMPLES; k++) {
        const struct example *example = &EXAMPLES[k];
        struct saddle_model *model =
            saddle_model_generate(example->kind, example->nonzeros, 1, &error);
        struct saddle_result *whole = solve(model, example->options, 1, 0);
        struct saddle_result *moved = solve(model, example->options, 1, example->vertex ? 1 : 7);
        assert_int_equal(whole->status, SADDLE_OPTIMAL);
        assert_int_equal(whole->vertex, example->vertex);
        assert_true(whole->phase_count >= example->least_phases);
        assert_same_phases(whole, moved);
        assert_same_and_free(whole, moved);
        saddle_model_free(model);
    }
}

static int64_t iterations_in(const struct saddle_result *result, enum saddle_phase phase)
{
    int64_t sum = 0;
    for (int32_t k = 0; k < result->phase_count; k++)
        sum += result->phases[k].phase == phase ? result->phases[k].iterations : 0;
    return sum;
}

TEST(the_barrier_needs_fewer_steps_from_a_good_point)
{
    struct saddle_model *model = saddle_model_generate("capacity", 20000, 1, &error);
    struct saddle_result *rough = solve(model, "method=halpern tolerance=1e-5", 1, 0);
    struct saddle_result *cold = solve(model, "method=barrier tolerance=1e-8", 1, 0);
    struct saddle_options *options = options_of("method=barrier tolerance=1e-8");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    assert_true(saddle_solver_start_from(solver, rough->x, rough->y, &error));
    run_to_end(solver);
    struct saddle_result *warm = saddle_solver_result(solver, &error);
    assert_int_equal(warm->status, SADDLE_OPTIMAL);
    assert_near(warm->primal_objective, cold->primal_objective, 1e-7);
    assert_true(iterations_in(warm, SADDLE_PHASE_BARRIER) <
                iterations_in(cold, SADDLE_PHASE_BARRIER));
    saddle_result_free(rough);
    saddle_result_free(cold);
    saddle_result_free(warm);
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

TEST(a_vertex_of_another_model_is_only_a_start)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    struct saddle_solver *solver = saddle_solver_create(model, NULL, &error);
    run_to_end(solver);
    struct bytes saved = checkpoint_of(solver);
    saddle_solver_free(solver);
    for (int32_t j = 0; j < model->columns; j += 5)
        model->objective[j] *= 2;
    solver = saddle_solver_create(model, NULL, &error);
    assert_true(restore(solver, saved));
    run_to_end(solver);
    struct saddle_result *warm = saddle_solver_result(solver, &error),
                         *cold = solve(model, "", 1, 0);
    assert_true(warm->vertex);
    assert_near(warm->primal_objective, cold->primal_objective, 1e-12);
    saddle_result_free(warm);
    saddle_result_free(cold);
    saddle_solver_free(solver);
    saddle_model_free(model);
    free(saved.at);
}

TEST(a_solver_tells_what_it_works_on)
{
    struct saddle_model *model = saddle_model_generate("storage", 20000, 1, &error);
    struct saddle_options *options = options_of("method=barrier crossover=on");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    static const char *const expected[] = {"presolving", "ordering", "barrier", "crossover"};
    int seen = 0;
    do {
        seen += seen < COUNT_OF(expected) &&
                strcmp(saddle_solver_activity(solver), expected[seen]) == 0;
    } while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE);
    assert_int_equal(seen, COUNT_OF(expected));
    struct saddle_phase_summary first;
    assert_int_equal(saddle_solver_phases(solver, &first, 1), 1);
    assert_int_equal(first.phase, SADDLE_PHASE_BARRIER);
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_phase_resumes_bit_for_bit),
        cmocka_unit_test(the_barrier_needs_fewer_steps_from_a_good_point),
        cmocka_unit_test(a_solver_tells_what_it_works_on),
        cmocka_unit_test(a_vertex_of_another_model_is_only_a_start)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
