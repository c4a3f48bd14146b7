#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "client/cli/arguments.h"

extern const struct command solve_command, generate_command;
extern const struct command submit_command, fork_command, sweep_command, table_command;
extern const struct command conflict_command, ranging_command, difference_command;
extern const struct command share_command, whoami_command;
extern const struct command jobs_command, status_command, watch_command, result_command;
extern const struct command pause_command, resume_command, cancel_command, delete_command;

/* The solve command, as the leader of `ranks`, which may be NULL. */
int solve_on(const struct saddle_ranks *ranks, const struct arguments *arguments);

#endif
