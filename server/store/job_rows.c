#include "server/store/job_rows.h"

#include "proto/submission.h"
#include "server/store/database.h"
#include "server/support/clock.h"

#include <stdio.h>

#define SELECT_JOBS                                                                                \
    "SELECT number, id, state, name, status, message, options, warnings, parent, stalled, "        \
    "priority, row_count, "                                                                        \
    "column_count, nonzeros, model, start, created_at, started_at, finished_at, runs, "            \
    "starts_without_progress, "                                                                    \
    "request_hash, seconds_left FROM jobs "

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

static bool read_job(struct database *db, sqlite3_stmt *row, struct job *job, struct arena *arena)
{
    if (!next_row(db, row))
        return false;
    *job = (struct job){.number = sqlite3_column_int64(row, 0), .state = column_state(row, 2)};
    snprintf(job->id, sizeof job->id, "%s", column_text(row, 1));
    const char **texts[] = {&job->name,     &job->status, &job->message, &job->options,
                            &job->warnings, &job->parent, &job->stalled};
    int64_t *integers[] = {&job->priority,
                           &job->rows,
                           &job->columns,
                           &job->nonzeros,
                           &job->model,
                           &job->start,
                           &job->created_at,
                           &job->started_at,
                           &job->finished_at,
                           &job->runs,
                           &job->starts_without_progress,
                           &job->request_hash};
    int column = 3;
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        *texts[k] = arena_text(arena, column_text(row, column++));
    for (size_t k = 0; k < sizeof integers / sizeof *integers; k++)
        *integers[k] = sqlite3_column_int64(row, column++);
    job->seconds_left = column_number(row, column);
    bool is_whole = job->name && job->options && job->warnings;
    db->failed = arena->failed
                     ? !no_memory(db->error)
                     : !is_whole && !FAIL(db->error, SADDLE_CORRUPT, "a job's record is damaged");
    return !db->failed;
}

int jobs_select(struct database *db, const struct job_filter *filter, struct job *jobs, int limit,
                struct arena *arena)
{
    /* Conditions that do not apply are left out, so that SQLite can pick an index for the others.
     */
    char sql[1024];
    snprintf(sql, sizeof sql,
             SELECT_JOBS "WHERE %snumber < ?1 %s %s %s %s %s ORDER BY %snumber DESC LIMIT ?7",
             filter->id_prefix ? "+" : "", filter->state ? "AND state = ?2" : "",
             filter->name ? "AND name = ?3" : "",
             filter->search ? "AND (contains_in_any_case(name, ?4) OR instr(id, ?4) = 1)" : "",
             filter->id_prefix ? "AND id >= ?5 AND id < ?5 || 'g' AND instr(id, ?5) = 1" : "",
             filter->idempotency_key ? "AND idempotency_key = ?6" : "",
             filter->id_prefix ? "+" : "");
    sqlite3_stmt *rows = query(db, sql, "ittttti", filter->before ? filter->before : INT64_MAX,
                               filter->state, filter->name, filter->search, filter->id_prefix,
                               filter->idempotency_key, (int64_t)limit);
    int count = 0;
    while (count < limit && read_job(db, rows, &jobs[count], arena))
        count++;
    return count;
}

bool job_find(struct database *db, const char *id, struct job *job, struct arena *arena)
{
    return read_job(db, query(db, SELECT_JOBS "WHERE id = ?", "t", id), job, arena) ||
           (!db->failed && FAIL(db->error, NOT_FOUND, "there is no job '%.40s'", id));
}

bool job_at(struct database *db, int64_t number, struct job *job, struct arena *arena)
{
    return read_job(db, query(db, SELECT_JOBS "WHERE number = ?", "i", number), job, arena);
}

void jobs_count(struct database *db, int64_t counts[JOB_STATE_COUNT])
{
    memset(counts, 0, JOB_STATE_COUNT * sizeof *counts);
    for (sqlite3_stmt *row = query(db, "SELECT state, count(*) FROM jobs GROUP BY state", "");
         next_row(db, row);)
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
    job->number =
        QUERY_INTEGER(db,
                      "INSERT INTO jobs (id, state, name, options, warnings, parent, "
                      "idempotency_key, priority, row_count, column_count, "
                      "nonzeros, model, start, created_at, request_hash) VALUES (?, 'queued', ?, "
                      "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING number",
                      "ttttttiiiiiziz", job->id, job->name, job->options, job->warnings,
                      job->parent, job->idempotency_key, job->priority, job->rows, job->columns,
                      job->nonzeros, job->model, job->start, job->created_at, job->request_hash);
    return !db->failed;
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
    sqlite3_db_config(db->handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    EXECUTE(db,
            "UPDATE blobs SET state = 'garbage' WHERE id IN (SELECT start FROM jobs WHERE number = "
            "?1 UNION SELECT model FROM jobs AS own WHERE number = ?1 AND NOT EXISTS (SELECT 1 "
            "FROM jobs WHERE model = own.model AND number != ?1))",
            "i", number);
    job_delete(db, number);
    sqlite3_db_config(db->handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, NULL);
    return !db->failed;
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
