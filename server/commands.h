/* What saddled can be asked to do. Each returns false after filling `error`. */
#ifndef SERVER_COMMANDS_H
#define SERVER_COMMANDS_H

#include "server/config.h"

/* Until SIGTERM or SIGINT. */
bool serve(struct config *config, struct saddle_error *error);
/* saddled token create|revoke|list */
bool manage_tokens(const struct config *config, struct saddle_error *error);

#endif
