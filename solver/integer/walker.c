#include "integer/walker.h"

#include "model/model.h"

#include <stdlib.h>

struct walker *walker_create(const struct reduction *reduction, const struct mip *problem,
                             const struct search_task *task)
{
    struct walker *self = calloc(1, sizeof *self);
    if (!self || !subproblem_create(&self->subproblem, reduction, problem) ||
        !walk_create(&self->walk, &self->subproblem)) {
        walker_free(self);
        return NULL;
    }
    self->subproblem.is_nested = task->depth > 0;
    incumbent_lower_cutoff(&self->subproblem.incumbent, task->cutoff);
    return self;
}

void walker_free(struct walker *self)
{
    if (!self)
        return;
    walk_free(&self->walk);
    subproblem_free(&self->subproblem);
    free(self);
}

void walker_archive(struct walker *self, struct archive *archive)
{
    walk_archive(&self->walk, archive);
    self->rests = false;
    self->nogoods_shared = self->subproblem.domain.nogoods.learnt;
}

bool walker_take_after(struct walker *self, struct walker *other)
{
    struct saddle_error no_memory;
    struct saved_bytes bytes = {0};
    struct archive archive;
    if (has_incumbent(&other->subproblem.incumbent))
        incumbent_take(&self->subproblem.incumbent, other->subproblem.incumbent.x);
    archive_for_saving(&archive, saved_bytes_sink(&bytes), &no_memory);
    walker_archive(other, &archive);
    struct saddle_span span = saved_bytes_span(&bytes);
    if (!archive.failed) {
        archive_for_loading(&archive, saddle_span_source(&span), &no_memory);
        walker_archive(self, &archive);
    }
    free(bytes.bytes);
    if (!archive.failed)
        tree_prune(&self->walk.tree, -INFINITY);
    self->subproblem.random = random_next(&other->subproblem.random);
    return !archive.failed;
}

void walker_begin_turn(struct walker *self, int64_t work, bool rests, bool saves_memory)
{
    self->until = self->subproblem.counts.work + work;
    self->rests = rests;
    self->saves_memory = saves_memory;
}

struct search_counts walker_take_turn(struct walker *self, int64_t iterations, int64_t nodes)
{
    struct subproblem *subproblem = &self->subproblem;
    const struct search_counts before = subproblem->counts, *now = &subproblem->counts;
    while (has_turn(self) && !walker_has_failed(self) &&
           now->iterations - before.iterations < iterations && now->nodes - before.nodes < nodes) {
        if (subproblem->relaxation.outcome == LP_RUNNING)
            relaxation_advance(&subproblem->relaxation, self->until - now->work,
                               iterations - (now->iterations - before.iterations));
        else
            walk_step(&self->walk, self->saves_memory);
    }
    return (struct search_counts){now->work - before.work, now->iterations - before.iterations,
                                  now->nodes - before.nodes};
}

int64_t bytes_for(const struct saddle_model *model)
{
    return saddle_memory_estimate(model->rows, model->columns, model_nonzeros(model));
}

int64_t walker_bytes(const struct walker *self)
{
    const struct relaxation *relaxation = &self->subproblem.relaxation;
    return bytes_for(relaxation->model) +
           (relaxation->basis ? lu_extra_bytes(&relaxation->basis->stages.tableau.lu) : 0);
}
