#include "server/commands.h"
#include "server/store/token_rows.h"
#include "server/support/clock.h"

#include <uv.h>

enum {
    RANDOM_BYTES = 32,
    MAX_NAME = 64
};

struct token {
    const char *name;
    char secret[sizeof "saddle_" + (size_t)2 * RANDOM_BYTES];
    enum access access;
};

static bool insert(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    const struct token *token = context;
    return token_insert(db, token->name, token->secret, token->access);
}

static bool revoke_named(struct database *db, void *name, struct saddle_error *error)
{
    (void)error;
    return token_delete(db, name);
}

static bool create(struct store *store, const char *name, enum access access,
                   struct saddle_error *error)
{
    struct token token = {name, "saddle_", access};
    unsigned char random[RANDOM_BYTES];
    if (strlen(name) > MAX_NAME || !*name ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.@")])
        return FAIL(error, BAD_REQUEST, "a token's name has up to %d letters, digits and -_.@",
                    MAX_NAME);
    if (uv_random(NULL, NULL, random, sizeof random, 0, NULL) != 0)
        return FAIL(error, UNAVAILABLE, "no random numbers");
    for (size_t k = 0; k < RANDOM_BYTES; k++)
        snprintf(token.secret + strlen(token.secret), 3, "%02x", random[k]);
    return store_write(store, insert, &token, error) && puts(token.secret) >= 0;
}

static void print_token(const char *name, enum access access, int64_t created_at)
{
    char time[TIME_SIZE];
    printf("%-24s %-10s %s\n", name, access == ACCESS_WRITE ? "read-write" : "read-only",
           format_time(created_at, time));
}

static bool list(struct store *store, struct saddle_error *error)
{
    struct database *db = store_begin(store, error);
    if (db)
        tokens_each(db, print_token);
    return store_end(db);
}

bool manage_tokens(const struct config *config, struct saddle_error *error)
{
    enum {
        CREATE,
        REVOKE,
        LIST
    } verb = choice_index("create|revoke|list", config->operands[1] ? config->operands[1] : "");
    const char *name = config->operands[2];
    if ((int)verb < 0 || (verb == LIST) != (name == NULL))
        return FAIL(error, BAD_REQUEST,
                    "use 'token create NAME [--read-only]', 'token revoke NAME' or 'token list'");
    struct store *store = store_open(config->data_dir, false, error);
    bool ok =
        store && (!name ? list(store, error)
                  : verb == CREATE
                      ? create(store, name, config->read_only ? ACCESS_READ : ACCESS_WRITE, error)
                      : store_write(store, revoke_named, (void *)name, error));
    store_close(store);
    return ok;
}
