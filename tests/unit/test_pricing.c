/* The choice of the largest merit, against a search of all variables. */
#include "simplex/pricing.h"
#include "tests/unit/support.h"

enum {
    VARIABLES = 20000,
    CHANGES_PER_PIVOT = 5
};

struct example {
    struct tableau tableau;
    struct pricing pricing;
    double infeasibilities[VARIABLES], weights[VARIABLES];
    uint64_t random;
    struct pool pool;
};

static void change(struct example *e, int32_t j, double infeasibility, double weight)
{
    e->weights[j] = weight;
    pricing_note(&e->pricing, &e->tableau, j, e->infeasibilities[j] = infeasibility);
}

static double merit_of(const struct example *e, int32_t j)
{
    return square(e->infeasibilities[j]) / e->weights[j];
}

/* Each pivot also changes a few others, and leaves one in ten of those infeasible. Returns the work
 * of a choice. */
static double pivot_until_feasible(double spread)
{
    static struct example e;
    e = (struct example){{.weights = e.weights, .numbers.tolerance = 1e-9}, .random = 1};
    pricing_create(&e.pricing, &e.pool, VARIABLES);
    for (int32_t j = 0; j < VARIABLES; j++)
        change(&e, j, random_between(&e.random, 1, spread), 1);
    double pivots = 0;
    for (int32_t chosen; (chosen = pricing_choose(&e.pricing, &e.tableau)) >= 0; pivots++) {
        double best = 0;
        int32_t infeasible = 0;
        for (int32_t j = 0; j < VARIABLES; j++) {
            best = larger(best, merit_of(&e, j));
            infeasible += e.infeasibilities[j] != 0;
        }
        assert_true(merit_of(&e, chosen) >= best * (1 - 1e-15));
        assert_int_equal(e.pricing.infeasibilities, infeasible);
        change(&e, chosen, 0, 1);
        for (int k = 0; k < CHANGES_PER_PIVOT; k++)
            change(&e, (int32_t)(random_next(&e.random) % VARIABLES),
                   random_next(&e.random) % 10 == 0 ? random_between(&e.random, 1, spread) : 0,
                   random_between(&e.random, 1, spread));
    }
    assert_true(largest_magnitude(e.infeasibilities, VARIABLES) == 0);
    pool_free(&e.pool);
    return (double)e.tableau.numbers.work / pivots;
}

TEST(the_best_is_chosen_without_searching_them_all)
{
    assert_true(pivot_until_feasible(10) < 0.05 * VARIABLES);
}

TEST(the_same_if_all_merits_are_equal)
{
    assert_true(pivot_until_feasible(1) < 0.05 * VARIABLES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_is_chosen_without_searching_them_all),
        cmocka_unit_test(the_same_if_all_merits_are_equal)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
