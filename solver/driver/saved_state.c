/* A checkpoint's private part: the solver's state, for the release that wrote it and the same
 * problem. Vectors are stored by the user's row and column numbers, so nothing in it depends on the
 * layout or on the number of ranks. */
#include "driver/solver.h"

#include "adaptation.h"
#include "model/model.h"
#include "support/numeric.h"

#include <stdlib.h>

/* Raise it with every change to what is stored here. */
enum {
    PRIVATE_FORMAT = 2
};
enum {
    CODES_AT_ONCE = 4096
};

static void archive_codes(struct archive *archive, double *values, int count)
{
    uint16_t codes[CODES_AT_ONCE] = {0};
    for (int k = 0; !archive->loading && k < count; k++)
        codes[k] = (uint16_t)values[k];
    ARCHIVE_ARRAY(archive, codes, count);
    for (int k = 0; archive->loading && k < count; k++)
        values[k] = codes[k];
}

/* Saves or loads one vector of the whole problem: that of `vector` which is not NULL. Codes are
 * whole numbers of 16 bits. */
static void archive_vector(struct archive *archive, struct saddle_solver *solver,
                           struct point vector, bool as_codes)
{
    const struct lp *user = &solver->answer.lp;
    double *staging = solver->staging;
    struct point staged = {vector.x ? staging : NULL, vector.x ? NULL : staging};
    int32_t count = vector.x ? user->columns : user->rows;
    if (!archive->loading)
        problem_collect(&solver->problem, user, staged, vector, threads_of(solver));
    if (as_codes) {
        for (int32_t first = 0; first < count; first += CODES_AT_ONCE)
            archive_codes(archive, staging + first, (int)fewer(CODES_AT_ONCE, count - first));
    } else {
        archive_sparse(archive, staging, count);
    }
    if (archive->loading)
        problem_gather(&solver->problem, vector, staged, threads_of(solver));
}

static void archive_point(struct archive *archive, struct saddle_solver *solver, struct point point)
{
    if (point.x)
        archive_vector(archive, solver, (struct point){point.x, NULL}, false);
    if (point.y)
        archive_vector(archive, solver, (struct point){NULL, point.y}, false);
}

/* A hash of everything that the state is only valid for. The prepared problem is in it, so a change
 * to presolve or scaling shows even without a new version. */
static uint64_t fingerprint(struct saddle_solver *solver)
{
    if (solver->fingerprint != 0)
        return solver->fingerprint;
    if (solver->model_hash == 0)
        solver->model_hash = model_fingerprint(solver->answer.model);
    struct archive archive;
    archive_for_saving(&archive, discarding_sink(), NULL);
    archive_header(&archive, "SADDLEST", PRIVATE_FORMAT);
    ARCHIVE_VALUE(&archive, (char[]){SADDLE_VERSION});
    ARCHIVE_VALUE(&archive, solver->model_hash);
    ARCHIVE_VALUE(&archive, solver->options.algorithm);
    archive_point(&archive, solver, solver->magnitudes);
    return solver->fingerprint = XXH3_64bits_digest(&archive.checksum);
}

/* A code holds a line's emphasis and its marks. Padding is not stored: it is always in the working
 * set, with an emphasis that does not matter. */
static void archive_marks(struct archive *archive, struct saddle_solver *solver, bool rows)
{
    const struct problem *problem = &solver->problem;
    struct working_set *set = &solver->working_set;
    uint8_t *members = rows ? set->members.rows : set->members.columns;
    uint8_t *wanted = rows ? set->wanted.rows : set->wanted.columns;
    const int32_t *origins = rows ? problem->row_origins : problem->column_origins;
    double *emphasis = rows ? solver->emphasis.y : solver->emphasis.x;
    double *codes = rows ? solver->spare.point.y : solver->spare.point.x;
    int32_t count = rows ? problem->lp.rows : problem->lp.columns;
    for (int32_t k = 0; !archive->loading && k < count; k++)
        codes[k] = level_of_emphasis(emphasis[k]) << 4 | wanted[k] << 1 | members[k];
    archive_vector(archive, solver, (struct point){rows ? NULL : codes, rows ? codes : NULL}, true);
    for (int32_t k = 0; archive->loading && k < count; k++) {
        unsigned code = origins[k] < 0 ? level_of_emphasis(1) << 4 | 1 : (unsigned)codes[k];
        emphasis[k] = emphasis_at_level(code >> 4);
        wanted[k] = code >> 1 & 7;
        members[k] = code & 1;
    }
}

static bool same_point(const struct lp *lp, struct point a, struct point b)
{
    bool differs = memcmp(a.x, b.x, (size_t)lp->columns * sizeof *a.x) != 0 ||
                   memcmp(a.y, b.y, (size_t)lp->rows * sizeof *a.y) != 0;
    return ranks_max(lp->ranks, differs) == 0;
}

enum {
    BEST_IS_STORED,
    BEST_IS_ANCHOR,
    BEST_IS_ANSWER
};

/* All that an epoch starts from. The scales, the compact problem and any factor follow from it. */
static void archive_epoch(struct archive *archive, struct saddle_solver *solver)
{
    const struct lp *lp = &solver->problem.lp;
    /* An optimal point is the public part's, where the loading solver's anchor begins. */
    uint8_t best = same_point(lp, solver->best, solver->anchor.point) ? BEST_IS_ANCHOR
                   : solver->answer.status == SADDLE_OPTIMAL          ? BEST_IS_ANSWER
                                                                      : BEST_IS_STORED;
    uint8_t in_use = solver->working_set.in_use;
    ARCHIVE_VALUE(archive, solver->progress);
    ARCHIVE_VALUE(archive, best);
    ARCHIVE_VALUE(archive, in_use);
    solver->working_set.in_use = in_use != 0 && solver->options.algorithm.working_set;
    if (best == BEST_IS_STORED)
        archive_point(archive, solver, solver->best);
    if (best == BEST_IS_ANSWER && archive->loading)
        point_copy(lp, solver->best, solver->anchor.point, threads_of(solver));
    archive_point(archive, solver, solver->anchor.point);
    if (best == BEST_IS_ANCHOR && archive->loading)
        point_copy(lp, solver->best, solver->anchor.point, threads_of(solver));
    if (has_own_landmark(solver))
        archive_point(archive, solver, solver->landmark.point);
    archive_marks(archive, solver, false);
    archive_marks(archive, solver, true);
    if (solver->course.feasibility_deadline > 0)
        archive_sparse(archive, solver->answer.rays.x, solver->answer.lp.columns);
}

/* A point of the working set, by way of one of the whole problem. */
static void archive_partial_point(struct archive *archive, struct saddle_solver *solver,
                                  struct point point)
{
    const struct problem *part = solver->run.epoch.problem;
    struct point whole = solver->spare.point;
    if (!archive->loading) {
        point_fill(&solver->problem.lp, whole, 0, threads_of(solver));
        problem_scatter(part, whole, point, threads_of(solver));
    }
    archive_point(archive, solver, whole);
    if (archive->loading)
        problem_gather(part, point, whole, threads_of(solver));
}

static void archive_run(struct archive *archive, struct saddle_solver *solver)
{
    struct run *run = &solver->run;
    struct state_points points = run->method->points(run->state);
    ARCHIVE_VALUE(archive, run->epoch.steps);
    for (int k = 0; run->epoch.steps > 0 && k < COUNT_OF(points.at); k++)
        (run->partial && points.at[k].x ? archive_partial_point : archive_point)(archive, solver,
                                                                                 points.at[k]);
}

void save_state(struct saddle_solver *solver, struct archive *archive)
{
    uint64_t identity = fingerprint(solver);
    ARCHIVE_VALUE(archive, identity);
    ARCHIVE_VALUE(archive, solver->course);
    archive_epoch(archive, solver);
    archive_run(archive, solver);
}

static bool load_state(struct saddle_solver *solver, struct archive *archive)
{
    struct lp *lp = &solver->problem.lp;
    archive_epoch(archive, solver);
    if (solver->course.feasibility_deadline > 0) {
        fill_vector(lp->cost, 0, lp->columns);
        lp->offset = 0;
    }
    problem_products(&solver->problem, &solver->anchor, threads_of(solver));
    if (has_own_landmark(solver))
        problem_products(&solver->problem, &solver->landmark, threads_of(solver));
    point_copy(lp, solver->current.point, solver->anchor.point, threads_of(solver));
    evaluate_current(solver);
    if (!begin_epoch(solver))
        return false;
    archive_run(archive, solver);
    return true;
}

bool resume_saved_state(struct saddle_solver *solver, bool *resumed)
{
    struct saddle_span span = {solver->saved_state, solver->saved_size};
    struct saddle_error ignored;
    struct archive archive;
    struct course course = {0};
    uint64_t identity = 0;
    archive_for_loading(&archive, saddle_span_source(&span), &ignored);
    ARCHIVE_VALUE(&archive, identity);
    ARCHIVE_VALUE(&archive, course);
    *resumed = !archive.failed && identity == fingerprint(solver);
    if (*resumed)
        solver->course = course;
    bool ok = !*resumed || load_state(solver, &archive);
    free(solver->saved_state);
    solver->saved_state = NULL;
    return ok;
}
