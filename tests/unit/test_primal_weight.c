/* The ratio of the dual step to the primal one. */
#include "first_order/primal_weight.h"
#include "tests/unit/support.h"

static double ones[] = {1, 1, 1}, zeros[3];

static void update(struct primal_weight *weight, double x_move, double y_move)
{
    struct lp lp = {.rows = 1, .columns = 1};
    struct movement move = {&lp, {ones, ones}, {zeros, zeros}, {&x_move, &y_move}};
    primal_weight_update(weight, move, NULL, 1);
}

TEST(it_starts_at_the_ratio_of_costs_to_bounds_without_outliers)
{
    struct lp lp = {3,
                    3,
                    0,
                    (double[]){3, 4, 1e9},
                    zeros,
                    (double[]){INFINITY, INFINITY, INFINITY},
                    .row_lower = (double[]){6, 8, -INFINITY},
                    .row_upper = (double[]){INFINITY, INFINITY, 1e9}};
    assert_near(initial_primal_weight(&lp, (struct point){ones, ones}, 1), 0.5, 1e-15);
}

TEST(it_moves_half_way_to_the_ratio_of_the_moves)
{
    struct primal_weight weight = {.value = 1};
    update(&weight, 1, 4);
    assert_near(weight.value, 2.0, 1e-15);
    update(&weight, 0, 0);
    assert_near(weight.value, 2.0, 1e-15);
}

TEST(its_swings_die_down)
{
    struct primal_weight weight = {.value = 1};
    double swing = 0;
    for (int k = 0; k < 200; k++) {
        double before = weight.value;
        for (int restarts = 0; restarts < 4; restarts++)
            update(&weight, 1, k % 2 ? 1e4 : 1e-4);
        swing = fabs(log10(weight.value / before));
        assert_true(k > 0 || swing > 2);
    }
    assert_true(swing < 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_starts_at_the_ratio_of_costs_to_bounds_without_outliers),
        cmocka_unit_test(it_moves_half_way_to_the_ratio_of_the_moves),
        cmocka_unit_test(its_swings_die_down)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
