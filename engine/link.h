/* An engine at the far end of a pair of byte streams: the standard input and output of the first
 * rank, which every MPI launcher forwards. So ranks need no port, token or shared disk.
 *
 * The far end begins with a greeting. Then each request is its number and a body, and each answer a
 * body and a reply. A body is chunks, each after its 32-bit size, up to one of size 0. Nothing here
 * is stored, and both ends must be of one release. */
#ifndef ENGINE_LINK_H
#define ENGINE_LINK_H

#include "engine/engine.h"

/* Either stream's failure is final: it must fail again when next used. */
struct link {
    struct saddle_source in;
    struct saddle_sink out;
};

/* The near end. Skips what a login or a launcher may print first. */
bool link_await_greeting(struct link link, struct saddle_error *error);
/* Like an engine's `request`. */
bool link_request(struct link link, enum engine_request request, struct saddle_source in,
                  struct saddle_sink out, struct engine_report *report, struct saddle_error *error);
bool link_say_goodbye(struct link link, struct saddle_error *error);

/* The far end: serves requests until the goodbye. False if a stream or an advance fails. */
bool link_serve(struct link link, struct engine *engine, struct saddle_error *error);

#endif
