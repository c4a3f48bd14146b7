#include "server/http/linger.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MOST_LINGERING = 64,
    DISCARDED_AT_ONCE = 1 << 20
};

struct lingerer {
    uv_poll_t poll;
    int socket;
    double deadline;
    struct lingerer *next;
};

/* With MSG_TRUNC, Linux drops a TCP socket's data without copying it. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct lingerer *self = (struct lingerer *)poll;
    ssize_t count = recv(self->socket, NULL, DISCARDED_AT_ONCE, MSG_TRUNC | MSG_DONTWAIT);
    if (status < 0 || count == 0 || (count < 0 && errno != EAGAIN)) {
        uv_poll_stop(poll);
        self->deadline = 0;
    }
}

static void on_closed(uv_handle_t *poll)
{
    close(((struct lingerer *)poll)->socket);
    free(poll);
}

void linger(struct lingering *lingering, uv_loop_t *loop, int socket, double deadline)
{
    struct lingerer *self = lingering->count < MOST_LINGERING ? malloc(sizeof *self) : NULL;
    if (self)
        *self = (struct lingerer){.socket = socket, .deadline = deadline, .next = lingering->first};
    if (!self || uv_poll_init(loop, &self->poll, socket) != 0) {
        free(self);
        close(socket);
        return;
    }
    uv_poll_start(&self->poll, UV_READABLE, on_readable);
    lingering->first = self;
    lingering->count++;
}

void linger_expire(struct lingering *lingering, double now)
{
    for (struct lingerer **link = &lingering->first; *link;) {
        struct lingerer *self = *link;
        if (self->deadline >= now) {
            link = &self->next;
            continue;
        }
        *link = self->next;
        lingering->count--;
        uv_close((uv_handle_t *)&self->poll, on_closed);
    }
}
