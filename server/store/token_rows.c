#include "server/store/token_rows.h"

#include "server/store/database.h"
#include "server/support/clock.h"

#include <gnutls/crypto.h>
#include <stdio.h>

enum {
    DIGEST_SIZE = 32
};

/* Tokens are long and random, so a fast hash without salt is enough. NULL if it cannot be computed.
 */
static const char *hash_of(const char *token, char text[2 * DIGEST_SIZE + 1])
{
    unsigned char digest[DIGEST_SIZE];
    if (gnutls_hash_fast(GNUTLS_DIG_SHA256, token, strlen(token), digest) != 0)
        return NULL;
    for (size_t k = 0; k < DIGEST_SIZE; k++)
        snprintf(text + 2 * k, 3, "%02x", digest[k]);
    return text;
}

bool tokens_exist(struct database *db)
{
    return QUERY_INTEGER(db, "SELECT 1 FROM tokens LIMIT 1", "");
}

enum access token_access(struct database *db, const char *token)
{
    char hash[2 * DIGEST_SIZE + 1];
    return (enum access)QUERY_INTEGER(db, "SELECT 1 + can_write FROM tokens WHERE hash = ?", "t",
                                      hash_of(token, hash));
}

bool token_insert(struct database *db, const char *name, const char *token, enum access access)
{
    char hash[2 * DIGEST_SIZE + 1];
    if (QUERY_INTEGER(db, "SELECT 1 FROM tokens WHERE name = ?", "t", name))
        return FAIL(db->error, CONFLICT, "there is already a token named '%.80s'", name);
    return EXECUTE(db, "INSERT INTO tokens VALUES (?, ?, ?, ?)", "ttii", name, hash_of(token, hash),
                   (int64_t)(access == ACCESS_WRITE), wall_milliseconds());
}

bool token_delete(struct database *db, const char *name)
{
    return QUERY_INTEGER(db, "DELETE FROM tokens WHERE name = ? RETURNING 1", "t", name) ||
           (!db->failed && FAIL(db->error, NOT_FOUND, "there is no token named '%.80s'", name));
}

void tokens_each(struct database *db,
                 void (*visit)(const char *name, enum access access, int64_t created_at))
{
    for (sqlite3_stmt *row =
             query(db, "SELECT name, 1 + can_write, created_at FROM tokens ORDER BY name", "");
         next_row(db, row);)
        visit(column_text(row, 0), (enum access)sqlite3_column_int(row, 1),
              sqlite3_column_int64(row, 2));
}
