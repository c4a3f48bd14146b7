/* Misses that count as met. */
#include "tests/unit/solving.h"

/* Minimises x + z with x <= upper and z = 1000, over x >= 0. */
static enum saddle_status status_with_upper_bound(double upper)
{
    char text[128];
    snprintf(text, sizeof text, "min\n x + z\nst\n a: x <= %.17g\n b: z = 1000\nend\n", upper);
    struct saddle_model *model = model_of_text(text);
    struct saddle_result *result = saddle_solve(model, NULL, &error);
    enum saddle_status status = result->status;
    if (status == SADDLE_OPTIMAL)
        assert_int_equal(saddle_strings_count(model->warnings) > 0, upper < 0);
    saddle_result_free(result);
    saddle_model_free(model);
    return status;
}

TEST(a_miss_of_mere_rounding_is_met_with_a_warning)
{
    assert_int_equal(status_with_upper_bound(0), SADDLE_OPTIMAL);
    assert_int_equal(status_with_upper_bound(-1e-13), SADDLE_OPTIMAL);
}

TEST(a_larger_miss_is_infeasible)
{
    assert_int_equal(status_with_upper_bound(-1e-8), SADDLE_PRIMAL_INFEASIBLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_miss_of_mere_rounding_is_met_with_a_warning),
        cmocka_unit_test(a_larger_miss_is_infeasible)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
