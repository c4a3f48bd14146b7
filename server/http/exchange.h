/* One request's way through the server, for the files of this folder. All on the loop's thread. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "server/http/server.h"

#include <microhttpd.h>

/* A connection. */
struct client {
    int socket;
    /* When it must have sent what it owes; moved on as it sends. Infinite while it is our turn. */
    double deadline;
    uint64_t sender;  /* of its last request */
    bool has_hung_up; /* which may mean only that it has nothing more to send */
    bool awaits_heavy_work, was_probed;
    atomic_bool has_gone;   /* and will read no reply */
    bool was_refused_early; /* and may still be sending its body */
    struct client *previous, *next;
};

/* libmicrohttpd's callbacks, with the server as their context. */
enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **state);
void exchange_ended(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode code);

/* Takes back what the lanes have finished, and sends off the waits that are over. */
void exchanges_advance(struct http_server *server);

#endif
