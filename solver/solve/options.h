/* The table that names, checks and describes the options. Their values are in support/options.h. */
#ifndef SADDLE_SOLVE_OPTIONS_H
#define SADDLE_SOLVE_OPTIONS_H

#include "support/options.h"

/* `options` with every default filled in. Accepts NULL. */
struct saddle_options options_resolved(const struct saddle_options *options);
/* The name of the method that a phase uses, given resolved options. */
const char *method_name(const struct saddle_options *options, enum saddle_phase phase);
/* Whether the model has integers that the options do not relax. */
bool is_searched(const struct saddle_model *model, const struct saddle_options *options);
/* Whether resolved options leave nothing but the first-order phase. */
bool has_one_phase(const struct saddle_options *options);
/* The name of an option that was given and that only the first-order phase has, or NULL. */
const char *first_order_option(const struct saddle_options *options);

#endif
