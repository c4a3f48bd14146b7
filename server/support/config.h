/* The daemon's settings. A flag overrides the environment, which overrides the configuration file.
 */
#ifndef SERVER_SUPPORT_CONFIG_H
#define SERVER_SUPPORT_CONFIG_H

#include "proto/submission.h"

#include <stdio.h>

struct config {
    const char *config_file, *data_dir, *listen, *allowed_hosts, *tls_certificate, *tls_key;
    int64_t log_level, allow_anonymous, read_only, help, version;
    int64_t workers, cores, max_memory, max_queue;
    double time_limit, checkpoint_interval, time_slice;
    int64_t max_body, max_connections;
    double idle_timeout;
    struct input_limits input;
    const char *launcher, *mpi_program;
    int64_t max_ranks;
    double retain_days, retain_grace;
    int64_t retain_size;
    const char *operands[3]; /* the words that are not flags; NULL past the last */
    struct arena arena;
};

/* Free `config->arena` whether or not this succeeds. */
bool config_load(struct config *config, char **words, struct saddle_error *error);
void config_print_help(FILE *to);

/* A whole file with a NUL after it, from `arena`. */
char *read_text_file(struct arena *arena, const char *path, struct saddle_error *error);

#endif
