/* What saddled can be asked to do. Each returns false after filling `error`. */
#ifndef SERVER_COMMANDS_H
#define SERVER_COMMANDS_H

#include "server/support/config.h"

/* Until SIGTERM, SIGINT or SIGHUP. */
bool serve(struct config *config, struct saddle_error *error);
/* saddled token create|replace|revoke|list */
bool manage_tokens(const struct config *config, struct saddle_error *error);
/* saddled quota NAME */
bool manage_quotas(const struct config *config, struct saddle_error *error);
/* saddled audit [NAME|ID] */
bool print_audit_trail(const struct config *config, struct saddle_error *error);
/* saddled check [FILE] */
bool check_store(const struct config *config, struct saddle_error *error);

#endif
