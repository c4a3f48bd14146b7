#include "linear/ldl/dissection.h"

#include <fcntl.h>
#include <metis.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

_Static_assert(sizeof(idx_t) == sizeof(int32_t), "METIS must be built with 32-bit indices");

enum {
    WAIT_MILLISECONDS = 50,
    /* Nodes with this many times the mean degree, in tenths, are ordered last. */
    DENSE_DEGREE = 400
};

/* It keeps none of the parent's files, locks and sockets open, and none of its signal handlers run.
 */
_Noreturn static void order_and_exit(const struct graph *graph, int32_t *order, int pipe)
{
    idx_t options[METIS_NOPTIONS], nodes = graph->nodes;
    bool ok = dup2(pipe, STDIN_FILENO) == STDIN_FILENO;
    closefrom(STDIN_FILENO + 1);
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_PFACTOR] = DENSE_DEGREE;
    ok = ok && METIS_NodeND(&nodes, graph->starts, graph->neighbours, NULL, options, order,
                            order + graph->nodes) == METIS_OK;
    _exit(!(ok && write(STDIN_FILENO, "", 1) == 1));
}

bool dissection_begin(struct dissection *self, const struct graph *graph)
{
    int ends[2];
    size_t bytes = 2 * (size_t)graph->nodes * sizeof *self->order;
    void *shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return false;
    *self = (struct dissection){.pipe = -1, .order = shared, .bytes = bytes};
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    self->child = fork();
    if (self->child == 0)
        order_and_exit(graph, self->order, ends[1]);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    self->pipe = ends[0];
    return self->child > 0;
}

enum dissection_progress dissection_wait(struct dissection *self)
{
    char success;
    if (poll(&(struct pollfd){self->pipe, POLLIN, 0}, 1, WAIT_MILLISECONDS) <= 0)
        return DISSECTION_WORKING;
    return read(self->pipe, &success, 1) == 1 ? DISSECTION_DONE : DISSECTION_FAILED;
}

void dissection_end(struct dissection *self)
{
    if (!self->order)
        return;
    /* The program may have collected the child itself, and its number may be another's by now. */
    if (self->child > 0 && waitpid(self->child, NULL, WNOHANG) == 0) {
        kill(self->child, SIGKILL);
        waitpid(self->child, NULL, 0);
    }
    if (self->pipe >= 0)
        close(self->pipe);
    munmap(self->order, self->bytes);
    *self = (struct dissection){0};
}
