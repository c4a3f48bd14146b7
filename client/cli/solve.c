/* saddle solve: no daemon. */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/files.h"
#include "client/cli/input.h"
#include "proto/ranging.h"
#include "proto/tables.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* A checkpoint is written at a restart, or failing that after this long, but never more often than
 * keeps the writing to a twentieth of the time. */
#define SECONDS_BETWEEN_CHECKPOINTS 30.0
#define SOLVING_PER_WRITING 20.0

struct checkpoint_file {
    const char *path; /* NULL for none */
    double written_at, cost;
};

static bool restore(struct saddle_solver *solver, const char *path, struct saddle_error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return errno == ENOENT ||
               saddle_fail(error, SADDLE_IO_ERROR, "cannot read: %s", strerror(errno));
    bool ok = saddle_solver_restore(solver, saddle_file_source(file), error);
    fclose(file);
    if (ok)
        complain(0, "continuing from iteration %lld",
                 (long long)saddle_solver_progress(solver)->iteration);
    return ok;
}

/* A failure is reported, and the solve goes on. */
static bool save(struct saddle_solver *solver, struct checkpoint_file *checkpoint)
{
    struct output_file output;
    struct saddle_error error;
    if (!checkpoint->path || !saddle_solver_can_save(solver))
        return false;
    double began = monotonic_seconds();
    bool ok = output_file_open(&output, checkpoint->path, &error) &&
              output_file_close(&output,
                                saddle_solver_save(solver, saddle_file_sink(output.file), &error),
                                &error);
    checkpoint->written_at = monotonic_seconds();
    checkpoint->cost = ok ? checkpoint->written_at - began : 1;
    if (!ok)
        complain_of(checkpoint->path, &error);
    return ok;
}

static enum saddle_event drive(struct saddle_solver *solver, struct checkpoint_file *checkpoint,
                               struct progress_table *table, struct saddle_error *error)
{
    for (bool restarted = false; !interrupted;) {
        enum saddle_event event = saddle_solver_advance(solver, error);
        if (event == SADDLE_EVENT_DONE || event == SADDLE_EVENT_FAILED)
            return event;
        if (event != SADDLE_EVENT_WORKING) {
            Saddle__TracePoint point;
            progress_to_message(&point, saddle_solver_progress(solver));
            progress_table_show(table, &point);
        }
        restarted |= event == SADDLE_EVENT_RESTART;
        double wait = fmax(SOLVING_PER_WRITING * checkpoint->cost,
                           restarted ? 0 : SECONDS_BETWEEN_CHECKPOINTS);
        if (checkpoint->path && monotonic_seconds() - checkpoint->written_at >= wait &&
            save(solver, checkpoint))
            restarted = false;
    }
    return SADDLE_EVENT_WORKING;
}

static bool write_conflict(const char *path, const struct saddle_model *model,
                           const struct saddle_conflict *conflict, struct saddle_error *error)
{
    struct output_file output;
    struct saddle_model *small = saddle_conflict_model(model, conflict, error);
    enum saddle_format format = has_extension(path, "mps") ? SADDLE_FORMAT_MPS : SADDLE_FORMAT_LP;
    bool ok = small && output_file_open(&output, path, error) &&
              output_file_close(
                  &output, saddle_model_write(small, format, saddle_file_sink(output.file), error),
                  error);
    saddle_model_free(small);
    return ok;
}

static bool write_ranging(const char *path, const struct saddle_model *model,
                          const struct saddle_result *result, struct saddle_error *error)
{
    struct output_file output;
    struct arena arena = {0};
    const Saddle__Ranging *ranging = ranging_to_message(
        &arena, model, result, (struct ranging_query){.page.limit = INT64_MAX}, error);
    bool ok = ranging && output_file_open(&output, path, error) &&
              output_file_close(
                  &output, write_ranging_csv(ranging, saddle_file_sink(output.file), error), error);
    arena_free(&arena);
    return ok;
}

/* Each is written if the status calls for it. */
static bool write_explanations(const struct arguments *arguments, const struct saddle_model *model,
                               const struct saddle_result *result)
{
    const char *conflict = flag_value(arguments, "write-conflict"),
               *ranging = flag_value(arguments, "write-ranging");
    struct saddle_error error;
    if (conflict && result->conflict && !write_conflict(conflict, model, result->conflict, &error))
        return complain(false, "%s: %s", conflict, error.message);
    if (ranging && result->status == SADDLE_OPTIMAL &&
        !write_ranging(ranging, model, result, &error))
        return complain(false, "%s: %s%s", ranging, error.message,
                        result->vertex || result->has_integers ? "" : "; use --crossover on");
    return true;
}

static int report(const struct arguments *arguments, struct saddle_solver *solver,
                  const struct saddle_model *model)
{
    struct saddle_error error;
    struct arena arena = {0};
    struct saddle_result *result = saddle_solver_result(solver, &error);
    const Saddle__Result *message =
        result ? result_to_message(&arena, result, model, WITH_NAMES) : NULL;
    int code = message ? report_result(arguments, message) : complain(EXIT_FAILED, "out of memory");
    if (message && !write_explanations(arguments, model, result))
        code = EXIT_FAILED;
    arena_free(&arena);
    saddle_result_free(result);
    return code;
}

static int solve(const struct arguments *arguments, struct saddle_solver *solver,
                 const struct submission *input)
{
    struct checkpoint_file checkpoint = {flag_value(arguments, "checkpoint"), monotonic_seconds(),
                                         0};
    struct progress_table table = {.quiet = flag_value(arguments, "quiet")};
    struct saddle_error error;
    if (input->start && !start_apply(input->start, solver, &error))
        return complain_of(NULL, &error);
    if (checkpoint.path && !restore(solver, checkpoint.path, &error))
        return complain_of(checkpoint.path, &error);
    catch_interrupts();
    enum saddle_event event = drive(solver, &checkpoint, &table, &error);
    progress_table_end(&table);
    if (event == SADDLE_EVENT_FAILED)
        return complain_of(NULL, &error);
    bool saved = save(solver, &checkpoint);
    if (event == SADDLE_EVENT_DONE)
        return report(arguments, solver, input->model);
    if (saddle_solver_can_save(solver))
        report(arguments, solver, input->model);
    return complain(EXIT_INTERRUPTED,
                    saved ? "interrupted; run the same command again to continue" : "interrupted");
}

static void show_layout(const struct saddle_layout *layout, int ranks)
{
    if (layout->matrix_bytes > 0)
        complain(0,
                 "%d rank%s, with up to %.1f MB of matrix each, shared %lld rows and %lld columns",
                 ranks, ranks == 1 ? "" : "s", 1e-6 * (double)layout->matrix_bytes,
                 (long long)layout->shared_rows, (long long)layout->shared_columns);
}

int solve_on(const struct saddle_ranks *ranks, const struct arguments *arguments)
{
    if (!output_is_usable(arguments))
        return EXIT_BAD_INPUT;
    struct saddle_error error;
    struct submission input;
    struct saddle_solver *solver = NULL;
    int code = read_input(arguments, &input);
    if (code == EXIT_OK) {
        solver = saddle_solver_create_on(ranks, input.model, input.options, &error);
        code = solver ? solve(arguments, solver, &input) : complain_of(NULL, &error);
    }
    if (solver && ranks && !flag_value(arguments, "quiet"))
        show_layout(saddle_solver_layout(solver), ranks->count);
    saddle_solver_free(solver);
    submission_free(&input);
    return code;
}

static int run(const struct arguments *arguments)
{
    return solve_on(NULL, arguments);
}

static const struct flag FLAGS[] = {
    {"json", NULL, "print the whole result as JSON", 0},
    OUTPUT_FLAGS,
    {"write-conflict", "FILE", "if infeasible, write the conflict as a small model, .lp or .mps",
     0},
    {"write-ranging", "FILE", "if optimal, write the ranges of costs and row bounds as CSV", 0},
    {"checkpoint", "FILE", "save progress there, and continue from it if it exists", 0},
    READ_BASIS_FLAG,
    FORMAT_FLAG,
    {"quiet", NULL, "show no progress", 'q'},
    {0},
};

const struct command solve_command = {
    "solve",
    "FILE",
    "Solve a model on this machine; - reads standard input",
    "  saddle solve plan.mps.gz --tolerance 1e-8\n"
    "  saddle solve plan.lp --checkpoint plan.checkpoint --output plan.csv\n",
    FLAGS,
    .takes_options = true,
    .run = run,
};
