/* When an epoch ends. */
#include "first_order/restart_rule.h"
#include "tests/unit/support.h"

static const struct algorithm_options ADAPTIVE = {
    .restart_beta = 0.2, .check_interval = 40, .restart = RESTART_ADAPTIVE};

/* Whether a young epoch ends, if its errors at three checks were 1, `second` and `third`. */
static bool ends_after(double second, double third)
{
    struct restart_rule rule = restart_rule_create(&ADAPTIVE, 4, 1, 0);
    assert_false(error_calls_for_restart(&rule, (struct epoch_position){&ADAPTIVE, 1, 9001}, 1));
    assert_false(
        error_calls_for_restart(&rule, (struct epoch_position){&ADAPTIVE, 40, 9040}, second));
    return error_calls_for_restart(&rule, (struct epoch_position){&ADAPTIVE, 80, 9080}, third);
}

TEST(an_anchored_epoch_ends_when_its_error_has_fallen_enough_or_turned)
{
    assert_false(ends_after(0.6, 0.3));
    assert_true(ends_after(0.6, 0.2));
    assert_true(ends_after(0.3, 0.4));
    assert_false(ends_after(0.6, 0.7));
    assert_true(ends_after(0.6, 2));
    assert_true(ends_after(0.6, NAN));
}

TEST(a_long_epoch_ends_without_progress)
{
    struct restart_rule rule = {.reference = 1, .previous_error = 1};
    assert_false(error_calls_for_restart(&rule, (struct epoch_position){&ADAPTIVE, 160, 1000}, 1));
    assert_true(error_calls_for_restart(&rule, (struct epoch_position){&ADAPTIVE, 200, 1000}, 1));
}

TEST(a_fixed_length_follows_from_the_sharpness_and_is_checked_on_time)
{
    struct algorithm_options fixed = {
        .restart_beta = 0.5, .sharpness = 0.125, .check_interval = 40, .restart = RESTART_FIXED};
    struct restart_rule rule = restart_rule_create(&fixed, 4, 0.5, 0);
    assert_int_equal(steps_to_check(&rule, (struct epoch_position){&fixed, 120, 120}), 8);
    assert_false(fixed_length_reached(&rule, (struct epoch_position){&fixed, 127, 127}));
    assert_true(fixed_length_reached(&rule, (struct epoch_position){&fixed, 128, 128}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_anchored_epoch_ends_when_its_error_has_fallen_enough_or_turned),
        cmocka_unit_test(a_long_epoch_ends_without_progress),
        cmocka_unit_test(a_fixed_length_follows_from_the_sharpness_and_is_checked_on_time)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
