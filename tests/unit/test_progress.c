/* The estimate of the time left, the budget for checkpoints, the thinning of traces, and the
 * Options message. */
#include "proto/convert.h"
#include "server/api/thinning.h"
#include "server/jobs/forecast.h"
#include "server/jobs/save_budget.h"
#include "tests/unit/support.h"

/* The error falls tenfold a second, until `floor`. */
static struct forecast forecast_after(double seconds, double floor)
{
    struct forecaster forecaster = {.tolerance = 1e-12};
    struct forecast forecast = {0};
    for (int k = 0; k <= 100 * seconds; k++) {
        struct saddle_progress point = {.seconds = k / 100.0,
                                        .dual_residual = fmax(pow(10, -k / 100.0), floor)};
        forecast = forecast_from(&forecaster, &point);
    }
    return forecast;
}

TEST(a_steady_rate_gives_an_estimate_and_a_stall_a_name)
{
    assert_near(forecast_after(4, 0).seconds_left, 8.0, 0.1);
    assert_null(forecast_after(4, 0).stalled);
    assert_true(isnan(forecast_after(0.2, 0).seconds_left) &&
                isnan(forecast_after(6, 1e-4).seconds_left));
    assert_string_equal(forecast_after(20, 1e-4).stalled, "dual_residual");
}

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

TEST(thinning_keeps_the_ends_the_restarts_and_a_spike)
{
    enum {
        COUNT = 1000
    };
    for (size_t most = 1; most < 60; most++) {
        struct saddle_progress points[COUNT];
        bool scratch[COUNT] = {0}, spike = false;
        for (int k = 0; k < COUNT; k++)
            points[k] = (struct saddle_progress){k, .restart = k / 100,
                                                 .normalized_gap = k == 555 ? 1e9 : COUNT - k};
        size_t count = thin_trace(points, COUNT, most, scratch), restarts = 0;
        for (size_t k = 0; k < count; k++) {
            restarts += points[k].sequence % 100 == 0;
            spike |= points[k].sequence == 555;
        }
        assert_true(count <= most && points[count - 1].sequence == COUNT - 1);
        assert_true(most < 13 || (restarts == 10 && spike));
    }
}

TEST(the_options_message_has_every_option_and_no_other)
{
    unsigned count = 0;
    for (const struct saddle_option_info *info; (info = saddle_option_info((int)count)); count++)
        assert_non_null(protobuf_c_message_descriptor_get_field_by_name(
            &saddle__options__descriptor, info->name));
    assert_int_equal(count, saddle__options__descriptor.n_fields);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_rate_gives_an_estimate_and_a_stall_a_name),
        cmocka_unit_test(restart_points_are_saved_while_that_leaves_enough_for_the_result),
        cmocka_unit_test(thinning_keeps_the_ends_the_restarts_and_a_spike),
        cmocka_unit_test(the_options_message_has_every_option_and_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
