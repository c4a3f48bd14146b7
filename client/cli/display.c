#include "client/cli/display.h"

#include "client/cli/files.h"
#include "proto/codec.h"
#include "proto/submission.h"
#include "proto/tables.h"

#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    SHOWN_IN_SUMMARY = 20
};

volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

void catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Under nohup, SIGHUP stays ignored. */
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

static void show_search(const Saddle__TracePoint *point)
{
    fprintf(stderr, "%9lld %8.2f %16.9g %16.9g %8.3g%%", (long long)point->nodes, point->seconds,
            point->primal_objective, point->dual_objective, 100 * point->mip_gap);
}

static void show_iteration(const Saddle__TracePoint *point)
{
    fprintf(stderr, "%9lld %8.2f %16.9g %8.1e %8.1e %8.1e", (long long)point->iteration,
            point->seconds, point->primal_objective, point->primal_residual, point->dual_residual,
            point->gap);
    if (point->phase && strcmp(point->phase, "first_order") != 0)
        fprintf(stderr, "  %.*s", (int)strspn(point->phase, "abcdefghijklmnopqrstuvwxyz_"),
                point->phase);
    else if (point->stalled)
        fputs("  stalled", stderr);
    else if (point->has_seconds_left)
        fprintf(stderr, "  %.0f s left", ceil(point->seconds_left));
}

void progress_table_show(struct progress_table *table, const Saddle__TracePoint *point)
{
    double time = monotonic_seconds();
    if (table->quiet || (table->started && time - table->drawn_at < 0.05))
        return;
    bool terminal = isatty(STDERR_FILENO);
    bool lasting =
        !table->started || time - table->lasting_at >= fmax(0.25, fmin(point->seconds / 4, 60));
    if (!table->started)
        fputs(point->has_nodes ? "    nodes  seconds        incumbent            bound       gap\n"
                               : "iteration  seconds        objective   primal     dual      gap\n",
              stderr);
    table->started = true;
    table->drawn_at = time;
    if (!lasting && !terminal)
        return;
    fputs(terminal ? "\r\033[K" : "", stderr);
    (point->has_nodes ? show_search : show_iteration)(point);
    fputs(lasting ? "\n" : "", stderr);
    table->row_is_open = !lasting;
    table->lasting_at = lasting ? time : table->lasting_at;
}

void progress_table_end(struct progress_table *table)
{
    if (table->row_is_open)
        fputs("\r\033[K", stderr);
    table->row_is_open = false;
}

void print_text(const char *text, int width)
{
    int characters = 0;
    for (const unsigned char *at = (const unsigned char *)(text ? text : ""); *at; at++) {
        bool starts_character = (*at & 0xc0) != 0x80,
             c1_control = at[0] == 0xc2 && at[1] < 0xa0 && at[1];
        if (starts_character && width > 0 && characters == width)
            break;
        characters += starts_character;
        putchar(*at < ' ' || *at == 0x7f || c1_control ? '?' : *at);
        at += c1_control;
    }
    printf("%*s", width > characters ? width - characters : 0, "");
}

void print_warnings(char **warnings, size_t count)
{
    for (size_t k = 0; k < count; k++)
        complain(0, "warning: %s", warnings[k]);
}

void print_json(const ProtobufCMessage *message)
{
    struct saddle_error reported_at_exit;
    json_encode(message, saddle_file_sink(stdout), &reported_at_exit);
}

static int format_of(const char *path)
{
    return has_extension(path, "json")                            ? RESULT_JSON
           : has_extension(path, "csv")                           ? RESULT_CSV
           : has_extension(path, "sol") || strcmp(path, "-") == 0 ? RESULT_SOL
                                                                  : -1;
}

bool writes_files(const struct arguments *arguments)
{
    return flag_value(arguments, "output") || flag_value(arguments, "write-basis");
}

static bool can_write(const char *path)
{
    struct output_file output;
    struct saddle_error error;
    if (!path)
        return true;
    if (!output_file_open(&output, path, &error))
        return complain(false, "%s: %s", path, error.message);
    output_file_close(&output, false, &error);
    return true;
}

bool output_is_usable(const struct arguments *arguments)
{
    const char *path = flag_value(arguments, "output");
    if (path && has_flag(arguments->command, "write-basis") && format_of(path) < 0)
        return complain(false,
                        "--output must end in .json, .csv or .sol, or be - for standard output%s",
                        has_extension(path, "bas") ? "; for a basis, use --write-basis" : "");
    return can_write(path) && can_write(flag_value(arguments, "write-basis")) &&
           can_write(flag_value(arguments, "write-conflict")) &&
           can_write(flag_value(arguments, "write-ranging"));
}

static void print_phases(const Saddle__Result *result)
{
    for (size_t k = 0; k < result->n_phases; k++) {
        const Saddle__Phase *phase = result->phases[k];
        fputs(k == 0 ? "phases      " : "            ", stdout);
        print_text(phase->phase, result->has_nodes ? 15 : 12);
        printf("%8lld %8.3f s  ", (long long)phase->iterations, phase->seconds);
        print_text(phase->reason, 0);
        putchar('\n');
    }
}

void print_conflict(const Saddle__Conflict *conflict, size_t most)
{
    size_t count = conflict->n_rows + conflict->n_columns;
    printf("conflict    %zu bound%s, %s\n", count, count == 1 ? "" : "s",
           conflict->minimal ? "minimal" : "perhaps more than are needed");
    for (size_t k = 0; k < count && k < most; k++) {
        bool is_row = k < conflict->n_rows;
        const Saddle__ConflictMember *member =
            is_row ? conflict->rows[k] : conflict->columns[k - conflict->n_rows];
        fputs("  ", stdout);
        print_text(is_row ? member->name : "", 0);
        fputs(is_row ? ": " : "", stdout);
        print_text(member->text, 0);
        putchar('\n');
    }
    if (count > most)
        printf("  and %zu more, which --json lists\n", count - most);
}

static void print_ray(const Saddle__Result *result)
{
    for (size_t k = 0; k < result->n_unbounded_ray && k < SHOWN_IN_SUMMARY; k++) {
        printf("%-12s%+12.6g  ", k == 0 ? "ray" : "", result->unbounded_ray[k]->ray);
        print_text(result->unbounded_ray[k]->name, 0);
        putchar('\n');
    }
}

void print_change(const Saddle__Change *change)
{
    fputs("  ", stdout);
    print_text(change->kind, 10);
    print_text(change->field, 12);
    if (change->has_from)
        printf("%15.9g -> %-15.9g ", change->from, change->to);
    else
        printf("%35s", "");
    print_text(change->name, 0);
    fputs(change->column ? ", " : "", stdout);
    print_text(change->column, 0);
    putchar('\n');
}

void print_repair(const Saddle__RepairReport *repair)
{
    if (!repair->has_total) {
        puts("repair      not found yet");
        return;
    }
    printf("repair      moves %lld bound%s, by a weighted total of %.9g\n",
           (long long)repair->count, repair->count == 1 ? "" : "s", repair->total);
    for (size_t k = 0; k < repair->n_changes && k < SHOWN_IN_SUMMARY; k++)
        print_change(repair->changes[k]);
    if (repair->count > SHOWN_IN_SUMMARY)
        puts("  and more, which 'saddle difference' lists");
}

bool has_objective(const char *status)
{
    return !status || !strstr(status, "infeasible");
}

void print_objective(double objective, double primal, double dual, double gap)
{
    printf("objective   %.12g\nerrors      primal %.1e, dual %.1e, gap %.1e\n", objective, primal,
           dual, gap);
}

void print_search(double incumbent, double bound)
{
    if (isfinite(incumbent))
        printf("objective   %.12g\n", incumbent);
    if (isfinite(bound))
        printf("bound       %.12g\n", bound);
    if (isfinite(incumbent - bound))
        printf("gap         %.3g%%\n", 100 * saddle_mip_gap(incumbent, bound));
}

static void print_summary(const Saddle__Result *result)
{
    bool infeasible = !has_objective(result->status);
    printf("status      %s\n", result->status);
    if (!infeasible && result->has_nodes)
        print_search(result->primal_objective, result->dual_objective);
    else if (!infeasible)
        print_objective(result->primal_objective, result->primal_residual, result->dual_residual,
                        result->gap);
    if (result->has_nodes)
        printf("nodes       %lld, with %lld iterations, in %.3f s\n", (long long)result->nodes,
               (long long)result->iterations, result->solve_seconds);
    else
        printf("iterations  %lld, with %lld restarts, in %.3f s\n", (long long)result->iterations,
               (long long)result->restarts, result->solve_seconds);
    if (!infeasible && result->has_vertex && !result->has_nodes)
        printf("vertex      %s\n", result->vertex ? "yes" : "no");
    print_phases(result);
    if (strcmp(result->status, "optimal") != 0 || (!result->vertex && result->n_phases > 1)) {
        print_text(result->message, 0);
        putchar('\n');
    }
    if (result->conflict)
        print_conflict(result->conflict, SHOWN_IN_SUMMARY);
    print_ray(result);
}

static bool write_file(const char *path, const Saddle__Result *result, enum result_format format)
{
    struct output_file output;
    struct saddle_error error;
    if (format == RESULT_BASIS && !result->vertex)
        return complain(false, "%s: the answer is not a vertex, so there is no basis to write%s",
                        path,
                        result->has_nodes ? "; a model with integer columns has none"
                        : strcmp(result->status, "optimal") == 0 ? "; use --crossover on"
                                                                 : "");
    if (output_file_open(&output, path, &error) &&
        output_file_close(
            &output, write_result(result, format, saddle_file_sink(output.file), &error), &error))
        return true;
    complain_of(path, &error);
    return false;
}

static bool is_standard_output(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

int report_result(const struct arguments *arguments, const Saddle__Result *result)
{
    static const int codes[] = {EXIT_UNFINISHED,      EXIT_OK,    EXIT_PRIMAL_INFEASIBLE,
                                EXIT_DUAL_INFEASIBLE, EXIT_LIMIT, EXIT_LIMIT,
                                EXIT_NUMERICAL_ERROR, EXIT_LIMIT};
    const char *path = flag_value(arguments, "output"),
               *basis = flag_value(arguments, "write-basis");
    if (flag_value(arguments, "json"))
        print_json(&result->base);
    else if (!is_standard_output(path) && !is_standard_output(basis))
        print_summary(result);
    if (path && !write_file(path, result, format_of(path)))
        return EXIT_FAILED;
    /* Any other status has an exit code that says why there is no basis. */
    if (basis && !write_file(basis, result, RESULT_BASIS) && strcmp(result->status, "optimal") == 0)
        return EXIT_FAILED;
    for (int status = SADDLE_IN_PROGRESS; status < (int)(sizeof codes / sizeof *codes); status++)
        if (strcmp(result->status, saddle_status_name(status)) == 0)
            return codes[status];
    return EXIT_FAILED;
}
