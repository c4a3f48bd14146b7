/* The simplex method's start from the blocks of a chain. */
#include "simplex/division.h"
#include "tests/unit/solving.h"

enum {
    PLANTS = 20,
    COLUMNS = PLANTS + 2, /* of an hour: the plants, the store's flow and its level */
    ENTRIES = PLANTS + 4,
    FOR_FIVE_BLOCKS = 6500,
    FOR_MERGED_BLOCKS = 36000
};

static void add_entry(struct saddle_model *model, int32_t row, int32_t column, double value)
{
    int64_t at = model->row_starts[row + 1]++;
    model->entry_columns[at] = column;
    model->entry_values[at] = value;
}

/* Plants and a store meet each hour's demand. The store is empty at the start of each period. */
static struct saddle_model *dispatch(int32_t hours, int32_t period)
{
    struct saddle_model *model =
        saddle_model_create(2 * hours, COLUMNS * hours, (int64_t)ENTRIES * hours, &error);
    uint64_t random = 1;
    for (int32_t hour = 0; hour < hours; hour++) {
        int32_t row = 2 * hour, flow = COLUMNS * hour + PLANTS, level = flow + 1;
        model->row_starts[row + 1] = model->row_starts[row];
        for (int32_t j = flow - PLANTS; j < flow; j++) {
            model->objective[j] = random_between(&random, 1, 50);
            model->column_upper[j] = random_between(&random, 1, 3);
            add_entry(model, row, j, 1);
        }
        add_entry(model, row, flow, -1);
        model->row_lower[row] = model->row_upper[row] = random_between(&random, 5, 15);
        model->column_lower[flow] = -(model->column_upper[flow] = 3);
        model->column_upper[level] = 6;
        model->row_starts[row + 2] = model->row_starts[row + 1];
        if (hour % period > 0)
            add_entry(model, row + 1, level - COLUMNS, 0.99);
        add_entry(model, row + 1, flow, 1);
        add_entry(model, row + 1, level, -1);
        model->row_lower[row + 1] = model->row_upper[row + 1] = 0;
    }
    return model;
}

/* Each block has every column of its rows. Returns the number of links. */
static int32_t assert_divides(const struct saddle_model *model, int32_t merged, int32_t fewest)
{
    struct standard_form form;
    struct division division;
    assert_true(standard_form_of_model(&form, model));
    assert_true(division_create(&division, &form, merged));
    assert_true(division.count >= fewest);
    for (int32_t block = 0; block < division.count; block++) {
        const int32_t *own = division.variables + division.starts[block];
        for (int32_t k = 0; k < division.starts[block + 1] - division.starts[block]; k++) {
            int32_t row = own[k] - model->columns;
            for (int64_t at = row < 0 ? 0 : model->row_starts[row];
                 row >= 0 && at < model->row_starts[row + 1]; at++)
                assert_int_equal(own[division.numbers[model->entry_columns[at]]],
                                 model->entry_columns[at]);
        }
    }
    int32_t links = form.variables - division.starts[division.count];
    division_free(&division);
    standard_form_free(&form);
    return links;
}

TEST(a_chain_has_few_links_and_independent_parts_have_none)
{
    struct saddle_model *chain = dispatch(FOR_FIVE_BLOCKS, INT32_MAX);
    struct saddle_model *parts = dispatch(FOR_FIVE_BLOCKS, 100);
    assert_in_range(assert_divides(chain, 1, 5), 4, 20);
    assert_int_equal(assert_divides(parts, 1, 5), 0);
    saddle_model_free(chain);
    saddle_model_free(parts);
}

TEST(long_columns_leave_nothing_to_divide)
{
    struct saddle_model *model = saddle_model_generate("storage", 500000, 1, &error);
    struct standard_form form;
    struct division division;
    assert_true(standard_form_of_model(&form, model));
    assert_true(division_create(&division, &form, 1));
    assert_int_equal(division.count, 0);
    division_free(&division);
    standard_form_free(&form);
    saddle_model_free(model);
}

#define SIMPLEX "method=simplex presolve=false"

TEST(neither_threads_nor_checkpoints_change_a_bit)
{
    struct saddle_model *model = dispatch(FOR_MERGED_BLOCKS, INT32_MAX);
    assert_divides(model, 6, 4);
    struct saddle_result *result = solve(model, SIMPLEX, 1, 0);
    assert_true(result->vertex);
    assert_same_and_free(result, solve(model, SIMPLEX, 3, 3));
    saddle_model_free(model);
}

TEST(a_limit_within_a_block_is_kept_and_loses_nothing)
{
    struct saddle_model *model = dispatch(FOR_FIVE_BLOCKS, INT32_MAX);
    struct saddle_options *limited = options_of(SIMPLEX " iteration_limit=100");
    struct saddle_options *unlimited = options_of(SIMPLEX);
    struct saddle_solver *solver = saddle_solver_create(model, limited, &error);
    run_to_end(solver);
    assert_int_equal(solver->context.answer.status, SADDLE_ITERATION_LIMIT);
    assert_int_equal(saddle_solver_progress(solver)->iteration, 100);
    solver = move_through_checkpoint(solver, model, unlimited);
    run_to_end(solver);
    assert_same_and_free(saddle_solver_result(solver, &error), solve(model, SIMPLEX, 1, 0));
    saddle_solver_free(solver);
    saddle_options_free(limited);
    saddle_options_free(unlimited);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_has_few_links_and_independent_parts_have_none),
        cmocka_unit_test(long_columns_leave_nothing_to_divide),
        cmocka_unit_test(neither_threads_nor_checkpoints_change_a_bit),
        cmocka_unit_test(a_limit_within_a_block_is_kept_and_loses_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
