#include "integer/side_lp.h"

#include "support/numeric.h"

bool side_lp_begin(struct side_lp *self, const struct lp_solver *lp_solver,
                   struct side_lp_task task)
{
    const struct saddle_model *given = task.model;
    struct saddle_model *model = &self->model;
    side_lp_free(self);
    self->lp_solver = lp_solver;
    *model = *given;
    model->column_lower = NEW_ARRAY(&self->pool, double, model->columns);
    model->column_upper = NEW_ARRAY(&self->pool, double, model->columns);
    if (task.drops_costs)
        model->objective = NEW_ARRAY(&self->pool, double, model->columns);
    if (self->pool.failed)
        return false;
    for (int32_t j = 0; j < model->columns; j++) {
        bool is_fixed = task.fixed_at && model->is_integer[j];
        model->column_lower[j] = is_fixed ? task.fixed_at[j] : given->column_lower[j];
        model->column_upper[j] = is_fixed ? task.fixed_at[j] : given->column_upper[j];
    }
    struct saddle_options options = {.crossover = EFFORT_ON,
                                     .conflict =
                                         task.fixed_at ? EFFORT_OFF : task.options->conflict,
                                     .algorithm.kernels = task.options->algorithm.kernels};
    self->solver = lp_solver->create(model, &options, (struct saddle_span){0});
    return self->solver != NULL;
}

struct activity_report side_lp_advance(struct side_lp *self, struct resources resources)
{
    struct saddle_error no_memory;
    struct activity_report report = self->lp_solver->advance(self->solver, resources);
    if (report.event == SADDLE_EVENT_DONE &&
        !(self->result = self->lp_solver->result(self->solver, &no_memory)))
        report.event = SADDLE_EVENT_FAILED;
    return report;
}

void side_lp_free(struct side_lp *self)
{
    if (self->solver)
        self->lp_solver->free(self->solver);
    saddle_result_free(self->result);
    pool_free(&self->pool);
    *self = (struct side_lp){0};
}
