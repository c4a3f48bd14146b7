/* Access tokens. Only their hashes are stored. */
#ifndef SERVER_STORE_TOKEN_ROWS_H
#define SERVER_STORE_TOKEN_ROWS_H

#include "server/store/store.h"

enum access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE
};

bool tokens_exist(struct database *db);
enum access token_access(struct database *db, const char *token);
/* Fail with CONFLICT if the name is taken, and with NOT_FOUND if it is not. */
bool token_insert(struct database *db, const char *name, const char *token, enum access access);
bool token_delete(struct database *db, const char *name);
void tokens_each(struct database *db,
                 void (*visit)(const char *name, enum access access, int64_t created_at));

#endif
