/* Copies what is sound in a damaged database into a new one, a job at a time. */
#ifndef SERVER_STORE_SALVAGE_H
#define SERVER_STORE_SALVAGE_H

#include "server/store/history_rows.h"
#include "server/store/job_rows.h"

/* SQLite's check of its own structures. Leaves its first complaint in the database's error. */
bool structure_is_sound(struct database *db);
/* The highest number that a job has had. */
int64_t last_job_number(struct database *db);

/* A new, empty database. Nothing is in `path` until salvage_close succeeds with `keep`. */
struct database *salvage_open(const char *path, struct saddle_error *error);
bool salvage_close(struct database *to, const char *path, bool keep);

/* Damage in `from` ends a copy early, and makes it return false. A failure of `to` is kept in it.
 */
bool salvage_table(struct database *from, struct database *to, const char *table);
/* The job's row, model and derivation, and with `with_start` its starting point. */
bool salvage_job(struct database *from, struct database *to, const struct job *job,
                 bool with_start);
bool salvage_trace(struct database *from, struct database *to, int64_t job);
bool salvage_checkpoint(struct database *from, struct database *to, int64_t job, int64_t blob);

#endif
