/* Rays that the iterates follow, on models that presolve cannot decide. */
#include "tests/unit/solving.h"

static struct saddle_result *solve_text(const char *text)
{
    struct saddle_model *model = model_of_text(text);
    struct saddle_result *result = solve(model, "method=halpern presolve=false", 1, 0);
    saddle_model_free(model);
    return result;
}

TEST(rows_that_contradict_each_other_get_multipliers)
{
    struct saddle_result *result = solve_text("min\n x\nst\n x + y >= 3\n x + y <= 1\nend\n");
    assert_int_equal(result->status, SADDLE_PRIMAL_INFEASIBLE);
    const double *y = result->ray;
    assert_true(y[0] > 0 && y[0] + y[1] <= 1e-9 && 3 * y[0] + y[1] > 0);
    saddle_result_free(result);
}

TEST(an_unbounded_model_gets_a_direction_and_a_feasible_point)
{
    struct saddle_result *result = solve_text("min\n - x\nst\n x - y = 1\nend\n");
    assert_true(result->status == SADDLE_DUAL_INFEASIBLE && result->unbounded);
    assert_true(result->ray[0] > 0);
    assert_near(result->ray[0], result->ray[1], 1e-8);
    assert_near(result->x[0] - result->x[1], 1.0, 1e-5);
    saddle_result_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_that_contradict_each_other_get_multipliers),
        cmocka_unit_test(an_unbounded_model_gets_a_direction_and_a_feasible_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
