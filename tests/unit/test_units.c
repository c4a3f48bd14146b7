/* Curtis and Reid's estimate of a model's units. */
#include "model/units.h"
#include "tests/unit/support.h"

TEST(the_units_undo_a_scaling_of_the_rows_and_columns)
{
    const double of_rows[] = {1e-7, 1, 1e5}, of_columns[] = {1e6, 1e-3, 1};
    double values[9], u[3], v[3], ones[] = {1, 1, 1}, zeros[3] = {0};
    for (int k = 0; k < 9; k++)
        values[k] = of_rows[k / 3] * of_columns[k % 3];
    struct sparse rows = {3, 3, (int64_t[]){0, 3, 6, 9}, (int32_t[]){0, 1, 2, 0, 1, 2, 0, 1, 2},
                          values};
    struct lp lp = {3, 3, 0, ones, zeros, ones, zeros, .row_upper = ones};
    assert_true(estimate_units(&lp, &rows, (struct point){u, v}));
    for (int k = 0; k < 9; k++)
        assert_true(fabs(log2(v[k / 3] * values[k] * u[k % 3])) <= 1.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_units_undo_a_scaling_of_the_rows_and_columns)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
