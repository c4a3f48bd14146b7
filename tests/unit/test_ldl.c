/* The augmented system's solutions, put back into its equations. */
#include "linear/ldl/ldl.h"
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

static void assert_solves(const char *kind, int64_t nonzeros, bool dissects)
{
    struct saddle_error error;
    struct saddle_model *model = saddle_model_generate(kind, nonzeros, 1, &error);
    struct pool pool = {0};
    struct sparse rows = model_rows(model), columns = sparse_transposed(&pool, &rows);
    int32_t size = model->rows + model->columns;
    double *diagonal = NEW_ARRAY(&pool, double, size), *right = NEW_ARRAY(&pool, double, size),
           *solution = NEW_ARRAY(&pool, double, size);
    struct ldl ldl;
    assert_true(ldl_create(&ldl, &rows, &columns) && ldl_order(&ldl));
    for (bool done = !dissects; !done;)
        assert_true(ldl_dissect(&ldl, &done));
    assert_true(ldl_lay_out(&ldl, kernels_select(KERNELS_AUTO)));
    for (uint64_t round = 0, random = 1; round < 2; round++) {
        for (int32_t k = 0; k < size; k++) {
            diagonal[k] = exp(random_between(&random, -3, 3));
            right[k] = random_between(&random, -1, 1);
        }
        ldl_set_diagonal(&ldl, diagonal, 0, 1);
        while (!ldl_factor(&ldl, 1))
            continue;
        ldl_solve(&ldl, right, solution, 1);
        assert_true(worst_residual(&rows, &columns, diagonal, solution, right) < 1e-8);
    }
    ldl_free(&ldl);
    pool_free(&pool);
    saddle_model_free(model);
}

TEST(tiny_supernodes_and_dense_columns)
{
    assert_solves("storage", 20000, false);
    assert_solves("capacity", 20000, true);
}

TEST(large_supernodes_in_either_order)
{
    assert_solves("qap", 10000, false);
    assert_solves("flow", 10000, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tiny_supernodes_and_dense_columns),
                                       cmocka_unit_test(large_supernodes_in_either_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
