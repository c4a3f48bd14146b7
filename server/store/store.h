/* The database: one SQLite file in WAL mode. Any thread may read; one thread does all writing, and
 * commits together whatever is waiting. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "server/support/failure.h"

struct store;

/* A connection within a transaction. Its first failure is kept, and later statements do nothing. */
struct database;

/* Creates the directory and the database if need be, and migrates it. With `exclusive`, keeps other
 * daemons out and clears what a crash left half written. */
struct store *store_open(const char *directory, bool exclusive, struct saddle_error *error);
void store_close(struct store *store);

/* A consistent view for reading, or NULL. Failures go to `error`. */
struct database *store_begin(struct store *store, struct saddle_error *error);
/* From here on, the view has no jobs but this member's, and those shared with them. */
void database_restrict(struct database *db, const char *member);
/* Whatever reads a large value through the view is to ask this permit. Otherwise it has none. */
void database_set_permit(struct database *db, struct saddle_permit permit);
struct saddle_permit database_permit(const struct database *db);
/* Accepts NULL. Returns false if there was no view or a statement failed. */
bool store_end(struct database *db);

/* If the view has failed because what it read was damaged, lets it go on, and returns true. */
bool forgive_damage(struct database *db);
bool database_has_failed(const struct database *db);

/* To refuse a change, fill `error` and return false; it is then undone. A change may be run again
 * after it has been undone. */
typedef bool store_change(struct database *db, void *context, struct saddle_error *error);
/* Runs `change` on the writer's thread, and returns once it is on disk. */
bool store_write(struct store *store, store_change *change, void *context,
                 struct saddle_error *error);

/* Asks for freed pages to be returned to the file system, when the writer is idle. */
void store_shrink(struct store *store);

/* False, with the cause, from a failed write until a probe succeeds. */
bool store_is_healthy(struct store *store, struct saddle_error *cause);
/* Notes a failure of the disk that was seen elsewhere. */
void store_report(struct store *store, const struct saddle_error *error);
/* If the store is not healthy, tries a write of some size. */
void store_probe(struct store *store);

/* The bytes of the pages in use, without the blobs that are still being written, or deleted. */
int64_t store_size(struct database *db);
/* A connection for reading, beside a running daemon or without one, even on a full disk. */
struct database *store_inspect(const char *directory, struct saddle_error *error);
/* From here on, it sees no later changes. */
bool database_hold_view(struct database *db);
/* Accepts NULL. */
void store_end_inspection(struct database *db);
/* Writes a consistent copy to a new file, beside a running daemon or without one. */
bool store_backup(const char *directory, const char *path, struct saddle_error *error);

#endif
