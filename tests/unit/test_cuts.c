/* Each kind of cut must raise a bound that it is known to, and keep every whole point. */
#include "integer/cuts/cover.h"
#include "integer/cuts/cuts.h"
#include "integer/cuts/implications.h"
#include "integer/cuts/mixed_rounding.h"
#include "integer/cuts/selection.h"
#include "tests/unit/root.h"

static const char FOUR_RIVALS[] =
    "max\n a + b + c + d\nst\n a + b <= 1\n a + c <= 1\n a + d <= 1\n b + c <= 1\n b + d <= 1\n"
    " c + d <= 1\nbinary\n a b c d\nend";

static void assert_raises(void (*separate)(struct separation *), const char *text, double from,
                          double to)
{
    struct root *root = root_of(text);
    struct candidates candidates = {0};
    struct separation separation;
    assert_near(root->node.point.objective, from, 1e-7);
    assert_true(separation_create(&separation, &root->node, &candidates));
    separation.most_work = INT64_MAX;
    separate(&separation);
    separation_free(&separation);
    assert_true(select_cuts(&candidates, &root->node) > 0);
    assert_near(solve_node(&root->node), to, 1e-6);
    assert_keeps_whole_points(root->model, root->node.relaxation.model);
    candidates_free(&candidates);
    root_free(root);
}

static void round_first_row(struct separation *separation)
{
    add_row_to_sum(separation, 0, 1);
    assert_true(round_sum(separation, -1));
}

static void cover_first_row(struct separation *separation)
{
    struct knapsack row;
    add_row_to_sum(separation, 0, 1);
    assert_true(knapsack_of_sum(separation, 1, &row) && cover_knapsack(separation, &row));
}

static void separate_implied_bounds(struct separation *separation)
{
    assert_false(find_implications(separation));
    IMPLIED_BOUND_SEPARATOR.separate(separation);
}

static void separate_cliques(struct separation *separation)
{
    assert_false(find_implications(separation));
    CLIQUE_SEPARATOR.separate(separation);
}

TEST(a_rounding_prices_the_last_truck)
{
    assert_raises(round_first_row,
                  "min\n 5 trucks + 2 late\nst\n 10 trucks + late >= 24\nbounds\n trucks <= 4\n"
                  " late <= 30\ngeneral\n trucks\nend",
                  12, 15);
}

/* Any two exceed the row, so the cover of two is lifted to all four. */
TEST(a_cover_is_lifted)
{
    assert_raises(cover_first_row,
                  "max\n a + b + c + d\nst\n 6 a + 7 b + 8 c + 9 d <= 10\nbinary\n a b c d\nend",
                  -11.0 / 7, -1);
}

TEST(aggregation_follows_a_flow_to_its_switch)
{
    assert_raises(AGGREGATION_SEPARATOR.separate,
                  "min\n 10 open + 2 bought\nst\n sent + bought >= 4\n sent - made = 0\n"
                  " made - 10 open <= 0\nbounds\n sent <= 10\n made <= 10\n bought <= 10\n"
                  "binary\n open\nend",
                  4, 8);
}

TEST(a_row_of_the_tableau_is_rounded)
{
    assert_raises(GOMORY_SEPARATOR.separate,
                  "max\n y\nst\n 3 x + 2 y <= 6\n -3 x + 2 y <= 0\nbounds\n x <= 5\n y <= 5\n"
                  "general\n x y\nend",
                  -1.5, -1);
}

TEST(a_shared_switch_bounds_each_flow)
{
    assert_raises(separate_implied_bounds,
                  "min\n 8 open - a\nst\n a + b - 20 open <= 0\nbounds\n a <= 10\n b <= 10\n"
                  "binary\n open\nend",
                  -6, -2);
}

TEST(rivals_form_a_clique)
{
    assert_raises(separate_cliques, FOUR_RIVALS, -2, -1);
}

TEST(an_odd_cycle_gives_a_zero_half_cut)
{
    assert_raises(PARITY_SEPARATOR.separate,
                  "max\n a + b + c + d + e\nst\n a + b <= 1\n b + c <= 1\n c + d <= 1\n"
                  " d + e <= 1\n e + a <= 1\nbinary\n a b c d e\nend",
                  -2.5, -2);
}

/* The sum of the first so many columns is at most 1. */
static void add_clique(struct candidates *candidates, int32_t length, const double *x)
{
    struct cut_entry *entries = candidates_make_room(candidates, length);
    for (int32_t j = 0; j < length; j++)
        entries[j] = (struct cut_entry){j, 1};
    assert_true(candidates_add(candidates, length, 1, x));
}

TEST(of_parallel_cuts_one_is_chosen_and_the_pool_forgets_the_other)
{
    struct root *root = root_of(FOUR_RIVALS);
    struct candidates candidates = {0};
    add_clique(&candidates, 3, root->node.point.x);
    add_clique(&candidates, 4, root->node.point.x);
    assert_int_equal(select_cuts(&candidates, &root->node), 1);
    assert_near(solve_node(&root->node), -1.0, 1e-7);
    candidates_rate(&candidates, &root->node);
    assert_true(candidates.count == 1 && candidates.list[0].length == 3);
    for (int round = 0; round < 100; round++)
        candidates_rate(&candidates, &root->node);
    assert_int_equal(candidates.count, 0);
    candidates_free(&candidates);
    root_free(root);
}

TEST(a_retired_cut_comes_back_from_the_pool)
{
    struct root *root = root_of(FOUR_RIVALS);
    struct candidates candidates = {0};
    add_clique(&candidates, 4, root->node.point.x);
    select_cuts(&candidates, &root->node);
    solve_node(&root->node);
    retire_cuts(&candidates, &root->node, ALL_CUTS);
    assert_near(solve_node(&root->node), -2.0, 1e-7);
    candidates_rate(&candidates, &root->node);
    assert_int_equal(select_cuts(&candidates, &root->node), 1);
    assert_near(solve_node(&root->node), -1.0, 1e-7);
    candidates_free(&candidates);
    root_free(root);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rounding_prices_the_last_truck),
        cmocka_unit_test(a_cover_is_lifted),
        cmocka_unit_test(aggregation_follows_a_flow_to_its_switch),
        cmocka_unit_test(a_row_of_the_tableau_is_rounded),
        cmocka_unit_test(a_shared_switch_bounds_each_flow),
        cmocka_unit_test(rivals_form_a_clique),
        cmocka_unit_test(an_odd_cycle_gives_a_zero_half_cut),
        cmocka_unit_test(of_parallel_cuts_one_is_chosen_and_the_pool_forgets_the_other),
        cmocka_unit_test(a_retired_cut_comes_back_from_the_pool)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
