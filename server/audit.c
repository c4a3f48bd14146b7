/* saddled audit [NAME|ID]: all entries, or those that have this actor or this subject. */
#include "server/commands.h"
#include "server/store/audit_rows.h"
#include "server/support/clock.h"

enum {
    PAGE = 256
};

static bool is_about(const struct audit_entry *entry, const char *word)
{
    return !word || strcmp(entry->subject, word) == 0 ||
           (entry->actor && strcmp(entry->actor, word) == 0);
}

/* A detail holds a user's text, and saddle_fail takes out its control characters. */
static void print_entry(const struct audit_entry *entry)
{
    char time[TIME_SIZE];
    struct saddle_error printable;
    saddle_fail(&printable, SADDLE_OK, "%s", entry->detail ? entry->detail : "");
    printf("%s  %-16s %-14s %-16s %s\n", format_time(entry->time, time),
           entry->actor ? entry->actor : "-", entry->action, entry->subject, printable.message);
}

bool print_audit_trail(const struct config *config, struct saddle_error *error)
{
    if (config->operands[2])
        return FAIL(error, BAD_REQUEST, "use 'audit', with at most a token's name or a job's id");
    struct store *store = store_open(config->data_dir, false, error);
    struct audit_entry like = {0}, entries[PAGE];
    bool ok = store != NULL;
    for (int count = PAGE; ok && count == PAGE && !ferror(stdout);) {
        struct arena arena = {0};
        struct database *db = store_begin(store, error);
        count = db ? audit_select(db, &like, entries, PAGE, &arena) : 0;
        ok = store_end(db) && arena_check(&arena, error);
        for (int k = 0; ok && k < count; k++) {
            like.number = entries[k].number;
            if (is_about(&entries[k], config->operands[1]))
                print_entry(&entries[k]);
        }
        arena_free(&arena);
    }
    store_close(store);
    return ok;
}
