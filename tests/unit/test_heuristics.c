/* The ways to a plan: without an LP, from a node, and in a neighbourhood. */
#include "integer/heuristics/feasibility_jump.h"
#include "integer/heuristics/fixings.h"
#include "integer/heuristics/heuristic.h"
#include "tests/unit/root.h"

enum {
    UNITS = 20,
    HOURS = 30
};

/* The first columns say which units are on, hour by hour, and the next what they make. A unit's
 * ramp ties its hours together. */
static struct root *commitment(void)
{
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    fputs("min\n", file);
    for (int k = 0; k < UNITS * HOURS; k++)
        fprintf(file, " + %d on%d\n", 10 + k % UNITS, k);
    for (int k = 0; k < UNITS * HOURS; k++)
        fprintf(file, " + made%d\n", k);
    fputs("st\n", file);
    for (int k = 0; k < UNITS * HOURS; k++)
        fprintf(file, " + made%d%s", k, k % UNITS < UNITS - 1 ? "" : " >= 45\n");
    for (int k = 0; k < UNITS * HOURS; k++)
        fprintf(file, " made%d - 10 on%d <= 0\n made%d - 2 on%d >= 0\n", k, k, k, k);
    for (int k = UNITS; k < UNITS * HOURS; k++)
        fprintf(file, " made%d - made%d <= 10\n", k, k - UNITS);
    fputs("binary\n", file);
    for (int k = 0; k < UNITS * HOURS; k++)
        fprintf(file, " on%d\n", k);
    fputs("end\n", file);
    fclose(file);
    struct root *root = root_of(text);
    free(text);
    return root;
}

/* The units up to this one are on in every hour. */
static void give_incumbent(struct root *root, int last_unit)
{
    double x[2 * UNITS * HOURS];
    for (int k = 0; k < UNITS * HOURS; k++)
        x[UNITS * HOURS + k] = 10 * (x[k] = k % UNITS <= last_unit);
    assert_int_equal(incumbent_offer(&root->node.incumbent, x), OFFER_TAKEN);
}

/* Returns how many steps it has taken to its point. */
static int32_t run(const struct heuristic *heuristic, struct subproblem *node)
{
    struct rounded_column ranked[UNITS * HOURS];
    struct attempt attempt = {node, heuristic->variant, .ranked = ranked};
    enum heuristic_step step;
    subproblem_mark(node);
    for (; (step = heuristic->step(&attempt)) == HEURISTIC_GOES_ON; attempt.steps++)
        finish_solve(node);
    assert_int_equal(step, HEURISTIC_HAS_POINT);
    assert_int_equal(incumbent_offer(&node->incumbent, node->trial.x) == OFFER_INFEASIBLE, false);
    assert_true(has_incumbent(&node->incumbent));
    subproblem_return(node);
    return attempt.steps;
}

TEST(jumps_reach_a_plan_without_an_lp)
{
    struct root *root = commitment();
    struct jump jump;
    assert_true(jump_create(&jump, &root->node.domain));
    assert_true(jump.violated_count == HOURS && jump_advance(&jump, INT32_MAX));
    assert_true(meets_rows(root->model, jump.x));
    jump_free(&jump);
    root_free(root);
}

/* The relaxation favours a, but then p, q and r cannot all differ, which no row shows at once. */
TEST(rounding_learns_from_a_dead_end_and_starts_again)
{
    struct root *root =
        root_of("max\n a + 0 p + 0 q + 0 r\nst\n p + q + a <= 2\n q + r + a <= 2\n"
                " p + r + a <= 2\n p + q - a >= 0\n q + r - a >= 0\n p + r - a >= 0\n"
                " a - 0.5 s <= 0.4\n s + a <= 2\nbinary\n a p q r\nend");
    assert_true(root->node.point.x[0] > 0.5 && root->node.point.fractional_count == 4);
    run(&ROUNDING_HEURISTIC, &root->node);
    assert_true(root->node.incumbent.x[0] == 0 && root->node.domain.nogoods.learnt > 0);
    root_free(root);
}

TEST(each_dive_ends_at_a_plan)
{
    const struct heuristic *dives[] = {&DIVE_BY_LOCKS, &DIVE_BY_PSEUDOCOSTS, &DIVE_BY_LENGTH,
                                       &DIVE_TO_INCUMBENT};
    for (int k = 0; k < COUNT_OF(dives); k++) {
        struct root *root = commitment();
        give_incumbent(root, UNITS - 1);
        double before = root->node.incumbent.objective;
        assert_true(run(dives[k], &root->node) > 0 && root->node.incumbent.objective < before);
        root_free(root);
    }
}

TEST(a_dive_that_is_cut_short_leaves_no_solve_running)
{
    struct root *root = commitment();
    struct rounded_column ranked[UNITS * HOURS];
    struct attempt attempt = {&root->node, DIVE_BY_LOCKS.variant, .ranked = ranked};
    double objective = root->node.point.objective;
    subproblem_mark(&root->node);
    assert_int_equal(DIVE_BY_LOCKS.step(&attempt), HEURISTIC_GOES_ON);
    subproblem_return(&root->node);
    assert_int_not_equal(root->node.relaxation.outcome, LP_RUNNING);
    assert_near(solve_node(&root->node), objective, 1e-9);
    root_free(root);
}

struct freedom {
    int32_t on, columns, of_unit[UNITS], units, hours;
};

static struct freedom freedom_in(const struct neighbourhood *kind, double free_share, int last_unit)
{
    struct root *root = commitment();
    struct domain *domain = &root->node.domain;
    struct pool pool = {0};
    struct fixings fixings;
    struct freedom freedom = {0};
    give_incumbent(root, last_unit);
    assert_true(fixings_create(&fixings, &pool,
                               (struct choice_of_neighbourhood){kind, .free_share = free_share},
                               (struct surroundings){.subproblem = &root->node}));
    while (fixings_advance(&fixings, domain))
        continue;
    for (int hour = 0; hour < HOURS; hour++) {
        int32_t before = freedom.columns;
        for (int unit = 0; unit < UNITS; unit++) {
            bool is_free = !is_fixed(domain, hour * UNITS + unit);
            freedom.on += domain->lower[hour * UNITS + unit] == 1;
            freedom.columns += is_free;
            freedom.units += is_free && freedom.of_unit[unit] == 0;
            freedom.of_unit[unit] += is_free;
        }
        freedom.hours += freedom.columns > before;
    }
    pool_free(&pool);
    root_free(root);
    return freedom;
}

/* The relaxation has four units on, and the fifth half on. */
TEST(rens_leaves_the_fractional_columns_free)
{
    struct freedom freedom = freedom_in(&RENS, 0.5, 5);
    assert_true(freedom.columns <= UNITS * HOURS / 2 && freedom.of_unit[4] == HOURS);
}

TEST(a_rounded_point_leaves_none_free)
{
    assert_int_equal(freedom_in(&ROUNDED_POINT, 0, 5).columns, 0);
}

TEST(all_open_turns_every_unit_on)
{
    struct freedom freedom = freedom_in(&ALL_OPEN, 0, 5);
    assert_true(freedom.columns == 0 && freedom.on == UNITS * HOURS);
}

TEST(rins_frees_what_the_incumbent_and_the_relaxation_disagree_on)
{
    struct freedom freedom = freedom_in(&RINS, 0.15, 6);
    assert_true(freedom.units == 3 &&
                freedom.of_unit[4] + freedom.of_unit[5] + freedom.of_unit[6] == freedom.columns);
}

TEST(a_window_is_all_the_units_in_a_few_hours)
{
    struct freedom freedom = freedom_in(&WINDOW, 0.1, 5);
    assert_true(freedom.units == UNITS && freedom.hours <= 5);
}

TEST(strands_are_a_few_units_in_many_hours)
{
    struct freedom freedom = freedom_in(&STRANDS, 0.05, 5);
    assert_true(freedom.units <= 2 && freedom.hours >= HOURS / 2);
}

static struct choice_of_neighbourhood search_once(struct neighbourhood_record *record,
                                                  struct root *root, bool succeeds_with_rins)
{
    struct choice_of_neighbourhood choice;
    struct surroundings around = {&root->node, .work = record->due_at};
    assert_true(choose_neighbourhood(record, around, &choice));
    bool succeeds = succeeds_with_rins && choice.neighbourhood == &RINS;
    note_neighbourhood(record, choice, (struct local_outcome){1000, 1, succeeds, succeeds});
    assert_false(choose_neighbourhood(record, around, &(struct choice_of_neighbourhood){0}));
    return choice;
}

TEST(effort_and_size_follow_success)
{
    struct root *root = commitment();
    struct neighbourhood_record lucky = {.openings = OPENING_COUNT}, unlucky = lucky;
    double shares[2] = {0};
    int turns = 0;
    give_incumbent(root, 5);
    for (int k = 0; k < 40; k++) {
        struct choice_of_neighbourhood choice = search_once(&lucky, root, true);
        turns += choice.neighbourhood == &RINS;
        shares[0] = choice.free_share;
        shares[1] = search_once(&unlucky, root, false).free_share;
    }
    assert_true(turns > 30 && shares[0] > 10 * shares[1] && unlucky.due_at > 3 * lucky.due_at);
    root_free(root);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jumps_reach_a_plan_without_an_lp),
        cmocka_unit_test(rounding_learns_from_a_dead_end_and_starts_again),
        cmocka_unit_test(each_dive_ends_at_a_plan),
        cmocka_unit_test(a_dive_that_is_cut_short_leaves_no_solve_running),
        cmocka_unit_test(rens_leaves_the_fractional_columns_free),
        cmocka_unit_test(a_rounded_point_leaves_none_free),
        cmocka_unit_test(all_open_turns_every_unit_on),
        cmocka_unit_test(rins_frees_what_the_incumbent_and_the_relaxation_disagree_on),
        cmocka_unit_test(a_window_is_all_the_units_in_a_few_hours),
        cmocka_unit_test(strands_are_a_few_units_in_many_hours),
        cmocka_unit_test(effort_and_size_follow_success)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
