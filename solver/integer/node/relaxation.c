#include "integer/node/relaxation.h"

#include "integer/node/dual_bound.h"
#include "model/change.h"
#include "model/model.h"
#include "support/error.h"

#include <stdlib.h>

#define USUAL_TOLERANCE 1e-7
#define CAREFUL_TOLERANCE 1e-11
/* A bound is close if it is within this share of the objective's terms. */
#define CLOSE_BOUND 1e-7
enum {

    /* So many for each variable mean that the pivots go round in circles. */
    MOST_ITERATIONS = 100
};

bool relaxation_create(struct relaxation *self, const struct mip *problem, int64_t *work,
                       int64_t *iterations)
{
    struct saddle_error no_memory;
    *self = (struct relaxation){problem, saddle_model_copy(problem->model, &no_memory),
                                .outcome = LP_UNSOLVED, .work = work, .iterations = iterations};
    self->reduced_costs = NEW_ARRAY(&self->pool, double, problem->columns);
    self->changed = NEW_ARRAY(&self->pool, int32_t, problem->columns);
    return self->model && !self->pool.failed;
}

void relaxation_free(struct relaxation *self)
{
    live_basis_free(self->basis);
    saddle_model_free(self->model);
    origins_free(&self->origins);
    free(self->ages);
    free(self->bookmark.block);
    pool_free(&self->pool);
}

/* For a basis that is new, or fits the model anew. */
static bool restart(struct relaxation *self)
{
    if (!self->basis)
        return false;
    struct lp lp = lp_of_model(NULL, self->model);
    live_basis_restart(self->basis, &lp, (struct feasibility){0});
    self->bookmark.returned_at = -1;
    *self->work += 20 * standard_form_size(&self->basis->form);
    return origins_reset(&self->origins, self->model);
}

bool relaxation_start(struct relaxation *self, const uint8_t *column_status,
                      const uint8_t *row_status)
{
    struct pool scratch = {0};
    int32_t n = self->model->columns;
    uint8_t *logicals = NEW_ARRAY(&scratch, uint8_t, (int64_t)n + self->model->rows);
    if (logicals)
        memset(logicals, SADDLE_FREE, (size_t)n);
    live_basis_free(self->basis);
    self->basis = !logicals       ? NULL
                  : column_status ? live_basis_create(self->model, column_status, row_status)
                                  : live_basis_create(self->model, logicals, logicals + n);
    pool_free(&scratch);
    return restart(self);
}

static bool append_cuts(struct relaxation *self, const struct sparse *cuts, const double *upper,
                        struct origins *origins, struct saddle_error *error)
{
    int32_t before = cut_count(self);
    struct saddle_change change = {SADDLE_ADD_ROWS, cuts->lines,  .columns.indices = cuts->indices,
                                   .upper = upper,  cuts->starts, cuts->values};
    if (!RESERVE(self->ages, self->age_capacity, (int64_t)before + cuts->lines + 1))
        return out_of_memory(error);
    memset(self->ages + before, 0, (size_t)cuts->lines * sizeof *self->ages);
    return model_change(self->model, &change, origins, error);
}

static bool follow_model(struct relaxation *self)
{
    self->basis = live_basis_reshape(self->basis, self->model, &self->origins);
    return restart(self);
}

bool relaxation_add_cuts(struct relaxation *self, const struct sparse *cuts, const double *upper)
{
    struct saddle_error no_memory;
    return append_cuts(self, cuts, upper, &self->origins, &no_memory) && follow_model(self);
}

static bool is_slack(const struct relaxation *self, int32_t cut)
{
    const struct mip *problem = self->problem;
    return self->basis->stages.tableau.states[problem->columns + problem->rows + cut] == BASIC;
}

void relaxation_age_cuts(struct relaxation *self)
{
    for (int32_t k = 0; k < cut_count(self); k++)
        self->ages[k] = is_slack(self, k) ? self->ages[k] + (self->ages[k] < INT32_MAX) : 0;
}

bool cut_is_stale(const struct relaxation *self, int32_t cut, int32_t most_age)
{
    return most_age == ALL_CUTS || (is_slack(self, cut) && self->ages[cut] > most_age);
}

bool relaxation_drop_cuts(struct relaxation *self, int32_t most_age)
{
    struct pool scratch = {0};
    bool *dropped = NEW_ARRAY(&scratch, bool, self->model->rows);
    int32_t kept = 0, count = cut_count(self);
    for (int32_t k = 0; dropped && k < count; k++) {
        dropped[self->problem->rows + k] = cut_is_stale(self, k, most_age);
        self->ages[kept] = self->ages[k];
        kept += !dropped[self->problem->rows + k];
    }
    bool ok =
        dropped && (kept == count ||
                    (drop_lines(self->model, true, dropped, &self->origins) && follow_model(self)));
    pool_free(&scratch);
    return ok;
}

static void save_cuts(struct relaxation *self, struct archive *archive)
{
    struct saddle_model *model = self->model;
    int32_t first = self->problem->rows;
    int64_t begin = model->row_starts[first],
            sizes[] = {cut_count(self), model_nonzeros(model) - begin};
    ARCHIVE_VALUE(archive, sizes);
    ARCHIVE_ARRAY(archive, model->row_starts + first, sizes[0] + 1);
    ARCHIVE_ARRAY(archive, model->entry_columns + begin, sizes[1]);
    ARCHIVE_ARRAY(archive, model->entry_values + begin, sizes[1]);
    ARCHIVE_ARRAY(archive, model->row_upper + first, sizes[0]);
}

static void load_cuts(struct relaxation *self, struct archive *archive)
{
    struct pool scratch = {0};
    int64_t sizes[2] = {0}, begin = entries_of(&self->problem->by_rows);
    ARCHIVE_VALUE(archive, sizes);
    if (!archive_require(archive, (uint64_t)sizes[0] < MAX_LINES && (uint64_t)sizes[1] >> 40 == 0,
                         "is inconsistent"))
        return;
    struct sparse cuts = sparse_create(&scratch, (int32_t)sizes[0], self->model->columns, sizes[1]);
    double *upper = NEW_ARRAY(&scratch, double, sizes[0]);
    archive->failed = scratch.failed && !out_of_memory(archive->error);
    ARCHIVE_ARRAY(archive, cuts.starts, sizes[0] + 1);
    ARCHIVE_ARRAY(archive, cuts.indices, sizes[1]);
    ARCHIVE_ARRAY(archive, cuts.values, sizes[1]);
    ARCHIVE_ARRAY(archive, upper, sizes[0]);
    for (int32_t k = 0; !archive->failed && k <= cuts.lines; k++)
        if (archive_require(archive, cuts.starts[k] >= begin && cuts.starts[k] <= begin + sizes[1],
                            "is inconsistent"))
            cuts.starts[k] -= begin;
    self->model->rows = self->problem->rows;
    archive->failed = archive->failed || !append_cuts(self, &cuts, upper, NULL, archive->error);
    pool_free(&scratch);
}

void relaxation_archive(struct relaxation *self, struct archive *archive)
{
    (archive->loading ? load_cuts : save_cuts)(self, archive);
    ARCHIVE_ARRAY(archive, self->ages, cut_count(self));
    if (!archive->loading) {
        live_basis_save(self->basis, archive);
    } else if (!archive->failed) {
        live_basis_free(self->basis);
        self->basis = live_basis_load(self->model, archive);
        archive->failed = archive->failed || (!restart(self) && !out_of_memory(archive->error));
    }
}

void relaxation_begin(struct relaxation *self, const struct domain *domain,
                      struct lp_request request)
{
    struct standard_form *form = &self->basis->form;
    struct stages *stages = &self->basis->stages;
    int64_t work = stages->tableau.numbers.work;
    int32_t count = 0;
    for (int32_t j = 0; j < form->lp.columns; j++) {
        bool follows = self->problem->is_integer[j] || request.accuracy == CAREFUL;
        double lower = (follows ? domain->lower : self->model->column_lower)[j];
        double upper = (follows ? domain->upper : self->model->column_upper)[j];
        if (lower == form->lower[j] * form->units[j] && upper == form->upper[j] * form->units[j])
            continue;
        form->lower[j] = lower / form->units[j];
        form->upper[j] = upper / form->units[j];
        self->changed[count++] = j;
    }
    stages_follow_bounds(stages, self->changed, count,
                         request.accuracy == CAREFUL ? CAREFUL_TOLERANCE : USUAL_TOLERANCE);
    *self->work += 2 * (int64_t)form->lp.columns + stages->tableau.numbers.work - work;
    self->request = request;
    self->outcome = LP_RUNNING;
    self->solve_iterations = self->next_look = 0;
    self->bound = -INFINITY;
}

static double unscaled(const struct relaxation *self, double objective)
{
    return objective * self->basis->form.objective_unit + self->model->offset;
}

/* With the shifted costs. While the dual method runs, it rises. */
static double estimate_objective(struct relaxation *self)
{
    struct tableau *t = &self->basis->stages.tableau;
    double sum = 0;
    for (int32_t j = 0; j < t->variables; j++)
        sum += t->cost[j] * t->x[j];
    count_work(t, t->variables);
    return self->objective = unscaled(self, sum);
}

/* Returns whether it is close. */
static bool prove_bound(struct relaxation *self)
{
    struct dual_bound proof =
        bound_of_multipliers(&self->basis->stages.tableau, self->reduced_costs);
    self->objective = unscaled(self, proof.objective);
    self->bound = unscaled(self, proof.bound);
    return proof.objective - proof.bound <= CLOSE_BOUND * proof.terms;
}

/* Looks take a small share of the work. */
static bool has_reached_cutoff(struct relaxation *self)
{
    struct tableau *t = &self->basis->stages.tableau;
    int64_t before = t->numbers.work;
    if (self->request.cutoff == INFINITY || before < self->next_look)
        return false;
    if (estimate_objective(self) >= self->request.cutoff)
        prove_bound(self);
    self->next_look = t->numbers.work + 5 * (t->numbers.work - before);
    return self->bound >= self->request.cutoff;
}

static enum lp_outcome optimum(const struct relaxation *self)
{
    return self->bound >= self->request.cutoff ? LP_CUT_OFF : LP_OPTIMAL;
}

/* The stages would compute x and d anew and remove the shifts, which is seldom needed here. */
static bool is_solved_well_enough(struct relaxation *self)
{
    const struct stages *stages = &self->basis->stages;
    if (self->request.accuracy == CAREFUL || stages->numbers.stage != STAGE_DUAL ||
        stages->pricing.infeasibilities > 0)
        return false;
    return (self->request.accuracy == ROUGH && estimate_objective(self) < self->request.cutoff) ||
           prove_bound(self) || self->request.accuracy == ROUGH;
}

/* LP_RUNNING, unless the solve can end as it stands. */
static enum lp_outcome early_outcome(struct relaxation *self)
{
    const struct stages *stages = &self->basis->stages;
    if (stages->factor != FACTOR_IS_READY)
        return LP_RUNNING;
    if (is_solved_well_enough(self))
        return optimum(self);
    if (stages->numbers.stage == STAGE_DUAL && has_reached_cutoff(self))
        return LP_CUT_OFF;
    if (self->request.most_iterations > 0 &&
        self->solve_iterations >= self->request.most_iterations) {
        estimate_objective(self);
        return LP_AT_LIMIT;
    }
    return self->solve_iterations / MOST_ITERATIONS > stages->tableau.variables ? LP_UNSOLVED
                                                                                : LP_RUNNING;
}

static enum lp_outcome pivot(struct relaxation *self)
{
    struct stages *stages = &self->basis->stages;
    int64_t before = stages->numbers.iterations;
    bool was_ready = stages->factor == FACTOR_IS_READY;
    enum stages_report report = stages_advance(stages);
    bookmark_watch_factors(&self->bookmark, self->basis);
    self->solve_iterations += stages->numbers.iterations - before;
    *self->iterations += stages->numbers.iterations - before;
    /* A row that nothing can enter calls for new factors, unless it is a proof as it is. */
    bool is_blocked = was_ready && stages->factor == FACTOR_IS_DUE &&
                      stages->numbers.iterations == before && stages->numbers.stage == STAGE_DUAL;
    if ((is_blocked || report == STAGES_ROW_RAY) &&
        (self->surplus = surplus_of_row(&stages->tableau, stages->candidate, self->reduced_costs)) >
            0) {
        stages->factor = FACTOR_IS_READY;
        return LP_INFEASIBLE;
    }
    switch (report) {
    case STAGES_ROW_RAY:
    case STAGES_COLUMN_RAY:
        stages_pass_over_candidate(stages);
        return stages->numbers.setbacks < MOST_SETBACKS ? LP_RUNNING : LP_UNSOLVED;
    case STAGES_WORKING:
        return LP_RUNNING;
    case STAGES_OPTIMAL:
        prove_bound(self);
        return optimum(self);
    case STAGES_STUCK:
        return LP_UNSOLVED;
    default:
        return LP_NO_MEMORY;
    }
}

void relaxation_advance(struct relaxation *self, int64_t work, int64_t iterations)
{
    const int64_t *done = &self->basis->stages.tableau.numbers.work, began = *done;
    int64_t first = *self->iterations;
    do {
        self->outcome = early_outcome(self);
        self->outcome = self->outcome == LP_RUNNING ? pivot(self) : self->outcome;
    } while (self->outcome == LP_RUNNING && *done - began < work &&
             *self->iterations - first < iterations);
    *self->work += *done - began;
}

struct refutation relaxation_refutation(const struct relaxation *self, double *r)
{
    const struct standard_form *form = &self->basis->form;
    for (int32_t k = 0; k < self->problem->integer_count; k++) {
        int32_t j = self->problem->integers[k];
        r[j] = self->reduced_costs[j] / form->units[j];
    }
    *self->work += 2 * (int64_t)self->problem->integer_count;
    return (struct refutation){r,
                               self->outcome == LP_INFEASIBLE
                                   ? self->surplus
                                   : (self->bound - self->request.cutoff) / form->objective_unit};
}

double relaxation_reduced_cost(const struct relaxation *self, int32_t column, double *at)
{
    const struct standard_form *form = &self->basis->form;
    double r = self->reduced_costs[column];
    *at = (r > 0 ? form->lower : form->upper)[column] * form->units[column];
    return r * form->objective_unit / form->units[column];
}
