#include "server/store/history_rows.h"

#include "server/store/database.h"

#define TRACE_COLUMNS                                                                              \
    "seq, iteration, restart, last_active_change, seconds, normalized_gap, primal_objective, "     \
    "dual_objective, "                                                                             \
    "primal_residual, dual_residual, gap, primal_weight, phase, nodes"
#define SELECT_CHECKPOINTS                                                                         \
    "SELECT blob, restart, iteration, seq, size, seconds, at_restart FROM checkpoints JOIN blobs " \
    "ON id = blob WHERE job = ? "

bool trace_append(struct database *db, int64_t job, const struct saddle_progress *p)
{
    return database_spend(db, 2 * sizeof *p) &&
           EXECUTE(db,
                   "INSERT OR REPLACE INTO trace (job, " TRACE_COLUMNS
                   ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   "iiiiiddddddddii", job, p->sequence, p->iteration, p->restart,
                   p->last_active_change, p->seconds, p->normalized_gap, p->primal_objective,
                   p->dual_objective, p->primal_residual, p->dual_residual, p->gap,
                   p->primal_weight, (int64_t)p->phase, (int64_t)p->nodes);
}

static bool read_point(struct database *db, sqlite3_stmt *row, struct saddle_progress *point)
{
    if (!next_row(db, row))
        return false;
    *point = (struct saddle_progress){
        sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
        sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3),
        column_number(row, 4),        column_number(row, 5),
        column_number(row, 6),        column_number(row, 7),
        column_number(row, 8),        column_number(row, 9),
        column_number(row, 10),       column_number(row, 11),
        sqlite3_column_int(row, 12),  (uint32_t)sqlite3_column_int64(row, 13)};
    return true;
}

struct saddle_progress *trace_select(struct database *db, int64_t job, int64_t after, int64_t limit,
                                     size_t *count, struct arena *arena)
{
    int64_t later = QUERY_INTEGER(db, "SELECT max(seq) FROM trace WHERE job = ?", "i", job) - after;
    size_t room = later < 0 ? 0 : (size_t)(later < limit ? later : limit);
    struct saddle_progress *points = arena_array(arena, room, sizeof *points);
    sqlite3_stmt *rows =
        query(db, "SELECT " TRACE_COLUMNS " FROM trace WHERE job = ? AND seq > ? ORDER BY seq",
              "ii", job, after);
    for (*count = 0; points && *count < room && read_point(db, rows, &points[*count]);)
        ++*count;
    return points;
}

bool trace_latest(struct database *db, int64_t job, struct saddle_progress *point)
{
    bool had_failed = db->failed;
    bool found = read_point(
        db,
        query(db, "SELECT " TRACE_COLUMNS " FROM trace WHERE job = ? ORDER BY seq DESC LIMIT 1",
              "i", job),
        point);
    if (!had_failed)
        forgive_damage(db);
    return found;
}

bool trace_is_sound(struct database *db, int64_t job)
{
    QUERY_INTEGER(db, "SELECT count(gap) FROM trace WHERE job = ?", "i", job);
    return !forgive_damage(db);
}

bool checkpoint_append(struct database *db, int64_t job, const struct checkpoint *c, int64_t keep)
{
    /* Those from within epochs come after the last restart point, so only the end needs looking at.
     */
    int64_t last_restart = QUERY_INTEGER(
        db, "SELECT blob FROM checkpoints WHERE job = ? AND at_restart ORDER BY blob DESC LIMIT 1",
        "i", job);
    int64_t fallback =
        c->at_restart
            ? 0
            : QUERY_INTEGER(db, "SELECT max(blob) FROM checkpoints WHERE job = ?", "i", job);
    EXECUTE(db, "DELETE FROM checkpoints WHERE job = ? AND blob > ? AND blob != ?", "iii", job,
            last_restart, fallback);
    EXECUTE(db, "INSERT INTO checkpoints VALUES (?, ?, ?, ?, ?, ?, ?)", "iiiiiid", job, c->blob,
            (int64_t)c->at_restart, c->restart, c->iteration, c->sequence, c->seconds);
    if (c->at_restart && keep < INT64_MAX)
        EXECUTE(
            db,
            "DELETE FROM checkpoints WHERE job = ?1 AND blob <= "
            "(SELECT blob FROM checkpoints WHERE job = ?1 ORDER BY blob DESC LIMIT 1 OFFSET ?2)",
            "ii", job, keep);
    return !db->failed;
}

static bool read_checkpoint(struct database *db, sqlite3_stmt *row, struct checkpoint *checkpoint)
{
    if (!next_row(db, row))
        return false;
    *checkpoint = (struct checkpoint){sqlite3_column_int64(row, 0),   sqlite3_column_int64(row, 1),
                                      sqlite3_column_int64(row, 2),   sqlite3_column_int64(row, 3),
                                      sqlite3_column_int64(row, 4),   column_number(row, 5),
                                      sqlite3_column_int(row, 6) != 0};
    return true;
}

bool checkpoint_previous(struct database *db, int64_t job, struct checkpoint *checkpoint)
{
    return read_checkpoint(db,
                           query(db, SELECT_CHECKPOINTS "AND blob < ? ORDER BY blob DESC LIMIT 1",
                                 "ii", job, checkpoint->blob ? checkpoint->blob : INT64_MAX),
                           checkpoint);
}

bool checkpoint_find(struct database *db, int64_t job, int64_t restart,
                     struct checkpoint *checkpoint)
{
    return read_checkpoint(
        db, query(db, SELECT_CHECKPOINTS "AND at_restart AND restart = ?", "ii", job, restart),
        checkpoint);
}

struct checkpoint *checkpoints_select(struct database *db, int64_t job, size_t *count,
                                      struct arena *arena)
{
    size_t room =
        (size_t)QUERY_INTEGER(db, "SELECT count(*) FROM checkpoints WHERE job = ?", "i", job);
    struct checkpoint *all = arena_array(arena, room, sizeof *all);
    sqlite3_stmt *rows = query(db, SELECT_CHECKPOINTS "AND at_restart ORDER BY blob", "i", job);
    for (*count = 0; all && *count < room && read_checkpoint(db, rows, &all[*count]);)
        ++*count;
    return all;
}

int64_t checkpoint_bytes_of(struct database *db, int64_t job)
{
    bool had_failed = db->failed;
    int64_t bytes = QUERY_INTEGER(
        db, "SELECT total(size) FROM checkpoints JOIN blobs ON id = blob WHERE job = ?", "i", job);
    if (!had_failed)
        forgive_damage(db);
    return bytes;
}

bool history_rewind(struct database *db, int64_t job, const struct checkpoint *checkpoint)
{
    return EXECUTE(db, "DELETE FROM checkpoints WHERE job = ? AND blob > ?", "ii", job,
                   checkpoint->blob) &&
           EXECUTE(db, "DELETE FROM trace WHERE job = ? AND seq > ?", "ii", job,
                   checkpoint->sequence);
}
