/* Commands, their flags, and help for both. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "saddle.h"

enum exit_code {
    EXIT_OK = 0, /* optimal, where there is a solve */
    EXIT_FAILED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_PRIMAL_INFEASIBLE = 3,
    EXIT_DUAL_INFEASIBLE = 4,
    EXIT_LIMIT = 5,
    EXIT_NUMERICAL_ERROR = 6,
    EXIT_UNFINISHED = 7,
    EXIT_INTERRUPTED = 130
};

struct flag {
    const char *name;
    const char *values; /* NULL for a switch */
    const char *help;
    char letter;
};

struct arguments;

struct command {
    const char *name, *operand, *summary;
    const char *examples;
    const struct flag *flags; /* ends with an empty one */
    bool takes_options;       /* the solver's */
    bool remote;              /* takes --url and --token */
    int (*run)(const struct arguments *arguments);
};

struct given_flag {
    const char *name, *value; /* "" for a switch */
};

struct arguments {
    const struct command *command;
    const char *operand;
    struct saddle_options *options;
    struct given_flag *given;
    int count;
};

/* Parses the words after the command's name, and runs it. Returns the exit code. */
int run_command(const struct command *command, int count, char **words);

bool has_flag(const struct command *command, const char *name);
/* The flag's last value, or NULL if it was not given. */
const char *flag_value(const struct arguments *arguments, const char *name);
/* Leaves `value` alone if the flag was not given. Complains and returns false unless it is whole.
 */
bool flag_integer(const struct arguments *arguments, const char *name, int64_t *value);

/* Remembers the candidate most like a mistyped word. */
struct suggestion {
    const char *word;
    char best[64];
    size_t distance;
};

void suggestion_consider(struct suggestion *suggestion, const char *candidate);

/* Prints "saddle: ..." to standard error, and returns `code`. */
int complain(int code, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The same for a library error, with the exit code that fits it. `subject` may be NULL. */
int complain_of(const char *subject, const struct saddle_error *error);
/* Returns `code`, unless standard output could not be written. */
int flush_output(int code);

#endif
