/* Which points of a long trace are sent. */
#include "server/api/thinning.h"
#include "tests/unit/support.h"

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
        assert_true(most < 15 || (restarts == 10 && spike));
    }
}

TEST(thinning_keeps_both_sides_of_a_change_of_phase)
{
    struct saddle_progress points[100];
    bool scratch[100] = {0};
    for (int k = 0; k < 100; k++)
        points[k] = (struct saddle_progress){
            k, .restart = k, .phase = k < 37 ? SADDLE_PHASE_BARRIER : SADDLE_PHASE_SIMPLEX};
    assert_int_equal(thin_trace(points, 100, 4, scratch), 4);
    assert_true(points[1].sequence == 36 && points[2].sequence == 37);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thinning_keeps_both_sides_of_a_change_of_phase),
        cmocka_unit_test(thinning_keeps_the_ends_the_restarts_and_a_spike)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
