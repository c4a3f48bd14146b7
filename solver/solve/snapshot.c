#include "solve/snapshot.h"

#include "solve/checkpoint.h"
#include "support/error.h"
#include "support/numeric.h"
#include "support/tape.h"

#include <stdlib.h>

/* Memory that lasts from one snapshot to the next, since fresh pages cost more than the copy. */
struct buffer {
    char *bytes;
    int64_t size, capacity;
};

enum {
    X,
    Y,
    RAY,
    STATUSES,
    REDUCED_COSTS,
    COLUMN_ORIGINS,
    ROW_ORIGINS,
    BUFFERS
};

struct saddle_snapshot {
    struct saddle_solver *solver;
    struct heading heading;
    /* If set, the point is a phase's, of this size, and still has to be mapped to the user's model.
     */
    bool is_reduced;
    struct lp reduced;
    const struct presolve *presolve;
    struct buffer buffers[BUFFERS];
    struct tape private_part;
};

static bool copy_into(struct buffer *buffer, const void *elements, int64_t count, size_t size)
{
    buffer->size = count * (int64_t)size;
    if (!RESERVE(buffer->bytes, buffer->capacity, buffer->size + 1) || !buffer->bytes)
        return false;
    memcpy(buffer->bytes, elements, (size_t)buffer->size);
    return true;
}

#define COPY(which, array, count)                                                                  \
    copy_into(&snapshot->buffers[which], array, count, sizeof *(array))
#define ELEMENTS(type, which) ((type *)snapshot->buffers[which].bytes)

static bool copy_reduced_point(struct saddle_snapshot *snapshot, struct reduced_point from)
{
    const struct lp *lp = from.embedding.lp;
    snapshot->presolve = from.is_of_model ? NULL : snapshot->solver->context.answer.presolve;
    snapshot->reduced = (struct lp){.rows = lp->rows, .columns = lp->columns};
    return COPY(X, from.iterate->point.x, lp->columns) &&
           COPY(Y, from.iterate->point.y, lp->rows) &&
           COPY(REDUCED_COSTS, from.iterate->reduced_costs, lp->columns) &&
           COPY(COLUMN_ORIGINS, from.embedding.column_origins, lp->columns) &&
           COPY(ROW_ORIGINS, from.embedding.row_origins, lp->rows);
}

static bool copy_point(struct saddle_snapshot *snapshot, struct saddle_solver *solver)
{
    struct answer *answer = &solver->context.answer;
    bool is_in_phase = answer->status == SADDLE_IN_PROGRESS && phase_has_point(solver);
    /* A point that is spread over several processes is collected now, while they are listening. */
    snapshot->is_reduced = is_in_phase && !solver->team.has_joined;
    snapshot->heading.outcome.has_basis &= !is_in_phase;
    if (snapshot->is_reduced)
        return copy_reduced_point(snapshot, solver->phase->latest_point(solver->phase_state));
    if (is_in_phase)
        answer_take(answer, solver->phase->latest_point(solver->phase_state), false,
                    solver->context.threads);
    return COPY(X, answer->iterate.point.x, answer->lp.columns) &&
           COPY(Y, answer->iterate.point.y, answer->lp.rows) &&
           COPY(RAY, ray_of(answer, answer->status), snapshot->heading.ray_length) &&
           COPY(STATUSES, answer->basis.columns,
                answer->has_basis ? (int64_t)answer->lp.columns + answer->lp.rows : 0);
}

static bool record_private_part(struct saddle_snapshot *snapshot, struct saddle_solver *solver,
                                struct saddle_error *error)
{
    struct archive archive;
    tape_record(&snapshot->private_part, &archive, error);
    struct saved_bytes saved = saved_for_turn(solver);
    save_solve_state(&archive, solver);
    /* With neither, the phase will start from the public point, as it is about to now. */
    if (saved.bytes)
        archive_bytes(&archive, saved.bytes, (size_t)saved.size);
    else if (phase_is_ready(solver) && !solver->context.answer.is_exact)
        solver->phase->save(solver->phase_state, &archive);
    return !archive.failed;
}

static struct saddle_snapshot *exchange_spare(struct saddle_solver *solver,
                                              struct saddle_snapshot *snapshot)
{
    pthread_mutex_lock(&solver->spare_lock);
    struct saddle_snapshot *spare = solver->spare_snapshot;
    solver->spare_snapshot = snapshot;
    pthread_mutex_unlock(&solver->spare_lock);
    return spare;
}

struct saddle_snapshot *saddle_solver_snapshot(struct saddle_solver *solver,
                                               struct saddle_error *error)
{
    if (!can_save(solver)) {
        saddle_fail(error, SADDLE_INVALID_OPTION,
                    "there is nothing to save before the iterations begin");
        return NULL;
    }
    struct saddle_snapshot *snapshot = exchange_spare(solver, NULL);
    snapshot = snapshot ? snapshot : calloc(1, sizeof *snapshot);
    if (!snapshot) {
        out_of_memory(error);
        return NULL;
    }
    announce(solver, CALL_SNAPSHOT);
    snapshot->solver = solver;
    snapshot->heading = heading_of(solver);
    /* Both are done whatever fails, since other processes may take part. */
    bool ok = copy_point(snapshot, solver) || out_of_memory(error);
    if (record_private_part(snapshot, solver, error) && ok)
        return snapshot;
    snapshot_destroy(snapshot);
    return NULL;
}

static bool postsolve_and_save(const struct saddle_snapshot *snapshot, struct saddle_sink sink,
                               struct saddle_error *error)
{
    struct pool pool = {0};
    struct lp user = {.rows = snapshot->heading.rows, .columns = snapshot->heading.columns};
    struct embedding embedding = {&snapshot->reduced, ELEMENTS(int32_t, COLUMN_ORIGINS),
                                  ELEMENTS(int32_t, ROW_ORIGINS)};
    struct point point = point_create(&pool, &user);
    struct point reduced_costs = {NEW_ARRAY(&pool, double, snapshot->presolve ? user.columns : 0),
                                  NULL};
    bool ok = !pool.failed || out_of_memory(error);
    if (ok)
        embedding_scatter(embedding, point,
                          (struct point){ELEMENTS(double, X), ELEMENTS(double, Y)}, 1);
    if (ok && snapshot->presolve) {
        embedding_scatter(embedding, reduced_costs,
                          (struct point){ELEMENTS(double, REDUCED_COSTS), NULL}, 1);
        postsolve(snapshot->presolve, point, reduced_costs.x, false);
    }
    ok = ok &&
         save_public_part(sink, snapshot->heading, (struct public_point){.point = point}, error);
    pool_free(&pool);
    return ok;
}

bool saddle_snapshot_save(const struct saddle_snapshot *snapshot, struct saddle_sink sink,
                          struct saddle_error *error)
{
    struct public_point point = {{ELEMENTS(double, X), ELEMENTS(double, Y)},
                                 ELEMENTS(double, RAY),
                                 ELEMENTS(uint8_t, STATUSES)};
    if (!(snapshot->is_reduced ? postsolve_and_save(snapshot, sink, error)
                               : save_public_part(sink, snapshot->heading, point, error)))
        return false;
    struct archive archive;
    archive_for_saving(&archive, sink, error);
    tape_play(&snapshot->private_part, &archive);
    return archive_seal(&archive);
}

int64_t saddle_snapshot_size(const struct saddle_snapshot *snapshot)
{
    int64_t size = snapshot->private_part.size;
    for (int k = 0; k < BUFFERS; k++)
        size += snapshot->buffers[k].size;
    return size;
}

void snapshot_destroy(struct saddle_snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (int k = 0; k < BUFFERS; k++)
        free(snapshot->buffers[k].bytes);
    free(snapshot->private_part.bytes);
    free(snapshot);
}

void saddle_snapshot_free(struct saddle_snapshot *snapshot)
{
    if (snapshot)
        snapshot_destroy(exchange_spare(snapshot->solver, snapshot));
}

bool saddle_solver_save(struct saddle_solver *solver, struct saddle_sink sink,
                        struct saddle_error *error)
{
    struct saddle_snapshot *snapshot = saddle_solver_snapshot(solver, error);
    bool ok = snapshot && saddle_snapshot_save(snapshot, sink, error);
    snapshot_destroy(snapshot);
    return ok;
}
