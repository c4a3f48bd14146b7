/* The choice of the largest merit, against a search of all variables. */
#include "simplex/pricing.h"
#include "tests/unit/solving.h"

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

/* Each hour takes 1 from a store. In the basis of its levels, every level is negative, and that of
 * hour k has a weight of k. */
TEST(the_first_pivot_from_a_given_basis_does_not_wait_for_all_the_weights)
{
    enum {
        HOURS = 5000
    };
    static uint8_t columns[2 * HOURS], rows[HOURS];
    struct saddle_model *model = saddle_model_create(HOURS, 2 * HOURS, 3 * HOURS - 1, &error);
    for (int32_t hour = 0, at = 0; hour < HOURS; hour++) {
        int32_t purchase = 2 * hour, level = purchase + 1;
        for (int32_t j = hour > 0 ? level - 2 : 0; j <= level; j++) {
            model->entry_columns[at] = j;
            model->entry_values[at++] = j == level ? -1 : 1;
        }
        model->row_starts[hour + 1] = at;
        model->row_lower[hour] = model->row_upper[hour] = model->objective[purchase] = 1;
        columns[level] = SADDLE_BASIC;
        columns[purchase] = rows[hour] = SADDLE_AT_LOWER;
    }
    struct saddle_options *options = options_of("method=simplex iteration_limit=1");
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    assert_true(saddle_solver_start_from_basis(solver, columns, rows, &error));
    run_to_end(solver);
    assert_int_equal(solver->context.trace.iterations, 1);
    assert_in_range(solver->context.turn.work, HOURS, 1000 * HOURS);
    saddle_solver_free(solver);
    saddle_options_free(options);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_is_chosen_without_searching_them_all),
        cmocka_unit_test(the_same_if_all_merits_are_equal),
        cmocka_unit_test(the_first_pivot_from_a_given_basis_does_not_wait_for_all_the_weights)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
