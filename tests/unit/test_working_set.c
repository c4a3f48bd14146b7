/* Iterating on the rows and columns that still move. */
#include "tests/unit/solving.h"

TEST(it_changes_the_iterates_but_not_the_optimum)
{
    struct saddle_model *model = saddle_model_generate("flow", 20000, 1, &error);
    struct saddle_result *with = solve(model, "method=halpern tolerance=1e-8", 1, 0);
    struct saddle_result *without =
        solve(model, "method=halpern tolerance=1e-8 working_set=false", 1, 0);
    assert_true(with->status == SADDLE_OPTIMAL && without->status == SADDLE_OPTIMAL);
    assert_near(with->primal_objective, without->primal_objective, 1e-7);
    assert_memory_not_equal(with->x, without->x, (size_t)model->columns * sizeof(double));
    saddle_result_free(with);
    saddle_result_free(without);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_changes_the_iterates_but_not_the_optimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
