#include "client/mpi/serve.h"

#include "client/cli/arguments.h"
#include "engine/link.h"

#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

/* The daemon closes the link only after the ranks have ended, or by dying. This notices that even
 * while the solver is busy, and the launcher then ends the other ranks. */
static void *end_with_the_link(void *unused)
{
    struct pollfd input = {STDIN_FILENO, POLLRDHUP, 0};
    while (poll(&input, 1, -1) <= 0)
        continue;
    _exit(EXIT_FAILED);
    return unused;
}

/* Nothing may wait in the output's buffer while this end waits for input. */
static ptrdiff_t flush_and_read(void *output, void *buffer, size_t size, struct saddle_error *error)
{
    fflush(output);
    return saddle_file_source(stdin).read(stdin, buffer, size, error);
}

int serve_daemon(const struct world *world)
{
    /* Whatever else is printed must not get into the link. */
    FILE *output = fdopen(dup(STDOUT_FILENO), "wb");
    pthread_t watcher;
    if (!output || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ||
        pthread_create(&watcher, NULL, end_with_the_link, NULL) != 0)
        return complain(EXIT_FAILED, "cannot set up the link to the daemon");
    struct saddle_error error;
    struct engine *engine = engine_create(&world->ranks, NULL, &error);
    if (engine)
        engine->threads = world->threads;
    bool ok =
        engine && link_serve((struct link){{flush_and_read, output}, saddle_file_sink(output)},
                             engine, &error);
    fflush(output);
    if (engine)
        engine->free(engine);
    return ok ? EXIT_OK : complain(EXIT_FAILED, "%s", error.message);
}
