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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_forecasts_cost_only_the_shares),
        cmocka_unit_test(a_hopeful_phase_that_never_ends_costs_a_small_factor),
        cmocka_unit_test(a_phase_that_is_far_too_gloomy_still_wins_by_its_share)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
