/* saddled: the daemon, and the commands that look after its data. */
#include "server/commands.h"
#include "server/store/store.h"
#include "server/support/log.h"

#include <jansson.h>
#include <malloc.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

static void prepare_process(void)
{
    struct rlimit files;
    umask(0077);
    /* Both then show as errors from the write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    /* Each arena reserves address space, and keeps what its threads have freed. */
    mallopt(M_ARENA_MAX, 4);
    json_object_seed(0);
}

static bool is_command(const struct config *config, const char *first, const char *second)
{
    const char *const *words = config->operands;
    return words[0] && strcmp(words[0], first) == 0 &&
           (!second || (words[1] && choice_index(second, words[1]) >= 0));
}

/* Ignoring one of these would leave someone with more than was meant. */
static bool check_flags(const struct config *config, struct saddle_error *error)
{
    if (config->member && !is_command(config, "token", "create"))
        return FAIL(error, BAD_REQUEST, "--member goes with 'token create NAME'");
    if (config->expires_days > 0 && !is_command(config, "token", "create|replace"))
        return FAIL(error, BAD_REQUEST,
                    "--expires-days goes with 'token create NAME' or 'token replace NAME'");
    if (config->read_only && is_command(config, "token", "replace"))
        return FAIL(
            error, BAD_REQUEST,
            "a replaced token keeps its rights; to change them, revoke it and create it again");
    return !(config->queued_jobs || config->stored_bytes || config->threads || config->priority) ||
           is_command(config, "quota", NULL) ||
           FAIL(error, BAD_REQUEST,
                "--queued-jobs, --stored-bytes, --threads and --priority go with 'quota NAME'");
}

static bool run(struct config *config, struct saddle_error *error)
{
    const char *const *operands = config->operands;
    log_set_level((enum log_level)config->log_level);
    if (config->help)
        config_print_help(stdout);
    else if (config->version)
        puts("saddled " SADDLE_VERSION);
    else if (!operands[0])
        return serve(config, error);
    else if (strcmp(operands[0], "token") == 0)
        return manage_tokens(config, error);
    else if (strcmp(operands[0], "quota") == 0)
        return manage_quotas(config, error);
    else if (strcmp(operands[0], "audit") == 0)
        return print_audit_trail(config, error);
    else if (strcmp(operands[0], "check") == 0)
        return check_store(config, error);
    else if (strcmp(operands[0], "backup") == 0)
        return operands[1] && !operands[2] ? store_backup(config->data_dir, operands[1], error)
                                           : FAIL(error, BAD_REQUEST, "use 'saddled backup FILE'");
    else
        return FAIL(error, BAD_REQUEST, "unknown command '%.80s'; see 'saddled --help'",
                    operands[0]);
    return true;
}

int main(int count, char **words)
{
    struct config config;
    struct saddle_error error;
    prepare_process();
    bool ok = config_load(&config, words + (count > 0), &error) && check_flags(&config, &error) &&
              run(&config, &error);
    arena_free(&config.arena);
    if (!ok)
        fprintf(stderr, "saddled: %s\n", error.message);
    return ok ? 0 : failed_with(&error, BAD_REQUEST) ? 2 : 1;
}
