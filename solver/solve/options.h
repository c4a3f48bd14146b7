/* The table that names, checks and describes the options. Their values are in support/options.h. */
#ifndef SADDLE_SOLVE_OPTIONS_H
#define SADDLE_SOLVE_OPTIONS_H

#include "support/options.h"

/* `options` with every default filled in. Accepts NULL. */
struct saddle_options options_resolved(const struct saddle_options *options);
/* The name of the step rule that resolved options choose. */
const char *method_name(const struct saddle_options *options);

#endif
