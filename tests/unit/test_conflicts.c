/* The conflict phase, and ranging, under interruptions and without memory. */
#include "tests/unit/solving.h"

/* No demand may go unserved, and the arcs have a fiftieth of their capacity. */
static struct saddle_model *congested_network(int64_t nonzeros)
{
    struct saddle_model *model = saddle_model_generate("flow", nonzeros, 1, &error);
    char spare[SADDLE_NUMBER_SIZE];
    for (int32_t j = 0; j < model->columns; j++)
        if (saddle_glob_matches("unserved_*", saddle_column_name(model, j, spare)))
            model->column_upper[j] = 0;
    for (int32_t i = 0; i < model->rows; i++)
        if (saddle_glob_matches("capacity_*", saddle_row_name(model, i, spare)))
            model->row_upper[i] *= 0.02;
    return model;
}

TEST(the_search_resumes_to_the_same_conflict)
{
    struct saddle_model *model = congested_network(6000);
    static const char *const variants[] = {"method=halpern presolve=false",
                                           "method=barrier presolve=false"};
    for (int k = 0; k < COUNT_OF(variants); k++) {
        struct saddle_result *whole = solve(model, variants[k], 1, 0),
                             *moved = solve(model, variants[k], 1, 1);
        const struct saddle_phase_summary *last = &whole->phases[whole->phase_count - 1];
        assert_true(last->phase == SADDLE_PHASE_CONFLICT && last->iterations > 0);
        assert_true(whole->conflict->minimal && moved->conflict->minimal);
        assert_memory_equal(whole->ray, moved->ray, (size_t)model->rows * sizeof(double));
        assert_same_and_free(whole, moved);
    }
    saddle_model_free(model);
}

/* An infeasible model's conflict, and the ranges of its elastic model. */
static bool explain(const struct saddle_model *model, const double *weights)
{
    struct saddle_result *proof = saddle_solve(model, NULL, &error), *vertex = NULL;
    struct saddle_model *small =
        proof ? saddle_conflict_model(model, proof->conflict, &error) : NULL;
    struct saddle_model *elastic = small ? saddle_repair_elastic(model, weights, &error) : NULL;
    vertex = elastic ? saddle_solve(elastic, NULL, &error) : NULL;
    struct saddle_ranging *ranging = vertex ? saddle_ranging_create(elastic, vertex, &error) : NULL;
    bool ok = ranging && saddle_repair_confine(elastic, model, weights, vertex, &error);
    saddle_ranging_free(ranging);
    saddle_result_free(vertex);
    saddle_result_free(proof);
    saddle_model_free(elastic);
    saddle_model_free(small);
    return ok;
}

TEST(any_allocation_may_fail)
{
    struct saddle_model *model = congested_network(200);
    int64_t count = 2 * ((int64_t)model->rows + model->columns);
    double *weights = calloc((size_t)count, sizeof *weights);
    for (int64_t k = 0; k < count; k++)
        weights[k] = 1;
    for (int64_t until_failure = 1, none_failed = false; !none_failed; until_failure++) {
        allocations_until_failure = until_failure;
        bool ok = explain(model, weights);
        none_failed = allocations_until_failure > 0;
        allocations_until_failure = 0;
        assert_true(none_failed ? ok && until_failure > 100
                                : !ok && error.code == SADDLE_NO_MEMORY);
    }
    free(weights);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_search_resumes_to_the_same_conflict),
                                       cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
