/* The estimate of the time left. */
#include "server/jobs/forecast.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steady_rate_gives_an_estimate_and_a_stall_a_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
