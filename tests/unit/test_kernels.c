/* Every kernel set that this processor has, against plain loops. */
#include "first_order/lagrangian/problem.h"
#include "linear/hints.h"
#include "support/options.h"
#include "tests/unit/support.h"

static void check_steps(const struct problem *problem, const struct saddle_model *model,
                        struct pool *pool)
{
    const struct lp *lp = &problem->lp;
    struct lp source = lp_of_model(pool, model);
    struct iterate plain = iterate_create(pool, &source);
    struct point z = point_create(pool, lp), next = point_create(pool, lp),
                 scales = point_create(pool, lp);
    uint64_t seed = 3;
    for (int32_t j = 0; j < model->columns; j++)
        plain.point.x[j] = random_between(&seed, -1, 9);
    for (int32_t i = 0; i < model->rows; i++)
        plain.point.y[i] = random_between(&seed, -9, 9);
    memcpy(plain.reduced_costs, source.cost, (size_t)model->columns * sizeof(double));
    for (int32_t i = 0; i < model->rows; i++) {
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++) {
            int32_t j = model->entry_columns[k];
            plain.activities[i] += model->entry_values[k] * plain.point.x[j];
            plain.reduced_costs[j] -= model->entry_values[k] * plain.point.y[i];
        }
    }
    problem_gather(problem, z, plain.point, 1);
    fill_vector(scales.x, 0.5, lp->columns);
    fill_vector(scales.y, 2, lp->rows);
    struct pass primal = {
        z.y,
        lp->cost,
        lp->column_lower,
        lp->column_upper,
        scales.x,
        find_data_offsets(pool, lp->columns, lp->cost, lp->column_lower, lp->column_upper, 1),
        0.25,
        z.x,
        .out = next.x};
    struct pass dual = {
        z.x,           NULL,
        lp->row_lower, lp->row_upper,
        scales.y,      find_data_offsets(pool, lp->rows, NULL, lp->row_lower, lp->row_upper, 1),
        0.25,          z.y,
        .out = next.y};
    kernel_apply(problem->kernels->primal, &problem->by_columns,
                 (struct slices){0, problem->by_columns.slices}, &primal, 3);
    kernel_apply(problem->kernels->dual, &problem->by_rows,
                 (struct slices){0, problem->by_rows.slices}, &dual, 3);
    for (int32_t k = 0; k < model->columns; k++) {
        int32_t j = problem->column_origins[k];
        double free_step = plain.point.x[j] - 0.125 * plain.reduced_costs[j];
        assert_near(next.x[k],
                    fmin(fmax(free_step, model->column_lower[j]), model->column_upper[j]), 1e-11);
    }
    for (int32_t k = 0; k < model->rows; k++) {
        int32_t i = problem->row_origins[k];
        double q = plain.point.y[i] - 0.5 * plain.activities[i];
        assert_near(next.y[k],
                    fmax(q + 0.5 * model->row_lower[i], fmin(0, q + 0.5 * model->row_upper[i])),
                    1e-11);
    }
}

/* A generated model, laid out. */
struct subject {
    struct saddle_model *model;
    struct problem problem;
    struct pool pool;
};

static struct subject subject_of(const char *kind, int64_t nonzeros, int set)
{
    struct saddle_error error;
    struct subject subject = {.model = saddle_model_generate(kind, nonzeros, 1, &error)};
    struct lp lp = lp_of_model(&subject.pool, subject.model);
    struct sparse rows = model_rows(subject.model);
    assert_true(problem_create(&subject.problem, &(struct lp_part){&lp, &rows, .kept_rows = NULL},
                               kernels_select(set), 1));
    return subject;
}

static void subject_free(struct subject *subject)
{
    problem_free(&subject->problem);
    pool_free(&subject->pool);
    saddle_model_free(subject->model);
}

/* The capacity model has double values and long columns; the flow model has float values. */
TEST(steps_match_their_formulas_with_and_without_hints)
{
    for (int set = KERNELS_AVX512; set <= KERNELS_PORTABLE; set++) {
        if (!kernels_select(set))
            print_message("this processor lacks kernel set %d, which is not tested\n", set);
        for (int kind = 0; kind < 2 && kernels_select(set); kind++) {
            struct subject subject = subject_of(kind ? "flow" : "capacity", 50000, set);
            struct problem *problem = &subject.problem;
            assert_true((problem->by_rows.narrow_values != NULL) == kind);
            assert_null(problem->by_rows.hints);
            check_steps(problem, subject.model, &subject.pool);
            add_hints(&problem->by_rows, &subject.pool, problem->lp.columns, 1);
            add_hints(&problem->by_columns, &subject.pool, problem->lp.rows, 1);
            check_steps(problem, subject.model, &subject.pool);
            subject_free(&subject);
        }
    }
}

TEST(hints_come_before_the_first_use_of_nearly_every_cache_line)
{
    enum {
        PER_LINE = 8
    };
    for (int threads = 1; threads <= 3; threads += 2) {
        struct subject subject = subject_of("flow", 400000, KERNELS_AUTO);
        struct sliced *matrix = &subject.problem.by_rows;
        int32_t width = subject.problem.lp.columns, announced = 0;
        bool *hinted = NEW_ARRAY(&subject.pool, bool, width / PER_LINE),
             *used = NEW_ARRAY(&subject.pool, bool, width / PER_LINE);
        add_hints(matrix, &subject.pool, width, threads);
        for (int64_t k = 0; k < matrix->starts[matrix->slices]; k++) {
            int32_t line = matrix->indices[k] / PER_LINE;
            announced += !used[line] && hinted[line];
            used[line] = true;
            assert_in_range(matrix->hints[k / SLICE], 0, width - 1);
            hinted[matrix->hints[k / SLICE] / PER_LINE] = true;
        }
        assert_true(announced > 0.85 * width / PER_LINE);
        subject_free(&subject);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_match_their_formulas_with_and_without_hints),
        cmocka_unit_test(hints_come_before_the_first_use_of_nearly_every_cache_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
