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
    double retain_days, retain_grace, retain_audit_days;
    int64_t retain_size;
    /* For the commands on tokens and quotas: */
    int64_t member;
    double expires_days;
    const char *queued_jobs, *stored_bytes, *threads, *priority;
    const char *operands[3]; /* the words that are not flags; NULL past the last */
    struct arena arena;
};

/* Free `config->arena` whether or not this succeeds. */
bool config_load(struct config *config, char **words, struct saddle_error *error);
/* Reads the value of a quota's flag, or "none". Leaves `quota` alone if `text` is NULL. */
bool config_read_quota(const char *flag, const char *text, int64_t none, int64_t *quota,
                       struct saddle_error *error);
void config_print_help(FILE *to);

/* A whole file with a NUL after it, from `arena`. */
char *read_text_file(struct arena *arena, const char *path, struct saddle_error *error);

#endif
