#include "server/jobs/ranks.h"

#include "server/jobs/job_options.h"
#include "server/support/failure.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#define BLANKS " \t"

struct remote_engine {
    struct engine engine;
    struct launcher *launcher;
};

static bool is_program(const char *name, int length)
{
    char path[PATH_MAX];
    const char *folders = memchr(name, '/', (size_t)length) ? "" : getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin";; at++) {
        int size = (int)strcspn(at, ":");
        snprintf(path, sizeof path, "%.*s%s%.*s", size, at, size ? "/" : "", length, name);
        if (access(path, X_OK) == 0)
            return true;
        at += size;
        if (*at == '\0')
            return false;
    }
}

bool ranks_check(const struct config *config, const struct saddle_options *options,
                 struct saddle_error *error)
{
    double count = option_number(options, "ranks", 1);
    const char *launcher = config->launcher + strspn(config->launcher, BLANKS);
    int length = (int)strcspn(launcher, BLANKS);
    if (count == 1)
        return true;
    if (count > (double)config->max_ranks)
        return FAIL(error, SADDLE_INVALID_OPTION,
                    "option ranks is above the daemon's limit of %lld",
                    (long long)config->max_ranks);
    if (!is_program(config->mpi_program, (int)strlen(config->mpi_program)))
        return FAIL(error, SADDLE_INVALID_OPTION,
                    "option ranks above 1 needs MPI, and this daemon has no saddle-mpi");
    return (length > 0 && is_program(launcher, length)) ||
           FAIL(error, SADDLE_INVALID_OPTION,
                "option ranks above 1 needs MPI, and this daemon cannot find its launcher '%.*s'",
                length, launcher);
}

static bool forward(struct engine *engine, enum engine_request request, struct saddle_source in,
                    struct saddle_sink out, struct saddle_error *error)
{
    struct link link = launcher_link(((struct remote_engine *)engine)->launcher);
    return link_request(link, request, in, out, &engine->report, error);
}

static void free_engine(struct engine *engine)
{
    struct remote_engine *self = (struct remote_engine *)engine;
    struct saddle_error ended_anyway;
    link_say_goodbye(launcher_link(self->launcher), &ended_anyway);
    launcher_free(self->launcher);
    free(self);
}

/* The operator's words, then "-n COUNT PROGRAM serve". Only the number is from a request. */
static struct launcher *launch(const struct config *config, int count, struct patience patience,
                               struct saddle_error *error)
{
    struct arena arena = {0};
    char number[16], *rest = arena_text(&arena, config->launcher);
    char **words = arena_array(&arena, strlen(config->launcher) + 5, sizeof *words), **end = words;
    struct launcher *launcher = NULL;
    snprintf(number, sizeof number, "%d", count);
    if (arena_check(&arena, error)) {
        while ((*end = strsep(&rest, BLANKS)))
            end += **end != '\0';
        memcpy(end, (const char *[]){"-n", number, config->mpi_program, "serve", NULL},
               5 * sizeof *end);
        launcher = launcher_start(words, patience, error);
    }
    arena_free(&arena);
    return launcher;
}

struct engine *ranks_start(const struct config *config, int count, struct patience patience,
                           struct saddle_error *error)
{
    struct remote_engine *self = malloc(sizeof *self);
    struct launcher *launcher =
        self || no_memory(error) ? launch(config, count, patience, error) : NULL;
    if (launcher && link_await_greeting(launcher_link(launcher), error)) {
        *self = (struct remote_engine){{forward, .free = free_engine}, launcher};
        return &self->engine;
    }
    (void)FAIL(error, UNAVAILABLE, "the ranks did not start: %s", error->message);
    launcher_free(launcher);
    free(self);
    return NULL;
}
