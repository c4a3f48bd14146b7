#ifndef SERVER_HTTP_LISTENER_H
#define SERVER_HTTP_LISTENER_H

#include "server/support/failure.h"

struct listener {
    int socket;
    bool loopback;
    char authority[128]; /* HOST:PORT, with the port that was really given */
};

/* Binds to HOST:PORT or [HOST]:PORT. Nobody can connect until listener_listen. */
bool listener_bind(struct listener *listener, const char *address, struct saddle_error *error);
bool listener_listen(const struct listener *listener, struct saddle_error *error);

#endif
