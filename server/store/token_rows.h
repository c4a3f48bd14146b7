/* Access tokens. Only their hashes are stored. */
#ifndef SERVER_STORE_TOKEN_ROWS_H
#define SERVER_STORE_TOKEN_ROWS_H

#include "server/store/store.h"

enum {
    TOKEN_NAME_SIZE = 65
};

struct token {
    char name[TOKEN_NAME_SIZE];
    bool can_write, is_member;
    int64_t created_at, expires_at; /* 0 for never */
};

/* Those that have expired count too, so that a daemon never becomes open by itself. */
bool tokens_exist(struct database *db);
/* These three are false if there is none. `token_after` goes by name, from an empty one. */
bool token_with_secret(struct database *db, const char *secret, struct token *token);
bool token_named(struct database *db, const char *name, struct token *token);
bool token_after(struct database *db, struct token *token);
/* Replaces any of the same name. */
bool token_store(struct database *db, const struct token *token, const char *secret);
bool token_delete(struct database *db, const char *name);

#endif
