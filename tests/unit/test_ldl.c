/* The augmented system's solutions, put back into its equations. */
#include "linear/ldl/dense_system.h"
#include "linear/ldl/ldl.h"
#include "linear/ldl/ordering.h"
#include "linear/ldl/paths.h"
#include "support/options.h"
#include "tests/unit/support.h"

static double worst_residual(const struct sparse *rows, const struct sparse *columns,
                             const double *diagonal, const double *solution, const double *right)
{
    int32_t n = rows->width;
    double worst = 0;
    for (int32_t k = 0; k < n + rows->lines; k++) {
        double product = k < n ? line_product(columns, k, solution + n) - diagonal[k] * solution[k]
                               : line_product(rows, k - n, solution) + diagonal[k] * solution[k];
        worst = larger(worst, fabs(product - right[k]));
    }
    return worst;
}

static void factor_and_solve(struct ldl *ldl, const double *diagonal, const double *right,
                             double *solution, int threads)
{
    int32_t n = ldl->pattern.by_rows->width;
    for (int32_t j = 0; j < n; j++)
        ldl_weights(ldl)[j] = 1 / diagonal[j];
    ldl_set_diagonal(ldl, diagonal + n, 0, 0, threads);
    while (!ldl_factor(ldl, threads))
        continue;
    ldl_solve(ldl, right, solution, threads);
}

/* What paths foresee of a solve, and of a change to its right side, is what whole solves give. */
static void assert_paths_agree(struct ldl *ldl, const double *right, const double *solution,
                               double *changed)
{
    enum {
        COUNT = 12
    };
    const struct pattern *pattern = &ldl->pattern;
    int32_t n = pattern->by_rows->width;
    struct paths paths;
    assert_true(paths_create(&paths, ldl) && paths_make_room(&paths, COUNT));
    paths_add(&paths, pattern->nodes > pattern->by_rows->lines ? pattern->long_columns[0] : 1);
    for (int32_t k = 1; k < COUNT; k++)
        paths_add(&paths, (int32_t)((int64_t)n * k / COUNT));
    paths_follow(&paths, 0, 2);
    for (int32_t moved = 0; moved < 2; moved++) {
        for (int32_t j = 0; j < n; j++)
            changed[j] = ldl_weights(ldl)[j] * right[j];
        ldl_forward(ldl, right + n, changed, 1);
        for (int32_t k = 0; k < COUNT; k++)
            assert_near(path_foresee(&paths, k, changed), solution[paths.list[k].column], 1e-8);
        path_change_right_side(&paths, moved, 3, changed);
        ldl_backward(ldl, changed, 1);
        ldl_solve_columns(ldl, (struct range){0, n}, changed);
        assert_true(paths_response(&paths, moved, moved) < 0);
        for (int32_t k = 0; k < COUNT; k++)
            assert_near(changed[paths.list[k].column],
                        solution[paths.list[k].column] + 3 * paths_response(&paths, k, moved),
                        1e-8);
    }
    paths_free(&paths);
}

/* Returns the number of batches that have a border. */
static int32_t assert_solves(const char *kind, int64_t nonzeros, enum ordering_stage first)
{
    struct saddle_error error;
    struct saddle_model *model = saddle_model_generate(kind, nonzeros, 1, &error);
    struct pool pool = {0};
    struct sparse rows = model_rows(model), columns = sparse_transposed(&pool, &rows);
    int32_t size = model->rows + model->columns, bordered = 0;
    double *diagonal = NEW_ARRAY(&pool, double, size), *right = NEW_ARRAY(&pool, double, size),
           *solution = NEW_ARRAY(&pool, double, size), *shared = NEW_ARRAY(&pool, double, size);
    struct ordering ordering;
    struct ldl ldl;
    assert_true(ordering_create(&ordering, &rows, &columns, 0));
    for (ordering.progress.stage = first; ordering.progress.stage != IS_ORDERED;)
        assert_true(ordering_advance(&ordering, 2));
    assert_true(ldl_create(&ldl, &rows, &columns, ordering.order, kernels_select(KERNELS_AUTO)));
    assert_true(ldl_complete(&ldl, 2));
    for (uint64_t round = 0, random = 1; round < 2; round++) {
        for (int32_t k = 0; k < size; k++) {
            diagonal[k] = exp(random_between(&random, -3, 3));
            right[k] = random_between(&random, -1, 1);
        }
        ldl.factor.kernels = kernels_select(round == 0 ? KERNELS_AUTO : KERNELS_PORTABLE);
        factor_and_solve(&ldl, diagonal, right, solution, 1);
        assert_true(worst_residual(&rows, &columns, diagonal, solution, right) < 1e-8);
        factor_and_solve(&ldl, diagonal, right, shared, 3 + 17 * (int)round);
        assert_memory_equal(solution, shared, (size_t)size * sizeof *shared);
    }
    assert_paths_agree(&ldl, right, solution, shared);
    const struct batches *batches = &ldl.factor.layout.batches;
    for (int32_t k = 0; k < batches->count; k++)
        bordered += batches->list[k].border < batches->list[k].end;
    ldl_free(&ldl);
    ordering_free(&ordering);
    pool_free(&pool);
    saddle_model_free(model);
    return bordered;
}

TEST(tiny_supernodes_and_dense_columns)
{
    assert_solves("storage", 20000, TRIES_AMD);
    assert_solves("capacity", 20000, DISSECTS_THOROUGHLY);
}

TEST(large_supernodes_in_either_order)
{
    assert_solves("qap", 10000, TRIES_AMD);
    assert_solves("flow", 10000, DISSECTS_THOROUGHLY);
}

TEST(a_chain_gives_threads_many_batches)
{
    assert_true(assert_solves("storage", 200000, DISSECTS_COARSELY) > 20);
    assert_true(assert_solves("storage", 200000, DISSECTS_FINELY) > 20);
}

static double dense_entry(int32_t row, int32_t column)
{
    return row == column ? (row % 3 ? 4 : -4) : sin(row * column + row + column) / 100;
}

TEST(a_dense_system_with_pivots_of_both_signs)
{
    enum {
        SIZE = 403
    };
    struct pool pool = {0};
    struct dense_system system = dense_system_create(&pool, SIZE, kernels_select(KERNELS_AUTO));
    double solutions[2][SIZE];
    for (int k = 0; k < 2; k++) {
        for (int32_t c = 0; c < SIZE; c++)
            for (int32_t r = c; r < SIZE; r++)
                dense_column(&system, c)[r] = dense_entry(r, c);
        fill_vector(solutions[k], 1, SIZE);
        dense_factor(&system, 1 + 2 * k);
        dense_solve(&system, solutions[k]);
    }
    assert_memory_equal(solutions[0], solutions[1], sizeof *solutions);
    for (int32_t r = 0; r < SIZE; r++) {
        double product = 0;
        for (int32_t c = 0; c < SIZE; c++)
            product += dense_entry(r, c) * solutions[0][c];
        assert_near(product, 1.0, 1e-12);
    }
    pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tiny_supernodes_and_dense_columns),
                                       cmocka_unit_test(large_supernodes_in_either_order),
                                       cmocka_unit_test(a_chain_gives_threads_many_batches),
                                       cmocka_unit_test(a_dense_system_with_pivots_of_both_signs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
