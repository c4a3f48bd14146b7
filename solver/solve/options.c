#include "solve/options.h"

#include "first_order/methods/method.h"
#include "support/error.h"
#include "support/memory.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum type {
    NUMBER,
    COUNT,
    CHOICE
};

struct option {
    struct saddle_option_info info;
    enum type type;
    size_t offset;
    double above, below; /* the open interval of valid numbers */
};

#define FIELD(field) offsetof(struct saddle_options, field)
#define NUMBER_OPTION(path, name, above, below, help)                                              \
    {{#name, "NUMBER", help}, NUMBER, FIELD(path name), above, below}
#define GAP_OPTION(name, help) NUMBER_OPTION(, name, -DBL_TRUE_MIN, INFINITY, help)
#define COUNT_OPTION(path, name, least, help)                                                      \
    {{#name, "COUNT", help}, COUNT, FIELD(path name), (least) - 1, 0x1p53}
#define CHOICE_OPTION(path, name, choices, help)                                                   \
    {{#name, choices, help}, CHOICE, FIELD(path name), 0, 0}
#define BOOLEAN "false|true"

static const struct option OPTIONS[] = {
    NUMBER_OPTION(, tolerance, 0, 1, "accuracy at which a solve is optimal (1e-6)"),
    CHOICE_OPTION(, criterion, "guarded|relative|absolute", "how accuracy is measured (guarded)"),
    NUMBER_OPTION(, time_limit, 0, INFINITY, "seconds of solving, counted across resumes"),
    COUNT_OPTION(, iteration_limit, 0, "iterations, counted across resumes"),
    COUNT_OPTION(, threads, 1, "most threads to use, in each rank (all cores)"),
    {{"ranks", "COUNT", "MPI processes to spread the model over (1)"},
     COUNT,
     FIELD(ranks),
     0,
     0x1p31},
    CHOICE_OPTION(, relax_integrality, BOOLEAN, "treat integer columns as continuous (false)"),
    CHOICE_OPTION(, sense, "model|minimize|maximize", "overrides the model's objective sense"),
    CHOICE_OPTION(algorithm., presolve, BOOLEAN, "simplify the model first (true)"),
    CHOICE_OPTION(algorithm., scaling, BOOLEAN, "give each row and column its own step (true)"),
    CHOICE_OPTION(algorithm., working_set, BOOLEAN, "iterate only on what is still moving (true)"),
    CHOICE_OPTION(algorithm., method, "auto|halpern|pdhg|egm|admm|ppm|simplex|barrier",
                  "auto may use any; the others use only the one named (auto)"),
    CHOICE_OPTION(algorithm., restart, "adaptive|flexible|fixed|none",
                  "when to restart (adaptive)"),
    COUNT_OPTION(algorithm., restart_length, 1, "iterations between fixed restarts"),
    NUMBER_OPTION(algorithm., sharpness, 0, INFINITY,
                  "the sharpness constant, from which the fixed restart length follows"),
    NUMBER_OPTION(algorithm., restart_beta, 0, 1,
                  "decay that triggers a restart (0.2 with a Halpern anchor, otherwise 1/e)"),
    COUNT_OPTION(algorithm., check_interval, 1, "iterations between restart checks"),
    NUMBER_OPTION(algorithm., step_scale, 0, INFINITY, "the step as a fraction of 1/||A||"),
    NUMBER_OPTION(algorithm., primal_weight, 0, INFINITY,
                  "ratio of dual to primal step, which then stays fixed unless a rule is given"),
    CHOICE_OPTION(algorithm., primal_weight_rule, "adaptive|fixed|search",
                  "how the primal weight is chosen (adaptive)"),
    CHOICE_OPTION(, preset, "default|paper", "paper: the experimental set-up of Applegate et al."),
    CHOICE_OPTION(algorithm., kernels, "auto|avx512|avx2|portable", "instruction set (auto)"),
    {{"keep_checkpoints", "COUNT|all", "how many checkpoints the daemon keeps for the job (3)"},
     COUNT,
     FIELD(keep_checkpoints),
     0,
     0x1p53},
    CHOICE_OPTION(
        , checkpoints, "every_restart|budgeted",
        "budgeted: the daemon saves only what costs under 2% of the time (every_restart)"),
    CHOICE_OPTION(, crossover, "auto|on|off",
                  "go on to an exact vertex; auto: within a budget, if method is auto (auto)"),
    CHOICE_OPTION(, conflict, "auto|on|off",
                  "if infeasible, find a minimal conflict; auto: within a budget (auto)"),
    GAP_OPTION(mip_gap, "with integers: the relative gap at which a solve is optimal (1e-4)"),
    GAP_OPTION(mip_absolute_gap, "the same in the objective's units; either will do (1e-6)"),
    COUNT_OPTION(, node_limit, 0, "nodes of the search, counted across resumes"),
};

const struct saddle_option_info *saddle_option_info(int index)
{
    return index >= 0 && index < COUNT_OF(OPTIONS) ? &OPTIONS[index].info : NULL;
}

static const struct option *find_option(const char *name)
{
    for (int k = 0; k < COUNT_OF(OPTIONS); k++)
        if (strcmp(OPTIONS[k].info.name, name) == 0)
            return &OPTIONS[k];
    return NULL;
}

static bool given(const struct saddle_options *options, const char *name)
{
    const struct option *option = find_option(name);
    return options && option && options->given >> (option - OPTIONS) & 1;
}

/* Copies choice number `index` to `word`. False past the last. */
static bool choice_at(const char *choices, int index, char word[SADDLE_NUMBER_SIZE])
{
    for (; index > 0; index--) {
        choices = strchr(choices, '|');
        if (!choices)
            return false;
        choices++;
    }
    snprintf(word, SADDLE_NUMBER_SIZE, "%.*s", (int)strcspn(choices, "|"), choices);
    return true;
}

static bool parse_choice(const struct option *option, const char *text, int *choice)
{
    char word[SADDLE_NUMBER_SIZE];
    if (strcmp(option->info.values, BOOLEAN) == 0)
        text = strcmp(text, "1") == 0 ? "true" : strcmp(text, "0") == 0 ? "false" : text;
    for (int k = 0; choice_at(option->info.values, k, word); k++) {
        if (strcasecmp(word, text) == 0) {
            *choice = k;
            return true;
        }
    }
    return false;
}

static bool parse_value(const struct option *option, const char *text, void *field)
{
    double number;
    if (option->type == CHOICE)
        return parse_choice(option, text, field);
    if (strstr(option->info.values, "|all") && strcmp(text, "all") == 0) {
        *(int64_t *)field = INT64_MAX;
        return true;
    }
    if (!saddle_parse_number(text, &number) || number <= option->above || number >= option->below ||
        (option->type == COUNT && number != floor(number)))
        return false;
    if (option->type == COUNT)
        *(int64_t *)field = (int64_t)number;
    else
        *(double *)field = number;
    return true;
}

bool saddle_options_set(struct saddle_options *options, const char *name, const char *value,
                        struct saddle_error *error)
{
    const struct option *option = find_option(name);
    if (!option)
        return saddle_fail(error, SADDLE_INVALID_OPTION, "unknown option '%.80s'", name);
    if (parse_value(option, value, (char *)options + option->offset)) {
        options->given |= (uint64_t)1 << (option - OPTIONS);
        return true;
    }
    char valid[128];
    if (option->type == CHOICE)
        snprintf(valid, sizeof valid, "one of %s", option->info.values);
    else if (option->type == COUNT)
        snprintf(valid, sizeof valid, "a whole number from %d%s", (int)option->above + 1,
                 strstr(option->info.values, "|all") ? ", or all" : "");
    else
        snprintf(valid, sizeof valid, "a number %s 0%s", option->above < 0 ? "from" : "above",
                 option->below == 1 ? " and below 1" : "");
    return saddle_fail(error, SADDLE_INVALID_OPTION, "option %s must be %s, not '%.80s'", name,
                       valid, value);
}

bool saddle_options_get(const struct saddle_options *options, const char *name,
                        char value[SADDLE_NUMBER_SIZE])
{
    if (!given(options, name))
        return false;
    const struct option *option = find_option(name);
    const void *field = (const char *)options + option->offset;
    if (option->type == CHOICE)
        choice_at(option->info.values, *(const int *)field, value);
    else if (option->type == NUMBER)
        saddle_format_number(*(const double *)field, value);
    else if (*(const int64_t *)field == INT64_MAX)
        snprintf(value, SADDLE_NUMBER_SIZE, "all");
    else
        snprintf(value, SADDLE_NUMBER_SIZE, "%lld", (long long)*(const int64_t *)field);
    return true;
}

struct saddle_options options_resolved(const struct saddle_options *options)
{
    struct saddle_options all = options ? *options : (struct saddle_options){0};
    struct algorithm_options *algorithm = &all.algorithm;
    bool paper = all.preset == PRESET_PAPER;
#define DEFAULT(owner, name, value) (owner).name = given(options, #name) ? (owner).name : (value)
    DEFAULT(all, tolerance, 1e-6);
    DEFAULT(all, criterion, paper ? CRITERION_ABSOLUTE : CRITERION_GUARDED);
    DEFAULT(all, time_limit, INFINITY);
    DEFAULT(all, iteration_limit, INT64_MAX);
    DEFAULT(all, mip_gap, 1e-4);
    DEFAULT(all, mip_absolute_gap, 1e-6);
    DEFAULT(all, node_limit, INT64_MAX);
    if (paper && algorithm->method == METHOD_AUTO)
        algorithm->method = METHOD_PDHG;
    if (all.crossover == EFFORT_AUTO && (algorithm->method != METHOD_AUTO || all.ranks > 1))
        all.crossover = EFFORT_OFF;
    if (all.conflict == EFFORT_AUTO && all.ranks > 1)
        all.conflict = EFFORT_OFF;
    bool anchored = is_anchored(algorithm->method);
    bool has_length = given(options, "restart_length") || given(options, "sharpness");
    DEFAULT(*algorithm, presolve, !paper);
    DEFAULT(*algorithm, scaling, !paper);
    DEFAULT(*algorithm, restart, has_length ? RESTART_FIXED : RESTART_ADAPTIVE);
    DEFAULT(*algorithm, working_set, anchored && algorithm->restart == RESTART_ADAPTIVE);
    DEFAULT(*algorithm, restart_beta, anchored ? 0.2 : exp(-1));
    DEFAULT(*algorithm, check_interval, paper ? 30 : 40);
    DEFAULT(*algorithm, step_scale,
            algorithm->method == METHOD_PPM ? 4
            : paper                         ? 0.8
            : anchored                      ? 0.998
                                            : 0.9);
    DEFAULT(*algorithm, primal_weight_rule,
            given(options, "primal_weight") ? WEIGHT_FIXED
            : paper                         ? WEIGHT_SEARCH
                                            : WEIGHT_ADAPTIVE);
#undef DEFAULT
    return all;
}

const char *method_name(const struct saddle_options *options, enum saddle_phase phase)
{
    if (phase == SADDLE_PHASE_BARRIER || phase == SADDLE_PHASE_BRANCH_AND_CUT)
        return saddle_phase_name(phase);
    if (phase != SADDLE_PHASE_FIRST_ORDER || options->algorithm.method == METHOD_SIMPLEX)
        return "simplex";
    return method_named(options->algorithm.method)->name;
}

bool has_one_phase(const struct saddle_options *options)
{
    int method = options->algorithm.method;
    return options->ranks > 1 ||
           (options->crossover == EFFORT_OFF && method != METHOD_AUTO && method < METHOD_SIMPLEX);
}

const char *first_order_option(const struct saddle_options *options)
{
    static const char *const names[] = {
        "scaling",      "working_set",    "restart",    "restart_length", "sharpness",
        "restart_beta", "check_interval", "step_scale", "primal_weight",  "primal_weight_rule"};
    for (int k = 0; k < COUNT_OF(names); k++)
        if (given(options, names[k]))
            return names[k];
    return options->preset == PRESET_PAPER ? "preset=paper" : NULL;
}

/* Why the options cannot be used together, or NULL. */
static const char *contradiction(const struct saddle_options *options,
                                 const struct saddle_options *all)
{
    const struct algorithm_options *algorithm = &all->algorithm;
    int method = algorithm->method, restart = algorithm->restart;
    bool anchored = is_anchored(method);
    bool length = given(options, "restart_length"), sharpness = given(options, "sharpness");
    if (anchored && all->preset == PRESET_PAPER)
        return "preset=paper does not apply to this method, only to pdhg, egm, admm and ppm";
    if (anchored && restart == RESTART_FLEXIBLE)
        return "restart=flexible does not apply to this method, which keeps no average; choose "
               "pdhg, egm, admm or ppm";
    if (anchored && sharpness)
        return "sharpness does not apply to this method, only to pdhg, egm, admm and ppm";
    if (!anchored && algorithm->working_set)
        return "working_set does not apply to this method, only to auto and halpern";
    if (restart != RESTART_ADAPTIVE && algorithm->working_set)
        return "working_set does not apply unless restart=adaptive";
    if (all->ranks > 1 && method >= METHOD_ADMM)
        return "this method does not run on several ranks; choose auto, halpern, pdhg or egm";
    if (all->ranks > 1 && all->crossover == EFFORT_ON)
        return "crossover does not run on several ranks; fork the finished job with ranks=1 and "
               "crossover=on";
    if (all->ranks > 1 && all->conflict == EFFORT_ON)
        return "a conflict is not sought on several ranks; resume the finished job with ranks=1 "
               "and "
               "conflict=on";
    if (method == METHOD_ADMM && given(options, "step_scale"))
        return "step_scale does not apply to this method, whose only step is primal_weight";
    if (method != METHOD_PPM && algorithm->step_scale > 1)
        return "step_scale above 1 does not apply to this method, which would diverge";
    if (restart != RESTART_FIXED && length)
        return "restart_length does not apply unless restart=fixed";
    if (restart != RESTART_FIXED && sharpness)
        return "sharpness does not apply unless restart=fixed";
    if (restart == RESTART_FIXED && length == sharpness)
        return anchored ? "restart=fixed needs restart_length"
                        : "restart=fixed needs either restart_length or sharpness";
    if (given(options, "restart_beta") && (restart == RESTART_NONE || length))
        return "restart_beta does not apply with restart=none or a restart_length";
    if (algorithm->primal_weight_rule == WEIGHT_SEARCH && given(options, "primal_weight"))
        return "primal_weight does not apply with primal_weight_rule=search, which chooses it";
    if (!kernels_select(algorithm->kernels))
        return "this processor lacks the instructions that the option kernels asks for";
    return NULL;
}

bool is_searched(const struct saddle_model *model, const struct saddle_options *options)
{
    return !options->relax_integrality && saddle_model_has_integers(model);
}

bool saddle_options_suit(const struct saddle_options *options, const struct saddle_model *model,
                         struct saddle_error *error)
{
    return !options || options->ranks <= 1 || !is_searched(model, options) ||
           saddle_fail(error, SADDLE_INVALID_OPTION,
                       "a model with integer columns is solved in one process; leave out ranks, or "
                       "set relax_integrality to solve its relaxation");
}

bool saddle_options_check(const struct saddle_options *options, struct saddle_error *error)
{
    struct saddle_options all = options_resolved(options);
    const char *why = contradiction(options, &all);
    char method[SADDLE_NUMBER_SIZE];
    choice_at(find_option("method")->info.values, all.algorithm.method, method);
    if (all.algorithm.method >= METHOD_SIMPLEX && first_order_option(&all))
        return saddle_fail(
            error, SADDLE_INVALID_OPTION,
            "method %s: %s does not apply to this method, only to the first-order ones", method,
            first_order_option(&all));
    return !why || saddle_fail(error, SADDLE_INVALID_OPTION, "method %s: %s", method, why);
}

struct saddle_options *saddle_options_create(struct saddle_error *error)
{
    struct saddle_options *options = calloc(1, sizeof *options);
    if (!options)
        out_of_memory(error);
    return options;
}

void saddle_options_free(struct saddle_options *options)
{
    free(options);
}
