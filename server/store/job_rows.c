#include "server/store/job_rows.h"

#include "proto/submission.h"
#include "server/store/database.h"
#include "server/support/clock.h"

#include <math.h>
#include <stdio.h>

/* `saddled check` reads databases of earlier versions too, whose rows end sooner. */
#define SELECT_JOBS "SELECT jobs.* FROM jobs "

const char *job_state_name(enum job_state state)
{
    static const char *const names[] = {"queued",   "running",   "paused",
                                        "finished", "cancelled", "failed"};
    return names[state];
}

static enum job_state column_state(sqlite3_stmt *row, int column)
{
    const char *name = column_text(row, column);
    int state = name ? choice_index(JOB_STATES, name) : -1;
    return state < 0 ? FAILED : state;
}

/* Reads a row from left to right. Past its end, every column is NULL. */
struct cursor {
    sqlite3_stmt *row;
    struct arena *arena;
    int column;
};

static bool has_next(struct cursor *at)
{
    return ++at->column < sqlite3_column_count(at->row);
}

static const char *next_text(struct cursor *at)
{
    return has_next(at) ? arena_text(at->arena, column_text(at->row, at->column)) : NULL;
}

static int64_t next_integer(struct cursor *at)
{
    return has_next(at) ? sqlite3_column_int64(at->row, at->column) : 0;
}

static double next_number(struct cursor *at)
{
    return has_next(at) ? column_number(at->row, at->column) : NAN;
}

static bool read_job(struct database *db, sqlite3_stmt *row, struct job *job, struct arena *arena)
{
    if (!next_row(db, row))
        return false;
    *job = (struct job){.number = sqlite3_column_int64(row, 0)};
    snprintf(job->id, sizeof job->id, "%s", column_text(row, 1));
    struct cursor at = {row, arena, 1};
    job->name = next_text(&at);
    job->state = column_state(row, ++at.column);
    job->status = next_text(&at);
    job->message = next_text(&at);
    job->options = next_text(&at);
    job->warnings = next_text(&at);
    job->priority = next_integer(&at);
    job->parent = next_text(&at);
    job->rows = next_integer(&at);
    job->columns = next_integer(&at);
    job->nonzeros = next_integer(&at);
    job->model = next_integer(&at);
    job->start = next_integer(&at);
    job->created_at = next_integer(&at);
    job->started_at = next_integer(&at);
    job->finished_at = next_integer(&at);
    job->runs = next_integer(&at);
    job->starts_without_progress = next_integer(&at);
    job->seconds_left = next_number(&at);
    job->stalled = next_text(&at);
    job->idempotency_key = next_text(&at);
    job->request_hash = next_integer(&at);
    job->derivation = next_integer(&at);
    job->repair_stage = next_integer(&at);
    job->labels = next_text(&at);
    job->sweep = next_text(&at);
    job->sweep_value = next_number(&at);
    job->owner = next_text(&at);
    job->by_member = next_integer(&at);
    job->shared_with = next_text(&at);
    at.column += 3; /* what lists are sorted and searched by */
    job->integers = next_integer(&at);
    bool is_whole = job->name && job->options && job->warnings;
    db->failed = arena->failed
                     ? !no_memory(db->error)
                     : !is_whole && !FAIL(db->error, SADDLE_CORRUPT, "a job's record is damaged");
    return !db->failed;
}

bool job_find(struct database *db, const char *id, struct job *job, struct arena *arena)
{
    sqlite3_stmt *row =
        db->member
            ? query(db,
                    SELECT_JOBS "WHERE id = ?1 AND (+owner = ?2 OR EXISTS (SELECT 1 FROM shares "
                                "WHERE member IN (?2, '*') AND job = number))",
                    "tt", id, db->member)
            : query(db, SELECT_JOBS "WHERE id = ?", "t", id);
    return read_job(db, row, job, arena) ||
           (!db->failed && FAIL(db->error, NOT_FOUND, "there is no job '%.40s'", id));
}

bool job_nearest_in_sweep(struct database *db, const struct job *job, struct job *nearest,
                          struct arena *arena)
{
    return read_job(
        db,
        query(db,
              SELECT_JOBS
              "WHERE sweep = ? AND status = 'optimal' ORDER BY abs(sweep_value - ?) LIMIT 1",
              "td", job->sweep, job->sweep_value),
        nearest, arena);
}

bool job_at(struct database *db, int64_t number, struct job *job, struct arena *arena)
{
    return read_job(db, query(db, SELECT_JOBS "WHERE number = ?", "i", number), job, arena);
}

void jobs_count(struct database *db, int64_t counts[JOB_STATE_COUNT])
{
    memset(counts, 0, JOB_STATE_COUNT * sizeof *counts);
    sqlite3_stmt *row =
        db->member ? query(db, "SELECT state, count(*) FROM jobs WHERE owner = ? GROUP BY state",
                           "t", db->member)
                   : query(db, "SELECT state, count(*) FROM jobs GROUP BY state", "");
    while (next_row(db, row))
        counts[column_state(row, 0)] += sqlite3_column_int64(row, 1);
}

bool job_ended_before(struct database *db, int64_t time, char id[JOB_ID_SIZE])
{
    sqlite3_stmt *row = query(
        db, "SELECT id FROM jobs WHERE finished_at < ? ORDER BY finished_at LIMIT 1", "i", time);
    return next_row(db, row) && snprintf(id, JOB_ID_SIZE, "%s", column_text(row, 0)) > 0;
}

bool job_insert(struct database *db, struct job *job)
{
    if (!QUERY_INTEGER(db, "SELECT state = 'live' FROM blobs WHERE id = ?", "i", job->model))
        return !db->failed && FAIL(db->error, NOT_FOUND, "the job was deleted meanwhile");
    job->number = QUERY_INTEGER(
        db,
        "INSERT INTO jobs (id, state, name, options, warnings, parent, idempotency_key, labels, "
        "sweep, owner, priority, row_count, column_count, nonzeros, model, created_at, "
        "repair_stage, by_member, start, request_hash, derivation, sweep_value, integers, "
        "folded_name) "
        "VALUES (?, 'queued', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, "
        "?, casefold(?2)) RETURNING number",
        "tttttttttiiiiiiiizzzdi", job->id, job->name, job->options, job->warnings, job->parent,
        job->idempotency_key, job->labels, job->sweep, job->owner, job->priority, job->rows,
        job->columns, job->nonzeros, job->model, job->created_at, job->repair_stage, job->by_member,
        job->start, job->request_hash, job->derivation, job->sweep ? job->sweep_value : NAN,
        job->integers);
    return job_index(db, job);
}

/* Runs `sql` for each line, with that line and the job's number. */
static void index_lines(struct database *db, const char *sql, const char *lines, int64_t number)
{
    for (size_t length; lines && *lines; lines += length + (lines[length] == '\n')) {
        length = strcspn(lines, "\n");
        EXECUTE(db, sql, "bi", lines, length, number);
    }
}

bool job_index(struct database *db, const struct job *job)
{
    index_lines(db, "INSERT OR IGNORE INTO labels VALUES (CAST(? AS TEXT), ?)", job->labels,
                job->number);
    index_lines(db, "INSERT OR IGNORE INTO shares VALUES (CAST(? AS TEXT), ?)", job->shared_with,
                job->number);
    return !db->failed;
}

bool job_share(struct database *db, const struct job *job)
{
    return EXECUTE(db, "UPDATE jobs SET shared_with = ? WHERE number = ?", "ti", job->shared_with,
                   job->number) &&
           EXECUTE(db, "DELETE FROM shares WHERE job = ?", "i", job->number) && job_index(db, job);
}

bool job_advance_repair(struct database *db, const struct job *job)
{
    return EXECUTE(db,
                   "UPDATE jobs SET repair_stage = ?, model = ?, start = ?, derivation = ?, runs = "
                   "runs - 1 WHERE number = ?",
                   "iizii", job->repair_stage, job->model, job->start, job->derivation,
                   job->number);
}

bool job_set_state(struct database *db, int64_t number, enum job_state state, const char *status,
                   const char *message)
{
    return EXECUTE(
        db,
        "UPDATE jobs SET state = ?, status = ?, message = ?, finished_at = ?, seconds_left = NULL, "
        "stalled = NULL, starts_without_progress = 0 WHERE number = ?",
        "tttzi", job_state_name(state), status, message,
        state >= FINISHED ? wall_milliseconds() : 0, number);
}

bool job_set_options(struct database *db, int64_t number, const char *options)
{
    return EXECUTE(db, "UPDATE jobs SET options = ? WHERE number = ?", "ti", options, number);
}

bool job_add_warning(struct database *db, int64_t number, const char *warning)
{
    return EXECUTE(db,
                   "UPDATE jobs SET warnings = warnings || ?1 || char(10) WHERE number = ?2 AND "
                   "NOT instr(warnings, ?1)",
                   "ti", warning, number);
}

bool job_note_start(struct database *db, int64_t number)
{
    return EXECUTE(
        db,
        "UPDATE jobs SET state = 'running', started_at = coalesce(started_at, ?), runs = runs + 1, "
        "starts_without_progress = starts_without_progress + 1 WHERE number = ?",
        "ii", wall_milliseconds(), number);
}

bool job_note_progress(struct database *db, int64_t number)
{
    return EXECUTE(db,
                   "UPDATE jobs SET starts_without_progress = 0 WHERE number = ? AND "
                   "starts_without_progress > 0",
                   "i", number);
}

bool job_note_point(struct database *db, int64_t number, const struct saddle_progress *point)
{
    return EXECUTE(db, "UPDATE jobs SET objective = ?, seconds = ? WHERE number = ?", "ddi",
                   isfinite(point->primal_objective) ? point->primal_objective : NAN,
                   point->seconds, number);
}

bool jobs_fold_names(struct database *db)
{
    return run_script(db, "UPDATE jobs SET folded_name = casefold(name) WHERE folded_name IS NULL");
}

int64_t job_without_point_after(struct database *db, int64_t number)
{
    return QUERY_INTEGER(db,
                         "SELECT number FROM jobs WHERE number > ? AND seconds IS NULL AND runs > "
                         "0 ORDER BY number LIMIT 1",
                         "i", number);
}

bool job_set_forecast(struct database *db, int64_t number, double seconds_left, const char *stalled)
{
    return EXECUTE(db, "UPDATE jobs SET seconds_left = ?, stalled = ? WHERE number = ?", "dti",
                   seconds_left, stalled, number);
}

bool job_delete(struct database *db, int64_t number)
{
    return EXECUTE(db, "DELETE FROM jobs WHERE number = ?", "i", number);
}

bool job_abandon(struct database *db, int64_t number)
{
    EXECUTE(
        db,
        "UPDATE blobs SET state = 'garbage' WHERE id IN (SELECT start FROM jobs WHERE number = ?1 "
        "UNION SELECT derivation FROM jobs WHERE number = ?1 "
        "UNION SELECT model FROM jobs AS own WHERE number = ?1 AND NOT EXISTS (SELECT 1 "
        "FROM jobs WHERE model = own.model AND number != ?1))",
        "i", number);
    EXECUTE(db, "DELETE FROM labels WHERE job = ?", "i", number);
    EXECUTE(db, "DELETE FROM shares WHERE job = ?", "i", number);
    int64_t model = QUERY_INTEGER(db, "SELECT model FROM jobs WHERE number = ?", "i", number);
    sqlite3_db_config(db->handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    job_delete(db, number);
    sqlite3_db_config(db->handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, NULL);
    return EXECUTE(db, "UPDATE blobs SET owner = heir FROM bequests WHERE id = ?1 AND model = ?1",
                   "i", model);
}

bool jobs_recover(struct database *db, int64_t most_starts, const char *message)
{
    return EXECUTE(db,
                   "UPDATE jobs SET state = 'failed', message = ?, finished_at = ? "
                   "WHERE state = 'running' AND starts_without_progress >= ?",
                   "tii", message, wall_milliseconds(), most_starts) &&
           EXECUTE(db,
                   "UPDATE jobs SET state = 'queued', seconds_left = NULL, stalled = NULL WHERE "
                   "state = 'running'",
                   "");
}
