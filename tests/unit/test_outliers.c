/* Bounds and costs that say nothing about the size of a solution. */
#include "model/outliers.h"
#include "tests/unit/support.h"

/* Ten bounds from 1 to 10, and one pair more. */
static double threshold_with(double lower, double upper, double unit)
{
    struct histogram histogram = {0};
    for (int k = 1; k <= 10; k++)
        histogram_add_bounds(&histogram, 0, k, unit);
    histogram_add_bounds(&histogram, lower, upper, unit);
    return outlier_threshold(&histogram, (struct extent){.threads = 1}) / unit;
}

TEST(a_loose_bound_is_an_outlier_in_any_units)
{
    for (int exponent = -9; exponent <= 9; exponent++) {
        double threshold = threshold_with(0, 1e9, pow(10, exponent));
        assert_true(threshold > 10 && threshold < 1e9);
    }
}

TEST(a_near_bound_and_a_forcing_one_are_not)
{
    assert_true(threshold_with(0, 1e3, 1) > 1e3);
    assert_true(threshold_with(1e9, INFINITY, 1) > 1e9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_loose_bound_is_an_outlier_in_any_units),
                                       cmocka_unit_test(a_near_bound_and_a_forcing_one_are_not)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
