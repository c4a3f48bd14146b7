/* Keeps enough of the disk free that jobs can always be deleted, which itself takes space.
 *
 * Everything is written twice: to SQLite's log, and later to the database. So a transaction may add
 * only half of what is free after the log has been copied. That stops the daemon from filling the
 * disk. Against other programs, a file holds some blocks in reserve, and gives them up when a write
 * fails. */
#ifndef SERVER_STORE_SPACE_H
#define SERVER_STORE_SPACE_H

#include <stdbool.h>
#include <stdint.h>

struct space {
    int directory;
    bool keeps_reserve, has_reserve;
};

/* Takes the reserve back if it can. Returns how many bytes of new data a transaction may add, given
 * the bytes in the log that are not in the database yet. */
int64_t space_for_transaction(struct space *space, int64_t log_bytes);
/* Whether the log should be emptied after each commit. */
bool space_is_tight(const struct space *space);
/* Returns false if there was nothing to release. */
bool space_release_reserve(struct space *space);

#endif
