/* The root of a search for a small model, without presolve, and a check of inequalities against all
 * of the model's whole points. */
#ifndef TESTS_UNIT_ROOT_H
#define TESTS_UNIT_ROOT_H

#include "integer/node/subproblem.h"
#include "tests/unit/support.h"

struct root {
    struct saddle_model *model;
    struct reduction reduction;
    struct mip problem;
    struct subproblem node;
};

static inline void finish_solve(struct subproblem *node)
{
    while (node->relaxation.outcome == LP_RUNNING)
        relaxation_advance(&node->relaxation, INT32_MAX, INT32_MAX);
}

/* Returns the objective, with the sign of minimising. */
static inline double solve_node(struct subproblem *node)
{
    subproblem_solve(node, USUAL, 0);
    finish_solve(node);
    assert_int_equal(node->relaxation.outcome, LP_OPTIMAL);
    subproblem_read(node, &node->point);
    return node->point.objective;
}

/* Its relaxation is solved. */
static inline struct root *root_of(const char *text)
{
    struct root *root = calloc(1, sizeof *root);
    assert_non_null(root->model = model_of_text(text));
    assert_true(reduction_create(&root->reduction, root->model, NO_PRESOLVE, NULL) &&
                mip_create(&root->problem, root->reduction.model) &&
                subproblem_create(&root->node, &root->reduction, &root->problem) &&
                relaxation_start(&root->node.relaxation, NULL, NULL) &&
                domain_propagate(&root->node.domain));
    domain_commit(&root->node.domain);
    solve_node(&root->node);
    return root;
}

static inline void root_free(struct root *root)
{
    assert_false(subproblem_has_failed(&root->node));
    subproblem_free(&root->node);
    mip_free(&root->problem);
    reduction_free(&root->reduction);
    saddle_model_free(root->model);
    free(root);
}

static inline bool meets_rows(const struct saddle_model *model, const double *x)
{
    for (int32_t i = 0; i < model->rows; i++) {
        double activity = 0;
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++)
            activity += model->entry_values[k] * x[model->entry_columns[k]];
        if (activity < model->row_lower[i] - 1e-9 || activity > model->row_upper[i] + 1e-9)
            return false;
    }
    return true;
}

/* Every whole point of the first model must meet the rows of the second. The columns must be few,
 * and have bounds. */
static inline void assert_keeps_whole_points(const struct saddle_model *model,
                                             const struct saddle_model *tighter)
{
    double x[16];
    int32_t points = 0, j = 0;
    copy_vector(x, model->column_lower, model->columns);
    while (j < model->columns) {
        points += meets_rows(model, x);
        assert_true(!meets_rows(model, x) || meets_rows(tighter, x));
        for (j = 0; j < model->columns && ++x[j] > model->column_upper[j]; j++)
            x[j] = model->column_lower[j];
    }
    assert_true(points > 0);
}

#endif
