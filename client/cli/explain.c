/* saddle conflict, ranging and difference */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/remote.h"
#include "proto/ranging.h"

#include <string.h>

#define PAGE_FLAGS                                                                                 \
    {"offset", "COUNT", "how many to skip", 0},                                                    \
    {                                                                                              \
        "limit", "COUNT", "how many (100)", 0                                                      \
    }

static void print_whole_conflict(const void *conflict)
{
    print_conflict(conflict, SIZE_MAX);
}

static int show_conflict(struct remote *remote)
{
    return flag_value(remote->arguments, "output")
               ? remote_download(remote, "/conflict", "lp|mps")
               : remote_show(remote, "/conflict", &saddle__conflict__descriptor,
                             print_whole_conflict);
}

static void note_the_rest(size_t shown, int64_t total)
{
    if (total > (int64_t)shown)
        printf("  %zu of %lld; see --offset and --limit\n", shown, (long long)total);
}

static void print_ranging(const void *reply)
{
    const Saddle__Ranging *ranging = reply;
    printf("%-7s%-7s%15s%15s%15s%15s  %s\n", "kind", "field", "value", "from", "to", "price",
           "name");
    for (size_t k = 0; k < ranging->n_entries; k++) {
        const Saddle__Range *range = ranging->entries[k];
        print_text(range->kind, 7);
        print_text(range->field, 7);
        printf("%15.8g%15.8g%15.8g%15.8g  ", range->value, range->from, range->to, range->price);
        print_text(range->name, 0);
        puts(range->one_sided ? "  (one-sided)" : "");
    }
    note_the_rest(ranging->n_entries, ranging->total);
}

static int show_ranging(struct remote *remote)
{
    remote_query_flags(remote, "kind|pattern|only|offset|limit");
    return flag_value(remote->arguments, "output")
               ? remote_download(remote, "/ranging", "csv")
               : remote_show(remote, "/ranging", &saddle__ranging__descriptor, print_ranging);
}

static void print_changes(const char *subject, const Saddle__Changes *changes)
{
    printf("%lld change%s in the %s\n", (long long)changes->total, changes->total == 1 ? "" : "s",
           subject);
    for (size_t k = 0; k < changes->n_changes; k++)
        print_change(changes->changes[k]);
    note_the_rest(changes->n_changes, changes->total);
    if (changes->total_families < changes->total)
        puts("totals by family");
    for (size_t k = 0; changes->total_families < changes->total && k < changes->n_families; k++) {
        const Saddle__Family *family = changes->families[k];
        Saddle__Change totals = {
            .kind = family->kind, .name = family->name, .field = family->field};
        SET(&totals, from, family->from);
        SET(&totals, to, family->to);
        print_change(&totals);
    }
}

static void print_difference(const void *reply)
{
    const Saddle__Difference *difference = reply;
    if (difference->objective)
        printf("objective %.12g -> %.12g\n", difference->objective->from,
               difference->objective->to);
    if (difference->model)
        print_changes("model", difference->model);
    if (difference->answer)
        print_changes("answer", difference->answer);
    else
        puts("The answers are not compared, since one of the jobs has no point.");
}

static int show_difference(struct remote *remote)
{
    const char *prefix = flag_value(remote->arguments, "from");
    char own[sizeof remote->id];
    memcpy(own, remote->id, sizeof own);
    int code = prefix ? remote_find_job(remote, prefix) : EXIT_OK;
    if (code != EXIT_OK)
        return code;
    remote_query(remote, "from", prefix ? remote->id : NULL);
    remote_query_flags(remote, "offset|limit");
    memcpy(remote->id, own, sizeof own);
    return remote_show(remote, "/difference", &saddle__difference__descriptor, print_difference);
}

DEFINE_RUN(show_conflict, true)
DEFINE_RUN(show_ranging, true)
DEFINE_RUN(show_difference, true)

const struct command conflict_command = {
    "conflict",
    "ID",
    "Show the bounds of an infeasible job that cannot hold together",
    "  saddle conflict 3f2a --output conflict.lp\n",
    (const struct flag[]){{"output", "FILE", "write them as a small model, .lp or .mps", 'o'}, {0}},
    .remote = true,
    .run = run_show_conflict,
};

static const struct flag RANGING_FLAGS[] = {
    {"kind", RANGE_KINDS, "the columns' costs, or the rows' bounds", 0},
    {"pattern", "PATTERN", "only names that fit, with * for any text and ? for a character", 0},
    {"only", "all|binding", "the bounds at which rows bind, largest price first", 0},
    PAGE_FLAGS,
    {"output", "FILE", "write all of them as .csv", 'o'},
    {0},
};

const struct command ranging_command = {
    "ranging",
    "ID",
    "Show how far each cost and row bound can move while a vertex's basis stays optimal",
    "  saddle ranging 3f2a --only binding\n  saddle ranging 3f2a --output ranges.csv\n",
    RANGING_FLAGS,
    .remote = true,
    .run = run_show_ranging,
};

const struct command difference_command = {
    "difference",
    "ID",
    "Show what has changed from another job, in the model and in the answer",
    "  saddle difference 3f2a --from 91c0\n",
    (const struct flag[]){{"from", "ID", "the other job (the parent)", 0}, PAGE_FLAGS, {0}},
    .remote = true,
    .run = run_show_difference,
};
