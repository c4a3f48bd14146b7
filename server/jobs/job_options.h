/* A job's options as they are stored: name=value, one to a line. */
#ifndef SERVER_JOBS_JOB_OPTIONS_H
#define SERVER_JOBS_JOB_OPTIONS_H

#include "proto/arena.h"

#define DEFAULT_TOLERANCE 1e-6
enum {
    DEFAULT_KEPT_CHECKPOINTS = 3
};

/* NULL if the arena fails. */
char *options_to_text(struct arena *arena, const struct saddle_options *options);
/* Leaves out those named in `except`, a list like "a|b", which may be NULL. */
struct saddle_options *options_from_text(const char *text, const char *except,
                                         struct saddle_error *error);

/* The option as a number; "all" is infinite. */
double option_number(const struct saddle_options *options, const char *name, double otherwise);
bool option_is_set(const struct saddle_options *options, const char *name);
/* Sets the option unless it is set. */
void option_default(struct saddle_options *options, const char *name, double value);

#endif
