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
    {"qap", 60000, "", 2, false},
    {"storage", 4000, "method=barrier", 1, false},
    {"qap", 3000, "method=barrier crossover=on", 3, true},
    {"storage", 40000, "", 4, true},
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

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_phase_resumes_bit_for_bit),
                                       cmocka_unit_test(a_vertex_of_another_model_is_only_a_start)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
