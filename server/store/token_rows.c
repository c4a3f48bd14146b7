#include "server/store/token_rows.h"

#include "server/store/database.h"

#include <gnutls/crypto.h>
#include <stdio.h>

#define SELECT_TOKENS "SELECT name, can_write, is_member, created_at, expires_at FROM tokens "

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

static bool read_token(struct database *db, sqlite3_stmt *row, struct token *token)
{
    if (!next_row(db, row))
        return false;
    *token = (struct token){"", sqlite3_column_int(row, 1), sqlite3_column_int(row, 2),
                            sqlite3_column_int64(row, 3), sqlite3_column_int64(row, 4)};
    snprintf(token->name, sizeof token->name, "%s", column_text(row, 0));
    return true;
}

bool token_with_secret(struct database *db, const char *secret, struct token *token)
{
    char hash[2 * DIGEST_SIZE + 1];
    return read_token(db, query(db, SELECT_TOKENS "WHERE hash = ?", "t", hash_of(secret, hash)),
                      token);
}

bool token_named(struct database *db, const char *name, struct token *token)
{
    return read_token(db, query(db, SELECT_TOKENS "WHERE name = ?", "t", name), token);
}

bool token_after(struct database *db, struct token *token)
{
    return read_token(
        db, query(db, SELECT_TOKENS "WHERE name > ? ORDER BY name LIMIT 1", "t", token->name),
        token);
}

bool token_store(struct database *db, const struct token *token, const char *secret)
{
    char hash[2 * DIGEST_SIZE + 1];
    return EXECUTE(db, "INSERT OR REPLACE INTO tokens VALUES (?, ?, ?, ?, ?, ?)", "ttiiiz",
                   token->name, hash_of(secret, hash), (int64_t)token->can_write, token->created_at,
                   (int64_t)token->is_member, token->expires_at);
}

bool token_delete(struct database *db, const char *name)
{
    return EXECUTE(db, "DELETE FROM tokens WHERE name = ?", "t", name);
}
