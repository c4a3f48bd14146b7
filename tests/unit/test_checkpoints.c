/* Saving a solve and restoring it. */
#include "tests/unit/solving.h"

TEST(every_method_and_scheme_resumes_bit_for_bit)
{
    static const char *const methods[] = {"halpern", "pdhg", "egm", "admm", "ppm"};
    static const char *const schemes[] = {"adaptive", "none", "fixed restart_length=70",
                                          "flexible"};
    struct saddle_model *model = saddle_model_generate("capacity", 500, 1, &error);
    for (int method = 0; method < 5; method++) {
        for (int scheme = 0; scheme < (method == 0 ? 3 : 4); scheme++) {
            char text[128];
            snprintf(text, sizeof text, "method=%s restart=%s iteration_limit=%d", methods[method],
                     schemes[scheme], method == 4 ? 333 : 1111);
            assert_same_and_free(solve(model, text, 1, 0), solve(model, text, 1, 3));
        }
    }
    saddle_model_free(model);
}

TEST(a_solve_restored_at_its_limit_gives_the_same_answer)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    for (int limit = 130; limit <= 170; limit += 10) {
        char text[64];
        snprintf(text, sizeof text, "crossover=%s iteration_limit=%d", limit % 20 ? "off" : "auto",
                 limit);
        struct saddle_options *options = options_of(text);
        struct saddle_solver *first = saddle_solver_create(model, options, &error),
                             *second = saddle_solver_create(model, options, &error);
        run_to_end(first);
        struct bytes saved = checkpoint_of(first);
        assert_true(restore(second, saved));
        run_to_end(second);
        assert_int_equal(saddle_solver_progress(first)->sequence,
                         saddle_solver_progress(second)->sequence);
        assert_same_and_free(saddle_solver_result(first, &error),
                             saddle_solver_result(second, &error));
        free(saved.at);
        saddle_solver_free(first);
        saddle_solver_free(second);
        saddle_options_free(options);
    }
    saddle_model_free(model);
}

TEST(a_checkpoint_outlives_other_options_but_not_damage)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    struct saddle_options *before = options_of("crossover=off iteration_limit=205"),
                          *after = options_of("presolve=false method=pdhg");
    struct saddle_solver *solver = saddle_solver_create(model, before, &error);
    run_to_end(solver);
    struct bytes saved = checkpoint_of(solver);
    double objective = saddle_solver_progress(solver)->primal_objective;
    saddle_solver_free(solver);
    solver = saddle_solver_create(model, after, &error);
    for (size_t at = 0; at < saved.size; at += 97) {
        saved.at[at] ^= 4;
        assert_false(restore(solver, saved));
        assert_int_equal(error.code, SADDLE_CORRUPT);
        saved.at[at] ^= 4;
        assert_false(restore(solver, (struct bytes){saved.at, at}));
    }
    assert_true(restore(solver, saved));
    while (saddle_solver_advance(solver, &error) == SADDLE_EVENT_WORKING)
        continue;
    assert_int_equal(saddle_solver_progress(solver)->iteration, 205);
    assert_near(saddle_solver_progress(solver)->primal_objective, objective, 1e-9);
    free(saved.at);
    saddle_solver_free(solver);
    saddle_options_free(before);
    saddle_options_free(after);
    saddle_model_free(model);
}

TEST(a_snapshot_saves_the_state_that_it_was_taken_in)
{
    struct saddle_model *model = saddle_model_generate("flow", 2000, 1, &error);
    struct saddle_solver *solver = saddle_solver_create(model, NULL, &error);
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_RESTART)
        continue;
    struct saddle_snapshot *snapshot = saddle_solver_snapshot(solver, &error);
    struct saddle_result *then = saddle_solver_result(solver, &error);
    run_to_end(solver);
    struct bytes saved = {0};
    FILE *file = open_memstream(&saved.at, &saved.size);
    assert_true(saddle_snapshot_save(snapshot, saddle_file_sink(file), &error));
    fclose(file);
    struct saddle_span span = {saved.at, saved.size};
    assert_same_and_free(then, saddle_checkpoint_result(model, saddle_span_source(&span), &error));
    free(saved.at);
    saddle_snapshot_free(snapshot);
    saddle_solver_free(solver);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_and_scheme_resumes_bit_for_bit),
        cmocka_unit_test(a_solve_restored_at_its_limit_gives_the_same_answer),
        cmocka_unit_test(a_checkpoint_outlives_other_options_but_not_damage),
        cmocka_unit_test(a_snapshot_saves_the_state_that_it_was_taken_in)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
