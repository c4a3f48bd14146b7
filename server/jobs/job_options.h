/* Reading a job's options, and the daemon's defaults. */
#ifndef SERVER_JOBS_JOB_OPTIONS_H
#define SERVER_JOBS_JOB_OPTIONS_H

#include "proto/convert.h"

#define DEFAULT_TOLERANCE 1e-6
enum {
    DEFAULT_KEPT_CHECKPOINTS = 3
};

/* The option as a number; "all" is infinite. */
double option_number(const struct saddle_options *options, const char *name, double otherwise);
bool option_is(const struct saddle_options *options, const char *name, const char *value);
bool option_is_set(const struct saddle_options *options, const char *name);
/* Sets the option unless it is set. */
void option_default(struct saddle_options *options, const char *name, double value);

#endif
