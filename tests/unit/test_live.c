/* A live model, through random changes of every kind. */
#include "live/live_basis.h"
#include "model/change.h"
#include "model/model.h"
#include "tests/unit/solving.h"

enum {
    MOST = 3,
    KINDS = SADDLE_DELETE_ROWS + 1
};

/* A change with room for its arrays. */
struct draft {
    struct saddle_change change;
    int32_t rows[MOST * MOST], columns[MOST * MOST];
    double costs[MOST], lower[MOST], upper[MOST], values[MOST * MOST];
    int64_t starts[MOST + 1];
};

static int32_t below(uint64_t *random, int32_t count)
{
    return (int32_t)(random_next(random) % (uint64_t)count);
}

/* Most bounds allow 0, so that the model is often feasible. */
static void draw(struct draft *d, enum saddle_change_kind kind, const struct saddle_model *model,
                 uint64_t *random)
{
    static const char *const names[] = {"first", NULL, "third"};
    for (int k = 0; k < MOST * MOST; k++) {
        d->rows[k] = below(random, model->rows);
        d->columns[k] = below(random, model->columns);
        d->values[k] = below(random, 9) - 4;
    }
    for (int k = 0; k < MOST; k++) {
        d->costs[k] = below(random, 9) - 4;
        d->lower[k] = below(random, 6) ? -below(random, 5) + !below(random, 12) : -INFINITY;
        d->upper[k] = below(random, 3) ? 1.0 + below(random, 5) : INFINITY;
        d->starts[k + 1] = (int64_t)MOST * (k + 1);
    }
    d->starts[0] = 0;
    d->change = (struct saddle_change){kind,
                                       1 + below(random, MOST),
                                       {.indices = d->rows},
                                       {.indices = d->columns},
                                       d->costs,
                                       d->lower,
                                       d->upper,
                                       d->starts,
                                       d->values,
                                       below(random, 4) ? NULL : names,
                                       NULL};
}

/* It keeps the model between 6 and 25 lines of each kind. */
static enum saddle_change_kind some_kind(const struct saddle_model *model, uint64_t *random)
{
    return model->columns < 9    ? SADDLE_ADD_COLUMNS
           : model->rows < 9     ? SADDLE_ADD_ROWS
           : model->columns > 22 ? SADDLE_DELETE_COLUMNS
           : model->rows > 22    ? SADDLE_DELETE_ROWS
                                 : (enum saddle_change_kind)below(random, KINDS);
}

static struct saddle_live *small_live_model(void)
{
    struct saddle_model *model = saddle_model_create(4, 4, 0, &error);
    struct saddle_live *live = saddle_live_create(model, NULL, &error);
    saddle_model_free(model);
    return live;
}

/* Frees the result, and returns its status. */
static enum saddle_status assert_as_cold(const struct saddle_live *live,
                                         struct saddle_result *result)
{
    struct saddle_result *cold = saddle_solve(saddle_live_model(live), NULL, &error);
    enum saddle_status status = result->status;
    assert_int_equal(status, cold->status);
    if (status == SADDLE_OPTIMAL)
        assert_near(result->primal_objective, cold->primal_objective, 1e-9);
    saddle_result_free(cold);
    saddle_result_free(result);
    return status;
}

TEST(each_answer_is_that_of_a_cold_solve)
{
    struct saddle_live *live = small_live_model();
    uint64_t random = 1;
    int seen[SADDLE_NUMERICAL_ERROR + 1] = {0};
    for (int round = 0; round < 1500; round++) {
        struct draft draft;
        for (int count = below(&random, 3); count >= 0; count--) {
            const struct saddle_model *model = saddle_live_model(live);
            draw(&draft, some_kind(model, &random), model, &random);
            assert_true(saddle_live_change(live, &draft.change, &error));
        }
        seen[assert_as_cold(live, saddle_live_solve(live, &error))]++;
    }
    for (int status = SADDLE_OPTIMAL; status <= SADDLE_DUAL_INFEASIBLE; status++)
        assert_true(seen[status] > 20);
    saddle_live_free(live);
}

TEST(a_change_without_memory_changes_nothing_and_a_solve_can_be_tried_again)
{
    struct saddle_live *live = small_live_model();
    const struct saddle_model *model = saddle_live_model(live);
    uint64_t random = 2;
    for (int round = 0; round < 400; round++) {
        struct draft draft;
        uint64_t before = model_fingerprint(model);
        int32_t names = saddle_strings_count(model->row_names);
        draw(&draft, some_kind(model, &random), model, &random);
        allocations_until_failure = 1 + below(&random, 16);
        if (!saddle_live_change(live, &draft.change, &error)) {
            assert_int_equal(error.code, SADDLE_NO_MEMORY);
            assert_true(model_fingerprint(model) == before);
            assert_int_equal(saddle_strings_count(model->row_names), names);
        }
        allocations_until_failure = 1 + below(&random, 150);
        struct saddle_result *result = saddle_live_solve(live, &error);
        allocations_until_failure = 0;
        assert_true(result || error.code == SADDLE_NO_MEMORY);
        assert_as_cold(live, result ? result : saddle_live_solve(live, &error));
    }
    saddle_live_free(live);
}

static void pivot_to_an_end(struct live_basis *basis, const struct saddle_model *model)
{
    struct pool pool = {0};
    struct lp lp = lp_of_model(&pool, model);
    live_basis_restart(basis, &lp, (struct feasibility){0});
    while (stages_advance(&basis->stages) == STAGES_WORKING)
        continue;
    pool_free(&pool);
}

/* Solves for the sum of the basic columns, which must give each of them 1. */
static void assert_factors_are_of_the_basis(struct tableau *t)
{
    struct sparse_vector *sum = &t->spare;
    for (int32_t j = 0; j < t->variables; j++) {
        assert_int_equal(lu_has_column(&t->lu, j), t->states[j] == BASIC);
        if (t->states[j] == BASIC)
            add_line(&t->form->by_columns, j, 1, t->sums);
    }
    sum->count = 0;
    for (int32_t i = 0; i < t->form->lp.rows; i++) {
        sparse_vector_add(sum, i, t->sums[i]);
        t->sums[i] = 0;
    }
    lu_solve(&t->lu, sum, sum);
    assert_int_equal(sum->count, t->form->lp.rows);
    for (int32_t k = 0; k < sum->count; k++)
        assert_near(sum->values[k], 1.0, 1e-7);
}

static int32_t count_learnt_weights(const struct tableau *t)
{
    int32_t count = 0;
    for (int32_t j = 0; j < t->variables; j++)
        count += t->states[j] == BASIC && t->weights[j] != 1;
    return count;
}

TEST(the_factors_and_the_weights_outlive_each_change_of_the_matrix)
{
    struct saddle_model *model = saddle_model_generate("flow", 3000, 1, &error);
    struct saddle_result *vertex = saddle_solve(model, NULL, &error);
    struct live_basis *basis = live_basis_create(model, vertex->column_status, vertex->row_status);
    struct origins origins = {0};
    uint64_t random = 3;
    int kept[KINDS] = {0};
    for (int round = 0; round < 100; round++) {
        struct draft draft;
        enum saddle_change_kind kind = SADDLE_SET_COEFFICIENTS + round % 5;
        pivot_to_an_end(basis, model);
        int32_t weights = count_learnt_weights(&basis->stages.tableau);
        draw(&draft, kind, model, &random);
        assert_true(origins_reset(&origins, model) &&
                    model_change(model, &draft.change, &origins, &error));
        basis = live_basis_reshape(basis, model, &origins);
        if (basis->stages.factor != FACTOR_IS_READY)
            continue;
        kept[kind]++;
        assert_factors_are_of_the_basis(&basis->stages.tableau);
        assert_true(count_learnt_weights(&basis->stages.tableau) >= weights - 2 * MOST);
    }
    for (int kind = SADDLE_SET_COEFFICIENTS; kind < KINDS; kind++)
        assert_true(kept[kind] >= 15);
    assert_true(count_learnt_weights(&basis->stages.tableau) > 0);
    origins_free(&origins);
    live_basis_free(basis);
    saddle_result_free(vertex);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_answer_is_that_of_a_cold_solve),
        cmocka_unit_test(a_change_without_memory_changes_nothing_and_a_solve_can_be_tried_again),
        cmocka_unit_test(the_factors_and_the_weights_outlive_each_change_of_the_matrix)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
