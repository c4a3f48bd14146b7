/* saddle: solves a model here, or talks to a daemon. */
#include "client/cli/commands.h"

#include <malloc.h>
#include <stdio.h>
#include <string.h>

static const struct command *const COMMANDS[] = {
    &solve_command,      &generate_command, &submit_command, &jobs_command,     &status_command,
    &watch_command,      &result_command,   &pause_command,  &resume_command,   &cancel_command,
    &fork_command,       &sweep_command,    &table_command,  &conflict_command, &ranging_command,
    &difference_command, &share_command,    &whoami_command, &delete_command,   NULL,
};

static void print_usage(FILE *to)
{
    fputs("Usage: saddle COMMAND [flags]\n\n"
          "Solves linear programs, with or without integers, here or on a Saddle daemon.\n\n"
          "Commands:\n",
          to);
    for (const struct command *const *command = COMMANDS; *command; command++)
        fprintf(to, "  %-12s%s\n", (*command)->name, (*command)->summary);
    fputs("\n'saddle COMMAND --help' gives flags and examples. A job's id can be cut to any unique "
          "prefix.\n"
          "\nExit codes: 0 optimal or done, 1 failure, 2 bad input, 3 primal infeasible, 4 dual "
          "infeasible,\n"
          "5 a limit was reached, 6 numerical error, 7 job not finished, 130 interrupted.\n",
          to);
}

static int dispatch(int count, char **words)
{
    static char *help_words[] = {"--help", NULL};
    if (count < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    bool help = strcmp(words[1], "help") == 0 || strcmp(words[1], "--help") == 0 ||
                strcmp(words[1], "-h") == 0;
    if (help && count == 2) {
        print_usage(stdout);
        return EXIT_OK;
    }
    if (strcmp(words[1], "--version") == 0) {
        puts("saddle " SADDLE_VERSION);
        return EXIT_OK;
    }
    struct suggestion suggestion = {.word = words[1 + help]};
    for (const struct command *const *command = COMMANDS; *command; command++) {
        if (strcmp((*command)->name, suggestion.word) == 0)
            return run_command(*command, count - 2, help ? help_words : words + 2);
        suggestion_consider(&suggestion, (*command)->name);
    }
    if (*suggestion.best)
        return complain(EXIT_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", suggestion.word,
                        suggestion.best);
    return complain(EXIT_BAD_INPUT, "unknown command '%s'; see 'saddle --help'", suggestion.word);
}

int main(int count, char **words)
{
    /* Arrays that grow would otherwise leave holes of up to 32 MB each in the heap. */
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
    return flush_output(dispatch(count, words));
}
