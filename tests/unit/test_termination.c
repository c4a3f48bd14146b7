/* The errors of a point, against values worked out by hand. */
#include "tests/unit/support.h"
#include "verdict/termination.h"

/* Minimise 2x subject to the row x >= 3, with x >= 0. */
static struct errors errors_at(double x, double y)
{
    struct lp lp = {1,
                    1,
                    0,
                    (double[]){2},
                    (double[]){0},
                    (double[]){INFINITY},
                    (double[]){3},
                    .row_upper = (double[]){INFINITY}};
    struct iterate iterate = {{&x, &y}, &x, (double[]){2 - y}};
    return measure_errors(&lp, &iterate, (struct data_norms){.bounds = 3, .costs = 2}, 1);
}

TEST(an_optimum_has_no_error)
{
    struct errors errors = errors_at(3, 2);
    assert_true(errors.primal + errors.dual + errors.gap + complementarity(&errors) == 0);
    assert_true(errors.primal_objective == 6 && errors.dual_objective == 6);
}

TEST(each_error_is_relative_to_one_plus_its_norm)
{
    assert_near(errors_at(2, 2).primal, 1.0 / 4, 1e-15);
    assert_near(errors_at(3, 3).dual, 1.0 / 3, 1e-15);
    assert_near(errors_at(4, 2).gap, 2.0 / 15, 1e-15);
}

TEST(complementarity_sees_errors_that_cancel_in_the_gap)
{
    struct errors errors = errors_at(1.5, 1);
    assert_true(errors.gap == 0);
    assert_near(complementarity(&errors), 3.0, 1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_optimum_has_no_error),
        cmocka_unit_test(each_error_is_relative_to_one_plus_its_norm),
        cmocka_unit_test(complementarity_sees_errors_that_cancel_in_the_gap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
