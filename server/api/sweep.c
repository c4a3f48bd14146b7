/* POST /v1/jobs/{id}/sweep */
#include "proto/description.h"
#include "server/api/parent.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_EDITS = 100
};

struct sweep {
    Saddle__Edits edits;
    bool is_scale;
    double *values, parent_value;
    size_t count;
};

static bool read_sweep(struct sweep *sweep, const Saddle__SweepRequest *request,
                       struct saddle_error *error)
{
    bool is_scale = request->n_scales > 0;
    *sweep =
        (struct sweep){EDITS_IN(request), is_scale, is_scale ? request->scales : request->values, 1,
                       request->n_scales + request->n_values};
    if (is_scale == (request->n_values > 0))
        return FAIL(error, BAD_REQUEST, "a sweep needs either values or scales");
    if (sweep->count > MOST_SWEEP_VALUES)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "a sweep can have up to %d values, and this one has %zu", MOST_SWEEP_VALUES,
                    sweep->count);
    if (edit_count(&sweep->edits) > MOST_EDITS)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "a sweep can have up to %d edits; a pattern counts as one", MOST_EDITS);
    for (size_t k = 0; k < sweep->count; k++)
        if (!isfinite(sweep->values[k]))
            return FAIL(error, BAD_REQUEST, "%s[%zu] is not finite", is_scale ? "scales" : "values",
                        k);
    return true;
}

static int by_distance(const void *a, const void *b, void *origin)
{
    double one = *(const double *)a, other = *(const double *)b, from = *(double *)origin;
    double first = fabs(one - from), second = fabs(other - from);
    return first != second ? (first > second) - (first < second) : (one > other) - (one < other);
}

/* On a model that shares the parent's matrix and names. */
static bool try_value(const struct sweep *sweep, const struct saddle_model *model, double value,
                      struct saddle_permit permit, struct saddle_error *error)
{
    struct arena arena = {0};
    struct saddle_model copy = *model;
    double **vectors[] = {&copy.objective, &copy.column_lower, &copy.column_upper, &copy.row_lower,
                          &copy.row_upper};
    for (int k = 0; k < 5; k++)
        *vectors[k] = arena_copy(&arena, *vectors[k],
                                 sizeof(double) * (size_t)(k < 3 ? model->columns : model->rows));
    copy.warnings = NULL;
    const Saddle__Edits *edits = edits_filled(&arena, &sweep->edits, sweep->is_scale, value);
    bool ok = arena_check(&arena, error) && edits_apply(edits, &copy, permit, error);
    saddle_strings_free(copy.warnings);
    arena_free(&arena);
    return ok;
}

/* If the two extremes give valid models, so does every value between them. Jobs are then put in
 * order of their distance from the parent, so that each finds a neighbour that has finished. */
static bool check_and_order(struct sweep *sweep, const struct saddle_model *model,
                            struct saddle_permit permit, struct saddle_error *error)
{
    double least = INFINITY, most = -INFINITY, present = 0;
    for (size_t k = 0; k < sweep->count; k++) {
        least = fmin(least, sweep->values[k]);
        most = fmax(most, sweep->values[k]);
    }
    if (!edits_present_value(&sweep->edits, model, &present, error) ||
        !try_value(sweep, model, least, permit, error) ||
        !try_value(sweep, model, most, permit, error))
        return false;
    sweep->parent_value = sweep->is_scale ? 1 : present;
    qsort_r(sweep->values, sweep->count, sizeof(double), by_distance,
            &(double){fmax(least, fmin(sweep->parent_value, most))});
    return true;
}

static bool create_sweep(struct call *call, const Saddle__SweepRequest *request,
                         const struct sweep *sweep, const struct parent *parent, int64_t hash)
{
    Saddle__Derivation *derivations = arena_array(call->arena, sweep->count, sizeof *derivations);
    char *parameter =
        describe_parameter(call->arena, &sweep->edits, sweep->is_scale, parent->model);
    for (size_t k = 0; derivations && k < sweep->count; k++) {
        saddle__derivation__init(&derivations[k]);
        derivations[k].edits =
            edits_filled(call->arena, &sweep->edits, sweep->is_scale, sweep->values[k]);
        SET(&derivations[k], parent_value, sweep->parent_value);
        derivations[k].parameter = parameter;
        derivations[k].description = join_phrases(
            call->arena, describe_changes(call->arena, derivations[k].edits, NULL, parent->model),
            parent->changed_options);
    }
    struct new_job jobs = child_of(parent, hash);
    jobs.name = request->name;
    jobs.priority = request->has_priority ? request->priority : jobs.priority;
    jobs.derivations = derivations;
    jobs.sweep_values = sweep->values;
    jobs.sweep_size = (int)sweep->count;
    return create_job(call, &jobs, &request->label, request->label != NULL);
}

static bool sweep_job(struct call *call)
{
    const Saddle__SweepRequest *request = read_request(call);
    struct sweep sweep;
    int64_t hash;
    bool is_repeat;
    if (!request || !read_sweep(&sweep, request, &call->error) ||
        !find_repeat(call, &request->base, &hash, &is_repeat))
        return false;
    struct parent parent = {0};
    bool ok = is_repeat || (parent_read(&parent, call, request->options, NULL) &&
                            check_and_order(&sweep, parent.model, call->permit, &call->error) &&
                            create_sweep(call, request, &sweep, &parent, hash));
    parent_free(&parent);
    return ok && reply_with_sweep(call);
}

const struct route sweep_route = {
    "POST",
    "/v1/jobs/{id}/sweep",
    "sweepJob",
    "Fork a job once for each value of an edit",
    sweep_job,
    (const struct parameter[]){NAME_PARAMETER,
                               PRIORITY_PARAMETER,
                               NEW_LABEL_PARAMETER,
                               WAIT_PARAMETER("none of its jobs is queued or running"),
                               {0}},
    "*",
    &saddle__sweep_request__descriptor,
    &saddle__sweep__descriptor,
    .status = 202,
};
