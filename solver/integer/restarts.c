#include "integer/restarts.h"

#include <stdlib.h>

bool restarts_add(struct restarts *self, const struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    if (!RESERVE(self->bounds, self->capacity, self->count + 2 * (int64_t)problem->integer_count))
        return false;
    for (int32_t k = 0; k < problem->integer_count; k++) {
        self->bounds[self->count++] = subproblem->domain.global_lower[problem->integers[k]];
        self->bounds[self->count++] = subproblem->domain.global_upper[problem->integers[k]];
    }
    return true;
}

void restarts_archive(struct restarts *self, struct archive *archive)
{
    ARCHIVE_LIST(archive, self->bounds, self->count, self->capacity);
}

void restarts_free(struct restarts *self)
{
    free(self->bounds);
    *self = (struct restarts){0};
}

bool restart_reduction(struct restarts *self, struct reduction *reduction)
{
    struct saddle_model *model = reduction->model;
    int64_t first = self->applied;
    for (int32_t j = 0; j < model->columns; j++) {
        if (!model->is_integer[j])
            continue;
        const double *bounds = self->bounds + self->applied;
        if (self->applied + 2 > self->count ||
            !(model->column_lower[j] <= bounds[0] && bounds[0] <= bounds[1] &&
              bounds[1] <= model->column_upper[j]))
            return false;
        model->column_lower[j] = bounds[0];
        model->column_upper[j] = bounds[1];
        self->applied += 2;
    }
    reduction_resume(reduction);
    return self->applied > first;
}
