/* The plans that come before the root's LP is solved. */
#include "integer/first_plan.h"
#include "integer/search.h"
#include "solve/solver.h"
#include "tests/unit/root.h"

static const struct searcher SEARCHER = {search_create, search_advance, search_free};

/* Returns the plan's objective. */
static double first_plan_of(const struct saddle_model *model, enum first_plan_way way)
{
    struct saddle_options options = {0};
    struct search_task task = {model,          &options,  true,
                               &NESTED_SOLVER, &SEARCHER, .cutoff = INFINITY};
    struct search_counts counts = {0};
    struct reduction reduction;
    struct crew crew = {0};
    struct first_plan plan = {&crew, .way = way};
    assert_true(reduction_create(&reduction, model, NO_PRESOLVE, NULL) &&
                crew_create(&crew, &task, &reduction, &counts));
    assert_true(first_plan_is_due(&crew, BY_JUMPS, 0) &&
                !first_plan_is_due(&crew, BY_ROUGH_POINT, 0));
    assert_true(first_plan_is_due(&crew, way, INT64_MAX));
    while (!plan.has_ended)
        assert_true(
            first_plan_advance(&plan, (struct resources){1, INT32_MAX, INT64_MAX, INT64_MAX}));
    const struct incumbent *incumbent = &crew_lead(&crew)->incumbent;
    double objective = incumbent->objective;
    assert_true(has_incumbent(incumbent) && meets_rows(model, incumbent->x));
    first_plan_free(&plan);
    crew_free(&crew);
    reduction_free(&reduction);
    return objective;
}

TEST(a_rough_solution_gives_a_much_better_plan_than_jumps)
{
    struct saddle_error error;
    struct saddle_model *model = saddle_model_generate("commitment", 5000, 1, &error);
    struct saddle_options *options = options_of("relax_integrality=true");
    struct saddle_result *relaxed = saddle_solve(model, options, &error);
    double bound = relaxed->primal_objective;
    assert_true(first_plan_of(model, BY_ROUGH_POINT) - bound <
                0.5 * (first_plan_of(model, BY_JUMPS) - bound));
    saddle_result_free(relaxed);
    saddle_options_free(options);
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rough_solution_gives_a_much_better_plan_than_jumps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
