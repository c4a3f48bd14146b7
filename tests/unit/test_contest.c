/* The rule that awards turns, with made-up phases whose forecasts may be wrong. */
#include "solve/contest.h"
#include "solve/options.h"
#include "tests/unit/support.h"

static const enum phase_id STARTERS[] = {FIRST_ORDER, BARRIER, COLD_SIMPLEX};
enum {
    COUNT = COUNT_OF(STARTERS)
};
#define SET_UP 1e8

/* The work that each phase needs, and that which it believes to need. */
struct claim {
    double truth, belief;
};

/* Returns the work in all. A phase that has outrun its belief expects as much again. */
static double race(const struct claim claims[COUNT], enum phase_id *winner)
{
    static struct phase_context context;
    context.options = options_resolved(&(struct saddle_options){0});
    struct schedule schedule = {
        .goal.crossover = EFFORT_AUTO, .offered_error = INFINITY, .phase = NO_PHASE};
    for (;;) {
        for (int k = 0; k < COUNT; k++) {
            struct contender *own = &schedule.contenders[STARTERS[k]];
            own->has_begun = true;
            own->forecast = (struct forecast){
                own->work < claims[k].belief ? claims[k].belief - own->work : own->work, SET_UP};
        }
        struct award award = award_turn(&schedule, &context);
        int k = 0;
        while (k < COUNT - 1 && STARTERS[k] != award.id)
            k++;
        assert_true(STARTERS[k] == award.id && award.work > 0);
        double *work = &schedule.contenders[award.id].work;
        *work = smaller(*work + award.work, claims[k].truth);
        schedule.phase = *winner = award.id;
        if (*work == claims[k].truth)
            return work_so_far(&schedule);
    }
}

TEST(true_forecasts_cost_only_the_shares)
{
    for (int best = 0; best < COUNT; best++) {
        struct claim claims[COUNT];
        for (int k = 0; k < COUNT; k++)
            claims[k] = k == best ? (struct claim){1e11, 1e11} : (struct claim){5e11, 5e11};
        enum phase_id winner;
        assert_true(race(claims, &winner) < 1.2e11);
        assert_int_equal(winner, STARTERS[best]);
    }
}

TEST(a_hopeful_phase_that_never_ends_costs_a_small_factor)
{
    enum phase_id winner;
    assert_true(race((struct claim[]){{INFINITY, 1e9}, {1e11, 1e11}, {1e13, 1e13}}, &winner) <
                4e11);
    assert_int_equal(winner, BARRIER);
}

TEST(a_phase_that_is_far_too_gloomy_still_wins_by_its_share)
{
    enum phase_id winner;
    assert_true(race((struct claim[]){{INFINITY, 1e9}, {1e15, 1e15}, {1e10, 1e15}}, &winner) <
                3e11);
    assert_int_equal(winner, COLD_SIMPLEX);
}

/* A crossover from a point with this error, whose pushes are nearly done. */
static struct schedule pushing_from(double error)
{
    return (struct schedule){.goal.crossover = EFFORT_AUTO,
                             .size = {1e5, 1e5, 1e6},
                             .contenders[CROSSOVER] = {{1e6, 0}, 1e9, true, SADDLE_PHASE_CROSSOVER},
                             .offered_error = error,
                             .crossover_error = error,
                             .phase = CROSSOVER};
}

TEST(pushes_from_a_rough_point_are_forecast_with_the_pivots_that_follow)
{
    static struct phase_context context;
    context.options = options_resolved(&(struct saddle_options){0});
    struct schedule exact = pushing_from(0), rough = pushing_from(5e-4);
    assert_true(forecast_of(&exact, &context, CROSSOVER).work == 1e6);
    assert_true(forecast_of(&rough, &context, CROSSOVER).work > 1e9);
    rough.contenders[CROSSOVER].phase = SADDLE_PHASE_SIMPLEX;
    assert_true(forecast_of(&rough, &context, CROSSOVER).work == 1e6);
}

TEST(only_a_crossover_that_drags_on_is_given_up_for_a_slightly_better_point)
{
    struct schedule schedule = pushing_from(1e-4);
    schedule.offered_error = 0.9e-4;
    assert_false(crossover_would_start_anew(&schedule));
    schedule.contenders[CROSSOVER].forecast.work = 1e10;
    assert_true(crossover_would_start_anew(&schedule));
    schedule.offered_error = schedule.crossover_error;
    assert_false(crossover_would_start_anew(&schedule));
}

TEST(another_crossover_is_forecast_from_the_last_in_proportion_to_the_errors)
{
    static struct phase_context context;
    context.options = options_resolved(&(struct saddle_options){0});
    struct schedule schedule = pushing_from(0x1p-10);
    schedule.contenders[CROSSOVER].work = 16e10;
    schedule.offered_error = 0x1p-14;
    assert_true(forecast_of(&schedule, &context, CROSSOVER).work == 1e10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_forecasts_cost_only_the_shares),
        cmocka_unit_test(a_hopeful_phase_that_never_ends_costs_a_small_factor),
        cmocka_unit_test(a_phase_that_is_far_too_gloomy_still_wins_by_its_share),
        cmocka_unit_test(pushes_from_a_rough_point_are_forecast_with_the_pivots_that_follow),
        cmocka_unit_test(only_a_crossover_that_drags_on_is_given_up_for_a_slightly_better_point),
        cmocka_unit_test(another_crossover_is_forecast_from_the_last_in_proportion_to_the_errors)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
