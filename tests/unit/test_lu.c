/* The LU, checked by multiplying its solutions back. */
#include "linear/lu/lu.h"
#include "tests/unit/support.h"

static const struct pivot_rule RULE = {0.1, 1e-9};

struct example {
    struct sparse matrix; /* twice as many random columns as rows, and then the unit ones */
    struct lu lu;
    struct sparse_vector right, solution;
    double *sums;
    int32_t *candidates;
    uint64_t random;
    struct pool pool;
};

/* Every fifth column repeats the one before it. */
static void create(struct example *e, int32_t rows, double density)
{
    *e = (struct example){.random = 1};
    struct sparse *matrix = &e->matrix;
    *matrix = sparse_create(&e->pool, 3 * rows, rows, 3 * (int64_t)rows * rows);
    int64_t end = 0;
    uint64_t seed = 0;
    for (int32_t j = 0; j < 3 * rows; j++) {
        uint64_t random = seed = j % 5 == 4 ? seed : random_next(&e->random);
        for (int32_t i = 0; i < rows; i++) {
            matrix->indices[end] = i;
            matrix->values[end] = j < 2 * rows ? random_between(&random, 0.5, 2) : -1;
            end += j < 2 * rows ? random_between(&random, 0, 1) < density : i == j - 2 * rows;
        }
        matrix->starts[j + 1] = end;
    }
    e->right = sparse_vector_create(&e->pool, rows);
    e->solution = sparse_vector_create(&e->pool, rows);
    e->sums = NEW_ARRAY(&e->pool, double, rows);
    e->candidates = NEW_ARRAY(&e->pool, int32_t, rows);
    for (int32_t k = 0; k < rows; k++)
        e->candidates[k] = k;
    assert_true(lu_create(&e->lu, matrix, rows));
}

static void destroy(struct example *e)
{
    lu_free(&e->lu);
    pool_free(&e->pool);
}

static enum lu_progress factor(struct example *e)
{
    enum lu_progress progress;
    lu_begin(&e->lu, e->candidates, e->lu.rows, RULE);
    while ((progress = lu_factor(&e->lu)) == LU_WORKING)
        continue;
    return progress;
}

static void check_solve(struct example *e, int32_t row)
{
    const struct sparse *matrix = &e->matrix;
    e->right.count = 0;
    sparse_vector_add(&e->right, row, 1);
    lu_solve(&e->lu, &e->right, &e->solution);
    fill_vector(e->sums, 0, e->lu.rows);
    for (int32_t k = 0; k < e->solution.count; k++) {
        int32_t j = e->solution.indices[k];
        assert_true(lu_has_column(&e->lu, j));
        for (int64_t at = matrix->starts[j]; at < matrix->starts[j + 1]; at++)
            e->sums[matrix->indices[at]] += matrix->values[at] * e->solution.values[k];
    }
    for (int32_t i = 0; i < e->lu.rows; i++)
        assert_near(e->sums[i], (double)(i == row), 1e-8);
}

static void check_transposed_solve(struct example *e, int32_t column)
{
    const struct sparse *matrix = &e->matrix;
    lu_solve_leaving(&e->lu, column, &e->solution);
    fill_vector(e->sums, 0, e->lu.rows);
    for (int32_t k = 0; k < e->solution.count; k++)
        e->sums[e->solution.indices[k]] = e->solution.values[k];
    int32_t members = 0;
    for (int32_t j = 0; j < matrix->lines; j++) {
        double product = 0;
        for (int64_t at = matrix->starts[j]; at < matrix->starts[j + 1]; at++)
            product += matrix->values[at] * e->sums[matrix->indices[at]];
        members += lu_has_column(&e->lu, j);
        if (lu_has_column(&e->lu, j))
            assert_near(product, (double)(j == column), 1e-8);
    }
    assert_int_equal(members, e->lu.rows);
}

/* Brings in a random column, for the one that gives the largest pivot. */
static void replace_one(struct example *e)
{
    int32_t entering = (int32_t)(random_next(&e->random) % (uint64_t)e->matrix.lines), best = 0;
    if (lu_has_column(&e->lu, entering))
        return;
    lu_solve_entering(&e->lu, entering, &e->solution);
    for (int32_t k = 0; k < e->solution.count; k++)
        best = fabs(e->solution.values[k]) > fabs(e->solution.values[best]) ? k : best;
    if (e->solution.count == 0)
        return;
    int32_t leaving = e->solution.indices[best];
    double pivot = e->solution.values[best];
    check_transposed_solve(e, leaving);
    assert_near(lu_pivot(&e->lu), pivot, 1e-8);
    assert_true(lu_replace(&e->lu, leaving, entering, pivot));
}

/* The three densities end in the singletons, in Markowitz's stage and in the dense one. */
TEST(a_singular_choice_is_repaired_and_then_follows_its_replacements)
{
    static const double densities[] = {0.005, 0.03, 0.5};
    for (int k = 0; k < COUNT_OF(densities); k++) {
        struct example e;
        create(&e, 150, densities[k]);
        assert_int_equal(factor(&e), LU_DONE);
        assert_false(lu_has_column(&e.lu, 3) && lu_has_column(&e.lu, 4));
        while (lu_updates(&e.lu) < e.lu.most_updates) {
            check_solve(&e, lu_updates(&e.lu));
            replace_one(&e);
        }
        assert_true(lu_is_stale(&e.lu, INT32_MAX));
        destroy(&e);
    }
}

TEST(factors_stop_at_their_limit)
{
    struct example e;
    create(&e, 150, 0.1);
    e.lu.most_entries = 3000;
    assert_int_equal(factor(&e), LU_TOO_LARGE);
    destroy(&e);
}

TEST(a_tall_choice_leaves_less_in_l_once_its_unit_columns_are_given)
{
    struct example e;
    create(&e, 150, 0.1);
    lu_begin(&e.lu, e.candidates, 30, RULE);
    while (lu_factor(&e.lu) == LU_WORKING)
        continue;
    assert_true(lu_is_mostly_filling(&e.lu));
    int32_t before = lists_entries(&e.lu.lower.lines);
    memcpy(e.candidates, e.lu.slot_columns, 150 * sizeof *e.candidates);
    assert_int_equal(factor(&e), LU_DONE);
    assert_false(lu_is_mostly_filling(&e.lu));
    assert_true(2 * lists_entries(&e.lu.lower.lines) < before);
    destroy(&e);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_singular_choice_is_repaired_and_then_follows_its_replacements),
        cmocka_unit_test(a_tall_choice_leaves_less_in_l_once_its_unit_columns_are_given),
        cmocka_unit_test(factors_stop_at_their_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
