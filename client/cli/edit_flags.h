/* The flags with which fork and sweep pick and change costs and bounds. */
#ifndef CLI_EDIT_FLAGS_H
#define CLI_EDIT_FLAGS_H

#include "client/cli/arguments.h"
#include "proto/edits.h"

/* The first two complain and return false if a flag is malformed. */

/* In a sweep, each is a pattern, and may lack its number. */
bool read_edit_flags(const struct arguments *arguments, bool is_sweep, struct arena *arena,
                     Saddle__Edits *edits);
/* Leaves NULL if no repair is asked for. */
bool read_repair_flags(const struct arguments *arguments, struct arena *arena,
                       Saddle__Repair **repair);
/* The lines that a flag names, each time that it is given. A failure is the arena's. */
Saddle__Choice **read_choices(const struct arguments *arguments, const char *flag,
                              struct arena *arena, size_t *count);

#endif
