#include "client/cli/arguments.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_SIZE = 64
};

static const struct flag REMOTE_FLAGS[] = {
    {"url", "URL", "the daemon (SADDLE_URL, or http://127.0.0.1:8723)", 0},
    {"token", "TOKEN", "its access token (SADDLE_TOKEN, which other users cannot see)", 0},
    {"json", NULL, "print JSON", 0},
    {0},
};

int complain(int code, const char *format, ...)
{
    char text[1024];
    struct saddle_error printable;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    saddle_fail(&printable, SADDLE_OK, "%s", text);
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, printable.message);
    return code;
}

int complain_of(const char *subject, const struct saddle_error *error)
{
    bool outside = error->code == SADDLE_NO_MEMORY || error->code == SADDLE_IO_ERROR;
    return complain(outside ? EXIT_FAILED : EXIT_BAD_INPUT, "%s%s%s", subject ? subject : "",
                    subject ? ": " : "", error->message);
}

int flush_output(int code)
{
    return fflush(stdout) == 0 && !ferror(stdout)
               ? code
               : complain(EXIT_FAILED, "cannot write the output: %s", strerror(errno));
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t row[NAME_SIZE], length = strnlen(b, NAME_SIZE - 1);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replace = diagonal + (*a != b[j - 1]),
                   skip = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = replace < skip ? replace : skip;
        }
    }
    return row[length];
}

void suggestion_consider(struct suggestion *suggestion, const char *candidate)
{
    size_t length = strlen(suggestion->word);
    bool prefix = length >= 3 && strncmp(candidate, suggestion->word, length) == 0;
    size_t distance = prefix ? 1 : edit_distance(suggestion->word, candidate);
    if (distance <= 1 + length / 4 && (!*suggestion->best || distance < suggestion->distance)) {
        snprintf(suggestion->best, sizeof suggestion->best, "%s", candidate);
        suggestion->distance = distance;
    }
}

static void replace_all(char *text, char from, char to)
{
    for (; (text = strchr(text, from)); text++)
        *text = to;
}

/* The command's flags in turn: its own, the remote ones, then the solver's options. */
struct flag_cursor {
    const struct command *command;
    int index;
    struct flag flag;
    const char *option; /* the solver's name for it, if it is one of those */
    char name[NAME_SIZE];
};

static bool next_flag(struct flag_cursor *cursor)
{
    const struct command *command = cursor->command;
    const struct flag *lists[] = {command->flags, command->remote ? REMOTE_FLAGS : NULL};
    int index = cursor->index++;
    for (int k = 0; k < 2; k++) {
        for (const struct flag *flag = lists[k]; flag && flag->name; flag++) {
            cursor->flag = *flag;
            if (index-- == 0)
                return true;
        }
    }
    const struct saddle_option_info *info =
        command->takes_options ? saddle_option_info(index) : NULL;
    if (!info)
        return false;
    snprintf(cursor->name, sizeof cursor->name, "%s", info->name);
    replace_all(cursor->name, '_', '-');
    cursor->option = info->name;
    cursor->flag = (struct flag){cursor->name, info->values, info->help, 0};
    return true;
}

static void print_help(const struct command *command)
{
    printf("Usage: %s %s %s%s[flags]\n\n%s.\n\nExamples:\n%s\nFlags:\n",
           program_invocation_short_name, command->name, command->operand ? command->operand : "",
           command->operand ? " " : "", command->summary, command->examples);
    for (struct flag_cursor cursor = {.command = command}; next_flag(&cursor);) {
        const struct flag *flag = &cursor.flag;
        int width = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");
        width += printf("--%s %s", flag->name, flag->values ? flag->values : "");
        printf("%s%*s%s\n", width > 33 ? "\n" : "", width > 33 ? 34 : 34 - width, "", flag->help);
    }
}

/* Finds the flag that `word` names, up to any '='. Complains if there is none. */
static bool find_flag(struct flag_cursor *cursor, const char *word)
{
    char name[NAME_SIZE];
    const char *bare = word + strspn(word, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(bare, "="), bare);
    replace_all(name, '_', '-');
    struct suggestion suggestion = {.word = name};
    while (next_flag(cursor)) {
        if (word[1] == '-' ? strcmp(name, cursor->flag.name) == 0
                           : word[1] == cursor->flag.letter && !word[2])
            return true;
        suggestion_consider(&suggestion, cursor->flag.name);
    }
    if (*suggestion.best)
        complain(0, "unknown flag %s; did you mean --%s?", word, suggestion.best);
    else
        complain(0, "unknown flag %s; see 'saddle %s --help'", word, cursor->command->name);
    return false;
}

/* Takes the flag at words[0]. Returns how many words it used, or 0 after complaining. */
static int take_flag(const struct command *command, struct arguments *arguments, char **words)
{
    struct flag_cursor cursor = {.command = command};
    if (!find_flag(&cursor, words[0]))
        return 0;
    const char *equals = strchr(words[0], '='), *values = cursor.flag.values, *next = words[1];
    bool boolean = values && strcmp(values, "false|true") == 0;
    bool uses_next = !equals && values && next &&
                     (!boolean || strcmp(next, "true") == 0 || strcmp(next, "false") == 0);
    const char *value = equals      ? equals + 1
                        : uses_next ? next
                        : boolean   ? "true"
                        : values    ? NULL
                                    : "";
    struct saddle_error error;
    if (!value || (equals && !values))
        return complain(0, values ? "--%s needs a value" : "--%s takes no value", cursor.flag.name);
    if (!cursor.option)
        arguments->given[arguments->count++] = (struct given_flag){cursor.flag.name, value};
    else if (!saddle_options_set(arguments->options, cursor.option, value, &error))
        return complain(0, "%s", error.message);
    return 1 + uses_next;
}

static int parse_and_run(const struct command *command, struct arguments *arguments, char **words)
{
    for (bool flags_ended = false; *words;) {
        int used = 1;
        if (flags_ended || words[0][0] != '-' || words[0][1] == '\0') {
            if (arguments->operand || !command->operand)
                return complain(EXIT_BAD_INPUT, "unexpected argument '%s'", *words);
            arguments->operand = *words;
        } else if (strcmp(*words, "--") == 0) {
            flags_ended = true;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            print_help(command);
            return EXIT_OK;
        } else {
            used = take_flag(command, arguments, words);
        }
        if (used == 0)
            return EXIT_BAD_INPUT;
        words += used;
    }
    if (command->operand && !arguments->operand)
        return complain(EXIT_BAD_INPUT, "%s needs %s; see 'saddle %s --help'", command->name,
                        command->operand, command->name);
    return command->run(arguments);
}

int run_command(const struct command *command, int count, char **words)
{
    struct saddle_error error;
    struct arguments arguments = {command, .options = saddle_options_create(&error),
                                  .given = calloc((size_t)count + 1, sizeof *arguments.given)};
    int code = arguments.options && arguments.given ? parse_and_run(command, &arguments, words)
                                                    : complain(EXIT_FAILED, "out of memory");
    saddle_options_free(arguments.options);
    free(arguments.given);
    return code;
}

bool has_flag(const struct command *command, const char *name)
{
    const struct flag *flag = command->flags;
    while (flag && flag->name && strcmp(flag->name, name) != 0)
        flag++;
    return flag && flag->name;
}

const char *flag_value(const struct arguments *arguments, const char *name)
{
    for (int k = arguments->count - 1; k >= 0; k--)
        if (strcmp(arguments->given[k].name, name) == 0)
            return arguments->given[k].value;
    return NULL;
}

bool flag_integer(const struct arguments *arguments, const char *name, int64_t *value)
{
    const char *text = flag_value(arguments, name);
    double number;
    if (!text)
        return true;
    if (!saddle_parse_number(text, &number) || number != floor(number) || fabs(number) >= 0x1p53)
        return complain(false, "--%s must be a whole number, not '%s'", name, text);
    *value = (int64_t)number;
    return true;
}
