#include "server/commands.h"
#include "server/store/audit_rows.h"
#include "server/store/token_rows.h"
#include "server/support/clock.h"

#include <math.h>
#include <uv.h>

enum {
    RANDOM_BYTES = 32,
    DESCRIPTION_SIZE = 128
};

enum verb {
    CREATE,
    REPLACE,
    REVOKE,
    LIST
};

struct token_change {
    enum verb verb;
    const struct config *config;
    const char *name;
    char secret[sizeof "saddle_" + (size_t)2 * RANDOM_BYTES];
};

static const char *rights_of(const struct token *token)
{
    return token->can_write ? "read-write" : "read-only";
}

static const char *limits_of(const struct token *token, char text[DESCRIPTION_SIZE])
{
    char time[TIME_SIZE];
    const char *expiry = !token->expires_at                         ? ""
                         : token->expires_at <= wall_milliseconds() ? " expired "
                                                                    : " expires ";
    snprintf(text, DESCRIPTION_SIZE, "%s%s%s", token->is_member ? " member" : "", expiry,
             token->expires_at ? format_time(token->expires_at, time) : "");
    return text;
}

/* A replacement keeps the old token's rights and, unless it is given one, its lifetime. */
static bool write_change(struct database *db, void *context, struct saddle_error *error)
{
    const struct token_change *change = context;
    const struct config *config = change->config;
    struct token token = {.can_write = !config->read_only, .is_member = config->member};
    bool exists = token_named(db, change->name, &token);
    if (database_has_failed(db))
        return false;
    if (exists && change->verb == CREATE)
        return FAIL(error, CONFLICT, "there is already a token named '%.80s'", change->name);
    if (!exists && change->verb != CREATE)
        return FAIL(error, NOT_FOUND, "there is no token named '%.80s'", change->name);
    if (change->verb == REVOKE)
        return token_delete(db, change->name) &&
               audit(db, BY_COMMAND_LINE, "token_revoked", change->name, NULL);
    int64_t lifetime = config->expires_days > 0
                           ? (int64_t)ceil(fmin(config->expires_days, 1e6) * 86400e3)
                       : token.expires_at ? token.expires_at - token.created_at
                                          : 0;
    char limits[DESCRIPTION_SIZE], detail[2 * DESCRIPTION_SIZE];
    snprintf(token.name, sizeof token.name, "%s", change->name);
    token.created_at = wall_milliseconds();
    token.expires_at = lifetime ? token.created_at + lifetime : 0;
    snprintf(detail, sizeof detail, "%s%s", rights_of(&token), limits_of(&token, limits));
    return token_store(db, &token, change->secret) &&
           audit(db, BY_COMMAND_LINE, exists ? "token_replaced" : "token_created", change->name,
                 detail);
}

static bool change_token(struct store *store, enum verb verb, const struct config *config,
                         struct saddle_error *error)
{
    const char *name = config->operands[2];
    struct token_change change = {verb, config, name, "saddle_"};
    unsigned char random[RANDOM_BYTES];
    if (verb == CREATE &&
        (strlen(name) >= TOKEN_NAME_SIZE || !*name ||
         name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.@")]))
        return FAIL(error, BAD_REQUEST, "a token's name has up to %d letters, digits and -_.@",
                    TOKEN_NAME_SIZE - 1);
    if (uv_random(NULL, NULL, random, sizeof random, 0, NULL) != 0)
        return FAIL(error, UNAVAILABLE, "no random numbers");
    for (size_t k = 0; k < RANDOM_BYTES; k++)
        snprintf(change.secret + strlen(change.secret), 3, "%02x", random[k]);
    return store_write(store, write_change, &change, error) &&
           (verb == REVOKE || puts(change.secret) >= 0);
}

static bool list(struct store *store, struct saddle_error *error)
{
    char time[TIME_SIZE], limits[DESCRIPTION_SIZE];
    struct database *db = store_begin(store, error);
    for (struct token token = {0}; db && token_after(db, &token);)
        printf("%-24s %-10s %s%s\n", token.name, rights_of(&token),
               format_time(token.created_at, time), limits_of(&token, limits));
    return store_end(db);
}

bool manage_tokens(const struct config *config, struct saddle_error *error)
{
    int verb =
        choice_index("create|replace|revoke|list", config->operands[1] ? config->operands[1] : "");
    const char *name = config->operands[2];
    if (verb < 0 || (verb == LIST) != (name == NULL))
        return FAIL(error, BAD_REQUEST,
                    "use 'token create NAME [--member] [--read-only]', 'token replace NAME', "
                    "'token revoke NAME' or 'token list'");
    struct store *store = store_open(config->data_dir, false, error);
    bool ok = store && (name ? change_token(store, verb, config, error) : list(store, error));
    store_close(store);
    return ok;
}
