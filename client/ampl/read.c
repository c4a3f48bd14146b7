#include "client/ampl/nl.h"
#include "client/ampl/session.h"

#include <ampl-netlib-solvers/nlp.h>
#include <math.h>

#define REFUSAL ", and Saddle solves only linear models, with or without integers"

static SufDecl SUFFIXES[] = {
    {"sstatus", NULL, ASL_Sufkind_var, 0},
    {"sstatus", NULL, ASL_Sufkind_con, 0},
    {"iis", IIS_TABLE, ASL_Sufkind_var | ASL_Sufkind_outonly, 0},
    {"iis", IIS_TABLE, ASL_Sufkind_con | ASL_Sufkind_outonly, 0},
    {"sosno", NULL, ASL_Sufkind_var | ASL_Sufkind_real, 0},
    {"sos", NULL, ASL_Sufkind_var, 0},
};

static char *set_option(Option_Info *info, keyword *key, char *text)
{
    struct saddle_error error;
    char value[SADDLE_NUMBER_SIZE * 2];
    size_t length = strcspn(text, " \t\n");
    snprintf(value, sizeof value, "%.*s", (int)length, text);
    if (!saddle_options_set(key->info, key->name, value, &error)) {
        complain_of(NULL, &error);
        badopt_ASL(info);
    }
    return text + length;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const keyword *)a)->name, ((const keyword *)b)->name);
}

static void list_keywords(struct session *session, struct saddle_options *options, const char **url,
                          int *level, int *objective)
{
    const keyword own[] = {
        KW("objno", I_val, objective, "which objective, from 1 (1); 0 for none"),
        KW("outlev", I_val, level, "1 shows progress (0)"),
        KW("url", C_val, url, "a daemon, or local (SADDLE_URL, or else local)"),
        KW("version", Ver_val, NULL, "print the version"),
        KW("wantsol", WS_val, NULL, WS_desc_ASL + 5),
    };
    int count = 0;
    while (saddle_option_info(count))
        count++;
    ASL *asl = session->asl;
    keyword *all = M1alloc(sizeof own + (size_t)count * sizeof *all);
    for (int k = 0; k < count; k++)
        all[k] = (keyword)KW((char *)saddle_option_info(k)->name, set_option, options,
                             (char *)saddle_option_info(k)->help);
    memcpy(all + count, own, sizeof own);
    count += sizeof own / sizeof *own;
    qsort(all, (size_t)count, sizeof *all, by_name);
    session->info =
        (Option_Info){"saddle-ampl", "Saddle " SADDLE_VERSION,           "saddle_options", all,
                      count,         .version = "Saddle " SADDLE_VERSION};
}

/* A file counts the constraints and objectives that may be nonlinear, and those come first. JuMP
 * always counts its objective, though the nonlinear part may be just a number. */
static bool is_number(const cde *part)
{
    return part->e->op == f_OPNUM;
}

static bool check_linear(ASL *asl, int objective, struct saddle_error *error)
{
    const SufDesc *sets[] = {suf_get("sosno", ASL_Sufkind_var), suf_get("sos", ASL_Sufkind_var)};
    const struct Edag1info *parts = &((ASL_fg *)asl)->I;
    for (int i = 0; i < nlc; i++)
        if (!is_number(&parts->con_de_[i]))
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "constraint '%.80s' is nonlinear" REFUSAL, con_name(i));
    if (objective >= 0 && objective < nlo && !is_number(&parts->obj_de_[objective]))
        return saddle_fail(error, SADDLE_INVALID_MODEL, "objective '%.80s' is nonlinear" REFUSAL,
                           obj_name(objective));
    if (n_lcon > 0)
        return saddle_fail(error, SADDLE_INVALID_MODEL, "constraint '%.80s' is logical" REFUSAL,
                           lcon_name(0));
    for (int i = 0; n_cc > 0 && i < n_con; i++)
        if (cvar[i] > 0)
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "constraint '%.80s' is a complementarity" REFUSAL, con_name(i));
    for (int j = 0; j < n_var; j++)
        if ((sets[0]->u.r && sets[0]->u.r[j] != 0) || (sets[1]->u.i && sets[1]->u.i[j] != 0))
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "variable '%.80s' is in a special ordered set" REFUSAL, var_name(j));
    return true;
}

/* A file lists the variables in groups, each of which ends with its integers: those that may be
 * nonlinear in both constraints and objectives, only in the first, only in the second, and the
 * rest. */
static void mark_integers(ASL *asl, struct saddle_model *model)
{
    const int ends[] = {nlvb, nlvc, nlvo, n_var}, counts[] = {nlvbi, nlvci, nlvoi, nbv + niv};
    for (int group = 0; group < 4; group++)
        for (int j = ends[group] - counts[group]; j < ends[group]; j++)
            if (j >= 0 && j < n_var)
                model->is_integer[j] = true;
}

/* A linear body may still have a constant, which is its value at the origin. */
static void fill_numbers(ASL *asl, int objective, struct saddle_model *model)
{
    real *origin = M1zapalloc((size_t)(n_var + 1) * sizeof *origin);
    int64_t end = 0;
    for (int j = 0; j < n_var; j++) {
        model->column_lower[j] = LUv[2 * (size_t)j];
        model->column_upper[j] = LUv[2 * (size_t)j + 1];
    }
    xknown(origin);
    for (int i = 0; i < n_con; i++) {
        double constant = conival(i, origin, NULL);
        model->row_lower[i] = LUrhs[2 * (size_t)i] - constant;
        model->row_upper[i] = LUrhs[2 * (size_t)i + 1] - constant;
        for (const cgrad *term = Cgrad[i]; term; term = term->next, end++) {
            model->entry_columns[end] = term->varno;
            model->entry_values[end] = term->coef;
        }
        model->row_starts[i + 1] = end;
    }
    if (objective < 0)
        return;
    model->maximize = objtype[objective] != 0;
    model->offset = objval(objective, origin, NULL);
    for (const ograd *term = Ograd[objective]; term; term = term->next)
        model->objective[term->varno] += term->coef;
}

static bool add_names(ASL *asl, struct saddle_model *model, struct saddle_error *error)
{
    bool ok = true;
    for (int j = 0; ok && j < n_var; j++)
        ok = saddle_strings_add(&model->column_names, var_name(j), error);
    for (int i = 0; ok && i < n_con; i++)
        ok = saddle_strings_add(&model->row_names, con_name(i), error);
    return ok;
}

static char **words_of(struct arena *arena, const int *statuses, int count, char *otherwise)
{
    char **words = arena_array(arena, (size_t)count, sizeof *words);
    for (int k = 0; words && k < count; k++) {
        int status = statuses ? statuses[k] : SSTATUS_NONE;
        words[k] = status == SSTATUS_NONE    ? otherwise
                   : status == SSTATUS_BASIC ? "basic"
                   : status == SSTATUS_UPPER ? "upper"
                                             : "lower";
    }
    return words;
}

static bool read_basis(ASL *asl, struct submission *problem, struct saddle_error *error)
{
    const int *columns = suf_get("sstatus", ASL_Sufkind_var)->u.i,
              *rows = suf_get("sstatus", ASL_Sufkind_con)->u.i;
    Saddle__Start *start = problem->start = columns ? NEW_MESSAGE(&problem->arena, start) : NULL;
    if (start) {
        start->n_column_status = (size_t)n_var;
        start->n_row_status = (size_t)n_con;
        start->column_status = words_of(&problem->arena, columns, n_var, "lower");
        start->row_status = words_of(&problem->arena, rows, n_con, "basic");
    }
    return arena_check(&problem->arena, error);
}

/* The variables' present values. AMPL leaves out those that are 0. */
static bool read_values(ASL *asl, struct submission *problem, struct saddle_error *error)
{
    problem->start = X0 ? NEW_MESSAGE(&problem->arena, start) : NULL;
    if (problem->start) {
        problem->start->n_x = (size_t)n_var;
        problem->start->x = X0;
    }
    return arena_check(&problem->arena, error);
}

/* The library accepts a file that ends between two segments. The coefficients come last. */
static bool is_whole(ASL *asl)
{
    int64_t entries = 0, costs = 0;
    for (int i = 0; i < n_con; i++)
        for (const cgrad *term = Cgrad[i]; term; term = term->next)
            entries++;
    for (int k = 0; k < n_obj; k++)
        for (const ograd *term = Ograd[k]; term; term = term->next)
            costs++;
    return entries == nzc && costs == nzo;
}

/* AMPL and Pyomo end the first line with "# problem NAME". Pyomo's files have random names. */
static char *name_of_problem(struct arena *arena, const char *path)
{
    char line[256] = "";
    FILE *file = fopen(path, "r");
    char *name = file && fgets(line, sizeof line, file) ? strstr(line, "# problem ") : NULL;
    if (file)
        fclose(file);
    name = name ? name + strlen("# problem ") : basename(path);
    char *copy = arena_text(arena, saddle_is_utf8(name) ? name : "");
    if (copy)
        copy[strcspn(copy, "\r\n")] = '\0';
    return copy;
}

static bool read_model(ASL *asl, char *stub, int objective, struct submission *problem,
                       struct saddle_error *error)
{
    FILE *file = jac0dim(stub, (fint)strlen(stub));
    want_derivs = 0;
    want_xpi0 = 1;
    if (objective < 0 || (objective > n_obj && objective != 1))
        return saddle_fail(error, SADDLE_INVALID_OPTION, "objno must be from 0 to %d", n_obj);
    objective = objective <= n_obj ? objective - 1 : -1;
    obj_no = objective;
    cvar = n_cc > 0 ? M1zapalloc((size_t)n_con * sizeof *cvar) : NULL;
    if (fg_read(file, ASL_return_read_err | ASL_allow_CLP | ASL_allow_missing_funcs) != 0 ||
        !is_whole(asl))
        return saddle_fail(error, SADDLE_INVALID_MODEL, "%.200s is damaged, or cut short",
                           filename);
    if (!check_linear(asl, objective, error) ||
        !(problem->model = saddle_model_create(n_con, n_var, nzc, error)))
        return false;
    fill_numbers(asl, objective, problem->model);
    problem->name = name_of_problem(&problem->arena, filename);
    mark_integers(asl, problem->model);
    return add_names(asl, problem->model, error) &&
           saddle_model_finish(problem->model, problem->options, error) &&
           (saddle_model_has_integers(problem->model) ? read_values : read_basis)(asl, problem,
                                                                                  error);
}

struct session *read_problem(char **words, struct submission *problem, const char **url,
                             bool *shows_progress)
{
    struct saddle_error error;
    ASL *asl = ASL_alloc(ASL_read_fg);
    struct session *session = M1alloc(sizeof *session);
    int level = 0, objective = 1;
    session->asl = asl;
    *problem = (struct submission){.options = saddle_options_create(&error)};
    if (!problem->options)
        exit(complain_of(NULL, &error));
    list_keywords(session, problem->options, url, &level, &objective);
    suf_declare(SUFFIXES, sizeof SUFFIXES / sizeof *SUFFIXES);
    char *stub = getstops(words, &session->info);
    if (!saddle_options_check(problem->options, &error) ||
        !read_model(asl, stub, objective, problem, &error))
        exit(complain_of(NULL, &error));
    *shows_progress = level > 0;
    return session;
}
