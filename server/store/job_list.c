/* No index serves the sorts. One pass over 100,000 jobs takes some tens of milliseconds, and every
 * index would slow each job's way through the daemon. */
#include "server/store/job_list.h"

#include "server/store/database.h"

#include <math.h>

/* In all of this file's SQL, a plus sign keeps SQLite from using that column's index. */
#define IS_VISIBLE_TO(member)                                                                      \
    "(+owner = " member " OR EXISTS (SELECT 1 FROM shares WHERE member IN (" member                \
    ", '*') AND job = number))"

static const char *const SORT_KEYS[] = {
    "number",
    "name COLLATE NOCASE",
    "ifnull(status, state)",
    "ifnull(owner, '')",
    "ifnull(iif(status IN ('primal_infeasible', 'dual_infeasible'), NULL, objective), ?14)",
    "ifnull(seconds, ?14)",
    "nonzeros"};

static bool has_text_key(const struct job_filter *filter)
{
    return filter->sort >= BY_NAME && filter->sort <= BY_OWNER;
}

/* Those that do not apply are left out, so that SQLite can pick an index for the others. */
static void add_conditions(sqlite3_str *sql, const struct job_filter *filter, bool is_within_sweep)
{
    const char *conditions[] = {
        filter->state ? "state = ?1" : NULL,
        filter->status ? "status = ?2" : NULL,
        filter->name ? "name = ?3" : NULL,
        filter->search
            ? "(instr(ifnull(folded_name, casefold(name)), casefold(?4)) OR instr(id, ?4) = 1)"
            : NULL,
        filter->id_prefix ? "id >= ?5 AND id < ?5 || 'g' AND instr(id, ?5) = 1" : NULL,
        filter->idempotency_key ? "idempotency_key = ?6" : NULL,
        !filter->label    ? NULL
        : is_within_sweep ? "instr(char(10) || labels, char(10) || ?7 || char(10))"
                          : "number IN (SELECT job FROM labels WHERE label = ?7)",
        filter->sweep         ? "sweep = ?8"
        : filter->only_sweeps ? "+sweep IS NOT NULL"
                              : NULL,
        filter->owner ? "owner = ?9" : NULL};
    for (size_t k = 0; k < sizeof conditions / sizeof *conditions; k++)
        if (conditions[k])
            sqlite3_str_appendf(sql, " AND %s", conditions[k]);
}

static void add_first_jobs_of_sweeps(sqlite3_str *sql, const struct job_filter *filter,
                                     bool is_restricted)
{
    sqlite3_str_appendf(sql,
                        "WITH firsts AS (SELECT (SELECT number FROM jobs INDEXED BY jobs_by_sweep "
                        "WHERE sweep = each.sweep%s",
                        is_restricted ? " AND " IS_VISIBLE_TO("?10") : "");
    add_conditions(sql, filter, true);
    sqlite3_str_appendall(sql, " ORDER BY number LIMIT 1) FROM (SELECT DISTINCT sweep FROM jobs "
                               "WHERE sweep IS NOT NULL) AS each) ");
}

/* `source` ends in a condition. */
static void add_selection(sqlite3_str *sql, const struct job_filter *filter, const char *source)
{
    const char *key = SORT_KEYS[filter->sort], *follows = filter->is_ascending ? ">" : "<";
    sqlite3_str_appendf(sql, "SELECT %snumber, %s FROM %s", filter->id_prefix ? "+" : "", key,
                        source);
    if (filter->groups_sweeps)
        sqlite3_str_appendall(sql, " AND (+sweep IS NULL OR +number IN firsts)");
    add_conditions(sql, filter, false);
    if (filter->after && filter->sort == BY_CREATION)
        sqlite3_str_appendf(sql, " AND %snumber %s ?11", filter->id_prefix ? "+" : "", follows);
    else if (filter->after)
        sqlite3_str_appendf(sql, " AND (%s, number) %s (%s, ?11)", key, follows,
                            has_text_key(filter) ? "?12" : "?13");
}

static sqlite3_stmt *query_numbers(struct database *db, const struct job_filter *filter, int limit)
{
    const char *direction = filter->is_ascending ? "ASC" : "DESC";
    bool has_better_index = filter->id_prefix || filter->label || filter->sweep;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    double after_number = 0;
    if (filter->after_key)
        saddle_parse_number(filter->after_key, &after_number);
    if (filter->groups_sweeps)
        add_first_jobs_of_sweeps(sql, filter, db->member != NULL);
    add_selection(sql, filter,
                  !db->member        ? "jobs WHERE 1"
                  : has_better_index ? "jobs WHERE +owner = ?10"
                                     : "jobs WHERE owner = ?10");
    if (db->member) {
        sqlite3_str_appendall(sql, " UNION ALL ");
        add_selection(sql, filter,
                      "shares CROSS JOIN jobs ON number = job WHERE member IN (?10, '*') AND owner "
                      "IS NOT ?10");
    }
    sqlite3_str_appendall(sql, " ORDER BY ");
    if (filter->sort != BY_CREATION)
        sqlite3_str_appendf(sql, "2 %s, ", direction);
    sqlite3_str_appendf(sql, "1 %s LIMIT ?15", direction);
    return query_composed(db, sql, "ttttttttttitddi", filter->state, filter->status, filter->name,
                          filter->search, filter->id_prefix, filter->idempotency_key, filter->label,
                          filter->sweep, filter->owner, db->member, filter->after,
                          filter->after_key, after_number,
                          filter->is_ascending ? INFINITY : -INFINITY, (int64_t)limit);
}

static const char *sort_key_in(sqlite3_stmt *row, const struct job_filter *filter,
                               struct arena *arena)
{
    char number[SADDLE_NUMBER_SIZE];
    if (has_text_key(filter))
        return arena_text(arena, column_text(row, 1));
    saddle_format_number(column_number(row, 1), number);
    return arena_text(arena, number);
}

int jobs_select(struct database *db, const struct job_filter *filter, struct job *jobs, int limit,
                struct arena *arena)
{
    sqlite3_stmt *row = query_numbers(db, filter, limit);
    int count = 0;
    while (count < limit && next_row(db, row) &&
           job_at(db, sqlite3_column_int64(row, 0), &jobs[count], arena))
        jobs[count++].sort_key =
            filter->sort == BY_CREATION ? NULL : sort_key_in(row, filter, arena);
    return count;
}

bool job_last_active_in_sweep(struct database *db, const char *sweep, struct job *job,
                              struct arena *arena)
{
    return jobs_select(db, &(struct job_filter){"queued", .sweep = sweep}, job, 1, arena) == 1 ||
           jobs_select(db, &(struct job_filter){"running", .sweep = sweep}, job, 1, arena) == 1;
}

struct sweep_summary sweep_summary_of(struct database *db, const char *sweep)
{
    sqlite3_stmt *row = query(
        db,
        "SELECT count(*), total(state IN ('queued', 'running')), total(status = 'optimal'), "
        "min(sweep_value), max(sweep_value), min(objective) FILTER (WHERE status = 'optimal'), "
        "max(objective) FILTER (WHERE status = 'optimal'), total(seconds) "
        "FROM jobs WHERE sweep = ?1 AND (?2 IS NULL OR " IS_VISIBLE_TO("?2") ")",
        "tt", sweep, db->member);
    if (!next_row(db, row))
        return (struct sweep_summary){0};
    return (struct sweep_summary){sqlite3_column_int(row, 0), sqlite3_column_int(row, 1),
                                  sqlite3_column_int(row, 2), column_number(row, 3),
                                  column_number(row, 4),      column_number(row, 5),
                                  column_number(row, 6),      column_number(row, 7)};
}
