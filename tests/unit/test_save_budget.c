/* What checkpoints=budgeted saves. */
#include "server/jobs/save_budget.h"
#include "tests/unit/support.h"

/* How many of 100 evenly spaced restart points are saved, if each takes `cost` seconds. */
static int saves_within(double seconds, double cost, int64_t lines)
{
    struct save_budget budget = {.lines = lines};
    int saves = 0;
    for (int k = 0; k < 100; k++) {
        double now = seconds * k / 100;
        if (budget_allows(&budget, now)) {
            budget_charge(&budget, now, cost, k == 0 ? lines : 12 * lines);
            saves++;
        }
    }
    assert_true(budget.spent + budget.expected_cost <= 0.01 + 0.02 * seconds);
    return saves;
}

TEST(restart_points_are_saved_while_that_leaves_enough_for_the_result)
{
    assert_int_equal(saves_within(0.01, 2e-5, 100), 100);
    assert_int_equal(saves_within(1, 0.005, 250000), 1);
    assert_in_range(saves_within(10, 0.005, 250000), 10, 12);
    assert_int_equal(saves_within(1000, 0.005, 250000), 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(restart_points_are_saved_while_that_leaves_enough_for_the_result)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
