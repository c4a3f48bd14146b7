/* The promises that a search shares with every solve. */
#include "tests/unit/solving.h"

static void assert_same_search(struct saddle_result *a, struct saddle_result *b)
{
    assert_true(a->nodes > 0 && a->nodes == b->nodes && a->dual_objective == b->dual_objective);
    assert_same_and_free(a, b);
}

/* After each so many steps that a checkpoint keeps, it moves to a solver with other threads. */
static struct saddle_result *search_in_turns(const struct saddle_model *model, const char *text,
                                             int every)
{
    struct saddle_options *options = options_of(text);
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    int steps = 0;
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE) {
        if (saddle_solver_standing(solver) != SADDLE_AFTER_STEP || ++steps % every != 0)
            continue;
        solver = move_through_checkpoint(solver, model, options);
        saddle_solver_set_threads(solver, 1 + steps / every % 3);
    }
    assert_true(steps > every);
    struct saddle_result *result = saddle_solver_result(solver, &error);
    saddle_solver_free(solver);
    saddle_options_free(options);
    return result;
}

TEST(a_search_resumes_bit_for_bit_from_any_step)
{
    static const char *const variants[] = {"mip_gap=0", "method=barrier presolve=false",
                                           "method=halpern node_limit=1"};
    struct saddle_model *model = saddle_model_generate("commitment", 1500, 2, &error);
    for (int k = 0; k < COUNT_OF(variants); k++)
        assert_same_search(solve(model, variants[k], 1, 0),
                           search_in_turns(model, variants[k], 1 + k));
    saddle_model_free(model);
}

TEST(limits_that_are_raised_leave_no_mark)
{
    static const char *const stops[] = {"iteration_limit=7", "iteration_limit=300", "mip_gap=0.5",
                                        "node_limit=1", "mip_gap=0"};
    struct saddle_model *model = saddle_model_generate("commitment", 5000, 1, &error);
    struct saddle_solver *solver = NULL;
    for (int k = 0; k < COUNT_OF(stops); k++) {
        struct saddle_options *options = options_of(stops[k]);
        solver = solver ? move_through_checkpoint(solver, model, options)
                        : saddle_solver_create(model, options, &error);
        run_to_end(solver);
        saddle_options_free(options);
    }
    assert_same_search(saddle_solver_result(solver, &error), solve(model, "mip_gap=0", 1, 0));
    saddle_solver_free(solver);
    saddle_model_free(model);
}

/* The relaxation always has a point, and no branch ever ends. */
TEST(a_tree_without_room_ends_with_what_is_known)
{
    struct saddle_model *model = model_of_text(
        "min\n miss\nst\n x - 2 y + 1.5 z - 0.5 w = 0\n x - 2 u + 1.5 z - 0.5 w + miss = 1\n"
        "general\n x y z w u\nbounds\n x free\n y free\n z free\n w free\n u free\nend");
    struct saddle_options *options = options_of("presolve=false node_limit=10000000");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    saddle_solver_limit_factor_memory(solver, 0);
    run_to_end(solver);
    struct saddle_result *result = saddle_solver_result(solver, &error);
    assert_int_equal(result->status, SADDLE_NODE_LIMIT);
    assert_true(result->nodes < 10000000 && result->dual_objective == 0);
    assert_non_null(strstr(result->message, "max_memory"));
    saddle_result_free(result);
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

/* A failure ends the solve, unless the answer is right without what has failed. AddressSanitizer
 * checks that it also leaks nothing. */
TEST(any_allocation_of_a_search_may_fail)
{
    struct saddle_model *model =
        model_of_text("max\n 11 a + 13 b + 17 c + 19 d + 7 e + 0.5 s\nst\n 23 a + 31 b + 37 c + 41 "
                      "d + 13 e + s <= 200\n"
                      " 7 a + 3 b + 11 c + 5 d + 9 e <= 47\n a - b + 2 c + d - s >= 1.5\ngeneral\n "
                      "a b c d e\nend");
    struct saddle_result *best = saddle_solve(model, NULL, &error);
    for (int64_t count = 1; allocations_until_failure == 0; count++) {
        allocations_until_failure = count;
        struct saddle_result *result = saddle_solve(model, NULL, &error);
        assert_true(result ? result->status == SADDLE_OPTIMAL && count > 100
                           : error.code == SADDLE_NO_MEMORY);
        assert_near((result ? result : best)->primal_objective, best->primal_objective, 1e-12);
        saddle_result_free(result);
    }
    allocations_until_failure = 0;
    saddle_result_free(best);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_search_resumes_bit_for_bit_from_any_step),
        cmocka_unit_test(limits_that_are_raised_leave_no_mark),
        cmocka_unit_test(a_tree_without_room_ends_with_what_is_known),
        cmocka_unit_test(any_allocation_of_a_search_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
