/* bandwidth KIND NONZEROS THREADS: how fast iterations without a working set move their bytes, in
 * turns with two plain loops over arrays far larger than the cache. Prints JSON. */
#include "first_order/driver.h"
#include "proto/clock.h"
#include "solve/solver.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum {
    SETUPS = 3,
    ROUNDS = 31,
    STEPS = 10,
    FIRST_ITERATIONS = 40,
    LENGTH = 50000000
};

/* What a pass cannot avoid: its entries, each slice's start and offsets, each line's iterate (read
 * and written), anchor and scale, the costs and bounds that do not repeat, and one reading of the
 * vector that it gathers from. */
static double bytes_of_pass(const struct sliced *matrix, const struct data_offsets *offsets,
                            bool costs, int32_t gathered)
{
    int64_t vectors = 4 * (int64_t)matrix->slices;
    for (int32_t slice = 0, at = 0; slice < matrix->slices; slice++, at += SLICE)
        vectors += (costs && offsets[slice].cost == at) + (offsets[slice].lower == at) +
                   (offsets[slice].upper == at);
    int64_t entry = matrix->values ? 12 : 8, of_slice = 9 + sizeof *offsets;
    return (double)(entry * matrix->starts[matrix->slices] + of_slice * matrix->slices +
                    8 * (SLICE * vectors + gathered));
}

/* STREAM's triad if `out` is a third array. Counts 24 bytes an element, as STREAM does. */
static double stream_rate(double *out, const double *a, const double *b, int threads)
{
    double began = monotonic_seconds();
#pragma omp parallel for simd num_threads(threads)
    for (int64_t k = 0; k < LENGTH; k++)
        out[k] = a[k] + 3 * b[k];
    return 24.0 * LENGTH / (monotonic_seconds() - began);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

static void advance_to(struct saddle_solver *solver, int64_t iterations)
{
    struct saddle_error error;
    while (!phase_is_ready(solver) || solver->context.trace.iterations < iterations)
        if (saddle_solver_advance(solver, &error) >= SADDLE_EVENT_DONE)
            exit(EXIT_FAILURE);
}

static double user_seconds(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_utime.tv_sec + 1e-6 * (double)usage.ru_utime.tv_usec;
}

/* The kernel's part of the set-up is clearing fresh pages. */
static struct saddle_solver *time_setup(const struct saddle_model *model,
                                        const struct saddle_options *options)
{
    struct saddle_error error;
    struct saddle_solver *solver = NULL;
    double whole[SETUPS], in_user_mode[SETUPS];
    for (int k = 0; k < SETUPS; k++) {
        saddle_solver_free(solver);
        double began = user_seconds();
        solver = saddle_solver_create(model, options, &error);
        if (!solver)
            exit(EXIT_FAILURE);
        advance_to(solver, 0);
        whole[k] = solver->seconds;
        in_user_mode[k] = user_seconds() - began;
    }
    printf("\"setup\": %g, \"setup_in_user_mode\": %g, ", median(whole, SETUPS),
           median(in_user_mode, SETUPS));
    return solver;
}

static void time_iterations(struct saddle_solver *solver)
{
    struct driver *driver = solver->phase_state;
    const struct problem *problem = &driver->problem;
    const struct epoch *epoch = &driver->stepper.epoch;
    double bytes =
        bytes_of_pass(&problem->by_columns, epoch->column_offsets, true, problem->lp.rows) +
        bytes_of_pass(&problem->by_rows, epoch->row_offsets, false, problem->lp.columns);
    double *arrays[3], step[ROUNDS], of_triad[ROUNDS], of_in_place[ROUNDS];
    struct pool pool = {0};
    for (int k = 0; k < 3; k++) {
        arrays[k] = NEW_ARRAY(&pool, double, LENGTH);
        parallel_fill(epoch->threads, LENGTH, arrays[k], 1);
    }
    for (int round = 0; round < ROUNDS; round++) {
        double triad = stream_rate(arrays[0], arrays[1], arrays[2], epoch->threads);
        double began = monotonic_seconds();
        stepper_advance(&driver->stepper, STEPS);
        step[round] = (monotonic_seconds() - began) / STEPS;
        of_triad[round] = bytes / step[round] / triad;
        of_in_place[round] =
            bytes / step[round] / stream_rate(arrays[1], arrays[1], arrays[2], epoch->threads);
    }
    printf("\"step\": %g, \"bytes\": %g, \"of_triad\": %g, \"of_in_place\": %g",
           median(step, ROUNDS), bytes, median(of_triad, ROUNDS), median(of_in_place, ROUNDS));
    pool_free(&pool);
}

int main(int count, char **words)
{
    struct saddle_error error;
    struct saddle_options *options = saddle_options_create(&error);
    struct saddle_model *model =
        count == 4 ? saddle_model_generate(words[1], (int64_t)strtod(words[2], NULL), 1, &error)
                   : NULL;
    if (!model || !saddle_options_set(options, "working_set", "false", &error) ||
        !saddle_options_set(options, "method", "halpern", &error) ||
        !saddle_options_set(options, "threads", words[3], &error))
        return EXIT_FAILURE;
    printf("{");
    struct saddle_solver *solver = time_setup(model, options);
    advance_to(solver, FIRST_ITERATIONS);
    time_iterations(solver);
    puts("}");
    return EXIT_SUCCESS;
}
