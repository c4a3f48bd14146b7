#include "server/support/config.h"

#include "server/support/failure.h"
#include "server/support/log.h"
#include "server/support/machine.h"

#include <ctype.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <uv.h>

enum type {
    TEXT,
    NUMBER,
    COUNT,
    SIZE,
    SWITCH,
    LEVEL
};
enum {
    NAME_SIZE = 64,
    MAX_FILE_SIZE = 1 << 20
};

struct setting {
    const char *name;
    enum type type;
    size_t offset;
    const char *standard; /* NULL if there is no default, or it is computed */
    const char *help;
    bool flag_only;
};

#define AT(field) offsetof(struct config, field)
#define SETTING(name, type, field, standard, help) {name, type, AT(field), standard, help, false}

static const struct setting SETTINGS[] = {
    SETTING("config", TEXT, config_file, NULL, "a file of name = value lines"),
    SETTING("data-dir", TEXT, data_dir, NULL, "where the database lives (~/.local/state/saddle)"),
    SETTING("listen", TEXT, listen, "127.0.0.1:8723", "HOST:PORT; port 0 picks a free one"),
    SETTING("workers", COUNT, workers, NULL, "jobs that run at once, at most the cores (all)"),
    SETTING("cores", COUNT, cores, NULL, "threads that running jobs share (all)"),
    SETTING("time-limit", NUMBER, time_limit, "3600", "seconds, for a job that names no limit"),
    SETTING("checkpoint-interval", NUMBER, checkpoint_interval, "30",
            "seconds between checkpoints within an epoch"),
    SETTING("time-slice", NUMBER, time_slice, "20",
            "seconds that a job runs while its equals wait"),
    SETTING("max-memory", SIZE, max_memory, NULL,
            "for running jobs together (80% of what there is)"),
    SETTING("max-queue", COUNT, max_queue, "100000", "jobs waiting"),
    SETTING("max-body", SIZE, max_body, "16G", "a request's body, as sent"),
    SETTING("max-decompressed", SIZE, input.model.bytes, "32G", "a body after decompression"),
    SETTING("max-json", SIZE, input.json_bytes, "256M", "a JSON body"),
    SETTING("max-json-depth", COUNT, input.json_depth, "32", "nesting of JSON"),
    SETTING("max-rows", COUNT, input.model.rows, "500000000", "of a model"),
    SETTING("max-columns", COUNT, input.model.columns, "500000000", "of a model"),
    SETTING("max-nonzeros", COUNT, input.model.nonzeros, "4000000000", "of a model"),
    SETTING("max-connections", COUNT, max_connections, "1000", "open at once"),
    SETTING("idle-timeout", NUMBER, idle_timeout, "60",
            "seconds before a silent or crawling client is dropped"),
    SETTING("launcher", TEXT, launcher, "mpirun", "with its flags, to start a job's ranks"),
    SETTING("mpi-program", TEXT, mpi_program, NULL,
            "what the launcher runs (saddle-mpi, beside saddled)"),
    SETTING("max-ranks", COUNT, max_ranks, "256", "of a job"),
    SETTING("retain-days", NUMBER, retain_days, NULL,
            "delete jobs this long after they end (never)"),
    SETTING("retain-size", SIZE, retain_size, NULL,
            "delete the oldest ended jobs above this size (never)"),
    SETTING("retain-grace", NUMBER, retain_grace, "600",
            "seconds for which retain-size spares a job that has ended"),
    SETTING("retain-audit-days", NUMBER, retain_audit_days, NULL,
            "delete entries of the audit trail after this long (never)"),
    SETTING("allow-anonymous", SWITCH, allow_anonymous, NULL,
            "listen beyond loopback without any token"),
    SETTING("allowed-hosts", TEXT, allowed_hosts, NULL,
            "names, with commas, by which it is reached without tokens"),
    SETTING("tls-certificate", TEXT, tls_certificate, NULL, "a PEM file, to serve HTTPS"),
    SETTING("tls-key", TEXT, tls_key, NULL, "its private key"),
    SETTING("log-level", LEVEL, log_level, "info", LOG_LEVELS),
    {"read-only", SWITCH, AT(read_only), NULL,
     "with 'token create': a token that cannot change anything", true},
    {"member", SWITCH, AT(member), NULL, "with 'token create': a token for its own jobs only",
     true},
    {"expires-days", NUMBER, AT(expires_days), NULL,
     "with 'token create' or 'replace': its lifetime (for ever)", true},
    {"queued-jobs", TEXT, AT(queued_jobs), NULL,
     "with 'quota': most jobs queued or running, or none", true},
    {"stored-bytes", TEXT, AT(stored_bytes), NULL,
     "with 'quota': a SIZE of models and checkpoints, or none", true},
    {"threads", TEXT, AT(threads), NULL, "with 'quota': most threads in use, or none", true},
    {"priority", TEXT, AT(priority), NULL, "with 'quota': the highest priority, or none", true},
    {"version", SWITCH, AT(version), NULL, "print the version", true},
    {"help", SWITCH, AT(help), NULL, "print this", true},
    {0},
};

void config_print_help(FILE *to)
{
    static const char *const placeholders[] = {"TEXT", "NUMBER", "COUNT", "SIZE", "", "LEVEL"};
    fputs("Usage: saddled [flags]\n"
          "       saddled backup FILE [flags]\n"
          "       saddled check [FILE] [flags]    find damage; save what is sound to FILE\n"
          "       saddled token create|replace|revoke NAME | token list [flags]\n"
          "       saddled quota NAME [flags]      show or set a member's quotas\n"
          "       saddled audit [NAME|ID] [flags] who did what, newest first\n\n"
          "Serves linear programs over HTTP. --max-body can also be given as SADDLED_MAX_BODY, or "
          "as\n"
          "max_body in the configuration file, and so on. A SIZE may end in K, M, G or "
          "T.\n\nFlags:\n",
          to);
    for (const struct setting *s = SETTINGS; s->name; s++) {
        int width = fprintf(to, "  --%s %s", s->name, placeholders[s->type]);
        fprintf(to, s->standard ? "%*s%s (%s)\n" : "%*s%s\n", 32 - width, "", s->help, s->standard);
    }
}

static const struct setting *find_setting(const char *name, size_t length)
{
    for (const struct setting *s = SETTINGS; s->name; s++) {
        size_t k = 0;
        while (k < length && (name[k] == '_' ? '-' : tolower((unsigned char)name[k])) == s->name[k])
            k++;
        if (k == length && s->name[k] == '\0')
            return s;
    }
    return NULL;
}

static bool parse_amount(const char *text, enum type type, double *value)
{
    static const char units[] = "KMGT";
    char digits[NAME_SIZE];
    size_t length = (size_t)snprintf(digits, sizeof digits, "%s", text);
    const char *unit = type == SIZE && length > 0 && length < sizeof digits
                           ? strchr(units, toupper((unsigned char)text[length - 1]))
                           : NULL;
    if (unit)
        digits[length - 1] = '\0';
    if (length >= sizeof digits || !saddle_parse_number(digits, value))
        return false;
    *value = unit ? ceil(ldexp(*value, 10 * (int)(unit - units + 1))) : *value;
    return *value > 0 && *value < 0x1p53 && (type == NUMBER || *value == floor(*value));
}

bool config_read_quota(const char *flag, const char *text, int64_t none, int64_t *quota,
                       struct saddle_error *error)
{
    double number = 0;
    bool is_size = strcmp(flag, "stored-bytes") == 0, may_be_zero = strcmp(flag, "threads") != 0;
    if (!text)
        return true;
    if (strcmp(text, "none") != 0 && !(may_be_zero && strcmp(text, "0") == 0) &&
        !parse_amount(text, is_size ? SIZE : COUNT, &number))
        return FAIL(error, BAD_REQUEST, "--%s must be %s, or none, not '%.80s'", flag,
                    is_size       ? "a size such as 512M"
                    : may_be_zero ? "a whole number from 0"
                                  : "a whole number above 0",
                    text);
    *quota = strcmp(text, "none") == 0 ? none : (int64_t)number;
    return true;
}

static bool apply(struct config *config, const struct setting *s, const char *text,
                  const char *place, struct saddle_error *error)
{
    static const char *const expected[] = {
        "text",          "a number above 0", "a whole number above 0", "a size such as 512M",
        "true or false", LOG_LEVELS};
    void *field = (char *)config + s->offset;
    double number = s->type == SWITCH ? choice_index("false|true|0|1", text) % 2
                                      : choice_index(LOG_LEVELS, text);
    bool valid = s->type == TEXT     ? *text != '\0'
                 : s->type >= SWITCH ? number >= 0
                                     : parse_amount(text, s->type, &number);
    if (!valid)
        return FAIL(error, BAD_REQUEST, "%s: %s must be %s, not '%.80s'", place, s->name,
                    expected[s->type], text);
    if (s->type == TEXT)
        *(const char **)field = text;
    else if (s->type == NUMBER)
        *(double *)field = number;
    else
        *(int64_t *)field = (int64_t)number;
    return true;
}

static bool apply_flags(struct config *config, char **words, struct saddle_error *error)
{
    for (int operands = 0; *words; words++) {
        const char *word = strcmp(*words, "-h") == 0 ? "--help" : *words,
                   *equals = strchr(word, '=');
        if (strncmp(word, "--", 2) != 0) {
            if (operands == 3)
                return FAIL(error, BAD_REQUEST, "unexpected argument '%.80s'", word);
            config->operands[operands++] = word;
            continue;
        }
        const struct setting *s = find_setting(word + 2, strcspn(word + 2, "="));
        if (!s)
            return FAIL(error, BAD_REQUEST, "unknown flag %.80s; see 'saddled --help'", word);
        const char *value = equals ? equals + 1 : s->type == SWITCH ? "true" : *++words;
        if (!value)
            return FAIL(error, BAD_REQUEST, "--%s needs a value", s->name);
        if (!apply(config, s, value, "command line", error))
            return false;
    }
    return true;
}

static bool apply_environment(struct config *config, struct saddle_error *error)
{
    for (const struct setting *s = SETTINGS; s->name; s++) {
        char variable[NAME_SIZE] = "SADDLED_", *end = variable + strlen(variable);
        for (const char *at = s->name; *at; at++)
            *end++ = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
        const char *value = s->flag_only ? NULL : getenv(variable);
        if (value && *value && !apply(config, s, value, variable, error))
            return false;
    }
    return true;
}

char *read_text_file(struct arena *arena, const char *path, struct saddle_error *error)
{
    FILE *file = fopen(path, "rb");
    char *text = file ? arena_array(arena, MAX_FILE_SIZE + 1, 1) : NULL;
    size_t size = text ? fread(text, 1, MAX_FILE_SIZE, file) : 0;
    bool ok = text && !ferror(file) && size < MAX_FILE_SIZE && strlen(text) == size;
    if (!ok)
        saddle_fail(error, SADDLE_IO_ERROR, "cannot read %s: %s", path,
                    text && !ferror(file) ? "it is not a short UTF-8 text" : strerror(errno));
    if (file)
        fclose(file);
    return !ok ? NULL : strncmp(text, "\xef\xbb\xbf", 3) == 0 ? text + 3 : text;
}

static char *trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static bool apply_file(struct config *config, const char *path, struct saddle_error *error)
{
    char *rest = read_text_file(&config->arena, path, error);
    if (!rest)
        return false;
    for (int number = 1; rest; number++) {
        char place[256], *value = strsep(&rest, "\n");
        char *comment = strstr(value, " #");
        if (comment)
            *comment = '\0';
        const char *name = trim(strsep(&value, "="));
        if (*name == '#' || (*name == '\0' && !value))
            continue;
        const struct setting *s = find_setting(name, strlen(name));
        snprintf(place, sizeof place, "%.200s, line %d", path, number);
        if (!value || !s || s->flag_only)
            return FAIL(error, BAD_REQUEST,
                        value ? "%s: unknown setting '%.80s'"
                              : "%s: expected name = value, not '%.80s'",
                        place, name);
        if (!apply(config, s, trim(value), place, error))
            return false;
    }
    return true;
}

static const char *standard_data_dir(struct arena *arena)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    char path[PATH_MAX];
    if (state && *state)
        snprintf(path, sizeof path, "%s/saddle", state);
    else
        snprintf(path, sizeof path, "%s/.local/state/saddle", home ? home : ".");
    return arena_text(arena, path);
}

static const char *standard_mpi_program(struct arena *arena)
{
    char own[PATH_MAX] = "", path[PATH_MAX + 16];
    uv_exepath(own, &(size_t){sizeof own});
    snprintf(path, sizeof path, "%s/saddle-mpi", dirname(own));
    return arena_text(arena, path);
}

static bool fill_computed_defaults(struct config *config, struct saddle_error *error)
{
    config->cores = config->cores ? config->cores : available_cores();
    config->workers =
        config->workers && config->workers < config->cores ? config->workers : config->cores;
    config->max_memory = config->max_memory ? config->max_memory : available_memory() / 5 * 4;
    /* Stop reading a model as soon as it is certain not to fit. */
    struct saddle_limits *limits = &config->input.model;
    int64_t fixed = saddle_memory_estimate(0, 0, 0);
    int64_t lines = 1 + config->max_memory / (saddle_memory_estimate(1, 0, 0) - fixed);
    int64_t nonzeros = 1 + config->max_memory / (saddle_memory_estimate(0, 0, 1) - fixed);
    limits->rows = limits->rows < lines ? limits->rows : lines;
    limits->columns = limits->columns < lines ? limits->columns : lines;
    limits->nonzeros = limits->nonzeros < nonzeros ? limits->nonzeros : nonzeros;
    limits->memory = config->max_memory;
    config->data_dir = config->data_dir ? config->data_dir : standard_data_dir(&config->arena);
    config->mpi_program =
        config->mpi_program ? config->mpi_program : standard_mpi_program(&config->arena);
    return arena_check(&config->arena, error);
}

bool config_load(struct config *config, char **words, struct saddle_error *error)
{
    struct config first = {0};
    *config = first;
    for (const struct setting *s = SETTINGS; s->name; s++)
        if (s->standard)
            apply(config, s, s->standard, "default", error);
    return apply_environment(&first, error) && apply_flags(&first, words, error) &&
           (!first.config_file || apply_file(config, first.config_file, error)) &&
           apply_environment(config, error) && apply_flags(config, words, error) &&
           (!config->tls_certificate == !config->tls_key ||
            FAIL(error, BAD_REQUEST, "tls-certificate and tls-key go together")) &&
           fill_computed_defaults(config, error);
}
