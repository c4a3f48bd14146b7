/* The reductions that come from trying the values of binaries, and from a search so far. */

#include "integer/presolve/clique_merging.h"
#include "integer/restarts.h"
#include "tests/unit/root.h"

static const char TRIANGLE[] =
    "max\n a + b + c\nst\n a + b <= 1\n b + c <= 1\n a + c <= 1\nbinary\n a b c\nend";

/* The model as probing leaves it, which must have kept every whole point. */
static struct saddle_model *probed(const char *text)
{
    struct saddle_model *given = model_of_text(text), *model = model_of_text(text);
    struct probing *probing = probing_create(model, INT32_MAX);
    struct tightening outcome;
    while (probing_advance(probing, 1))
        continue;
    assert_true(probing_end(probing, &outcome) && outcome.changes > 0 && !outcome.is_infeasible);
    assert_keeps_whole_points(given, model);
    probing_free(probing);
    saddle_model_free(given);
    return model;
}

TEST(a_value_that_leaves_no_point_is_ruled_out)
{
    struct saddle_model *model =
        probed("max\n a + b + c\nst\n a - b <= 0\n a - c <= 0\n b + c <= 1\nbinary\n a b c\nend");
    assert_true(model->column_upper[0] == 0 && model->column_upper[1] == 1);
    saddle_model_free(model);
}

TEST(a_column_that_both_values_fix_is_tied_to_the_binary)
{
    struct saddle_model *model =
        probed("min\n flow + on\nst\n flow - 9 on <= 0\n flow - 7 on >= 0\n"
               "bounds\n flow <= 7\nbinary\n on\nend");
    assert_true(model->rows == 3 && model->row_lower[2] == 0 && model->row_upper[2] == 0);
    assert_false(meets_rows(model, (double[]){7, 0.9}));
    saddle_model_free(model);
}

/* With the plant open, the second row allows only 4 of the first one's 10. */
TEST(a_coefficient_takes_up_the_slack_that_a_value_leaves)
{
    struct saddle_model *model =
        probed("max\n flow - open\nst\n flow - 10 open <= 0\n"
               " flow + 6 open <= 10\nbounds\n flow <= 10\nbinary\n open\nend");
    assert_false(meets_rows(model, (double[]){4, 0.9}));
    saddle_model_free(model);
}

enum {
    STAIRS = 1000,
    TRAPS = 40
};

/* Each stair implies all the later ones, which makes probing long. A trap cannot be 1, and its flow
 * follows its first binary. */
static struct saddle_model *stairs_and_traps(void)
{
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    fputs("max\n", file);
    for (int k = 0; k < TRAPS; k++)
        fprintf(file, " + trap%d\n", k);
    fputs("st\n", file);
    for (int k = 0; k < TRAPS; k++)
        fprintf(file,
                " trap%1$d - a%1$d <= 0\n trap%1$d - b%1$d <= 0\n a%1$d + b%1$d <= 1\n flow%1$d - "
                "7 a%1$d <= 0\n flow%1$d - 7 a%1$d >= 0\n",
                k);
    for (int k = 1; k < STAIRS; k++)
        fprintf(file, " stair%d - stair%d <= 0\n", k - 1, k);
    fputs("binary\n", file);
    for (int k = 0; k < TRAPS; k++)
        fprintf(file, " trap%1$d a%1$d b%1$d\n", k);
    for (int k = 0; k < STAIRS; k++)
        fprintf(file, " stair%d\n", k);
    fputs("end\n", file);
    fclose(file);
    struct saddle_model *model = model_of_text(text);
    free(text);
    return model;
}

/* Returns its work. */
static int64_t find_all_traps(int threads)
{
    struct saddle_model *model = stairs_and_traps();
    struct probing *probing = probing_create(model, INT32_MAX);
    struct tightening outcome;
    int32_t rows = model->rows, pieces = 1;
    while (probing_advance(probing, threads))
        pieces++;
    assert_true(probing_end(probing, &outcome) && !outcome.is_infeasible && pieces > 1);
    for (int32_t j = 0; j < model->columns; j++)
        assert_int_equal(model->column_upper[j] == 0, j < TRAPS);
    assert_int_equal(model->rows, rows + TRAPS);
    probing_free(probing);
    saddle_model_free(model);
    return outcome.work;
}

TEST(a_long_probing_keeps_the_finds_of_every_lane_on_any_threads)
{
    assert_int_equal(find_all_traps(1), find_all_traps(3));
}

TEST(pairs_merge_into_one_clique)
{
    struct saddle_model *given = model_of_text(TRIANGLE), *model = model_of_text(TRIANGLE);
    struct tightening outcome = {0};
    int32_t rows = 0;
    assert_true(merge_cliques(model, INT32_MAX, &outcome));
    for (int32_t i = 0; i < model->rows; i++)
        rows += model->row_upper[i] < INFINITY;
    assert_int_equal(rows, 1);
    assert_false(meets_rows(model, (double[]){0.5, 0.5, 0.5}));
    assert_keeps_whole_points(given, model);
    saddle_model_free(given);
    saddle_model_free(model);
}

TEST(a_survey_finds_a_variable_bound_two_rows_away)
{
    struct saddle_model *model =
        model_of_text("max\n sent + made - open\nst\n sent - made <= 2\n made - 5 open <= 0\n"
                      "bounds\n sent <= 7\n made <= 5\nbinary\n open\nend");
    struct survey survey = {0};
    int64_t work = 0, found = 0;
    assert_true(survey_begin(&survey, model, INT32_MAX));
    while (survey.prober)
        assert_true(survey_advance(&survey, &work));
    for (const struct surveyed_bound *s = survey.bounds; s < survey.bounds + survey.count; s++)
        found += s->column == 0 && s->side == UP && s->bound.column == 2 && s->bound.factor == 5 &&
                 s->bound.constant == 2;
    assert_int_equal(found, 1);
    survey_free(&survey);
    saddle_model_free(model);
}

TEST(a_restart_keeps_the_bounds_that_a_search_has_found)
{
    struct root *root = root_of(TRIANGLE);
    struct restarts restarts = {0};
    struct reduction next;
    assert_true(domain_fix(&root->node.domain, 1, 1));
    domain_commit(&root->node.domain);
    assert_true(restarts_add(&restarts, &root->node) &&
                reduction_create(&next, root->model, NO_PRESOLVE, NULL));
    assert_true(restart_reduction(&restarts, &next) && !restart_is_pending(&restarts));
    while (!next.is_done)
        assert_true(reduction_advance(&next, 1));
    assert_true(next.model->columns == 0 && next.model->offset == -1);
    reduction_free(&next);
    restarts_free(&restarts);
    root_free(root);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_that_leaves_no_point_is_ruled_out),
        cmocka_unit_test(a_column_that_both_values_fix_is_tied_to_the_binary),
        cmocka_unit_test(a_coefficient_takes_up_the_slack_that_a_value_leaves),
        cmocka_unit_test(a_long_probing_keeps_the_finds_of_every_lane_on_any_threads),
        cmocka_unit_test(pairs_merge_into_one_clique),
        cmocka_unit_test(a_survey_finds_a_variable_bound_two_rows_away),
        cmocka_unit_test(a_restart_keeps_the_bounds_that_a_search_has_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
