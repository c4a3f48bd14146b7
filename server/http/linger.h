/* Closing a socket with unread data resets it, and a client that is still sending then loses the
 * reply. So after an early refusal, the rest of the body is read and thrown away until the client
 * closes. */
#ifndef SERVER_HTTP_LINGER_H
#define SERVER_HTTP_LINGER_H

#include <uv.h>

/* Begins zeroed. */
struct lingering {
    struct lingerer *first;
    int count;
};

/* Takes over `socket`. It is closed at `deadline` at the latest, or at once if too many linger. */
void linger(struct lingering *lingering, uv_loop_t *loop, int socket, double deadline);
/* Closes those whose deadline is before `now`. */
void linger_expire(struct lingering *lingering, double now);

#endif
