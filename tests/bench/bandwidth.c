/* bandwidth KIND NONZEROS THREADS: how fast iterations without a working set move their bytes, in
 * turns with two plain loops over arrays far larger than the cache. Prints JSON. */
#include "driver/solver.h"
#include "proto/clock.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    ROUNDS = 5,
    STEPS = 40,
    WHOLE_ITERATIONS = 200,
    LENGTH = 50000000
};

/* What a pass cannot avoid: its entries, each slice's start and places, each line's iterate (read
 * and written), anchor and scale, the costs and bounds that do not repeat, and one reading of the
 * vector that it gathers from. */
static double bytes_of_pass(const struct sliced *matrix, const struct places *places, bool costs,
                            int32_t gathered)
{
    int64_t vectors = 4 * (int64_t)matrix->slices;
    for (int32_t slice = 0, at = 0; slice < matrix->slices; slice++, at += SLICE)
        vectors += (costs && places[slice].cost == at) + (places[slice].lower == at) +
                   (places[slice].upper == at);
    int64_t entry = matrix->values ? 12 : 8, of_slice = 9 + sizeof *places;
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

static double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof *values, ascending);
    return values[ROUNDS / 2];
}

static double advance_to(struct saddle_solver *solver, int64_t iterations)
{
    struct saddle_error error;
    while (solver->stage != STAGE_ITERATING || solver->course.iterations < iterations)
        if (saddle_solver_advance(solver, &error) >= SADDLE_EVENT_DONE)
            exit(EXIT_FAILURE);
    return solver->seconds;
}

int main(int count, char **words)
{
    struct saddle_error error;
    struct pool pool = {0};
    struct saddle_options *options = saddle_options_create(&error);
    struct saddle_model *model =
        count == 4 ? saddle_model_generate(words[1], (int64_t)strtod(words[2], NULL), 1, &error)
                   : NULL;
    if (!model || !saddle_options_set(options, "working_set", "false", &error) ||
        !saddle_options_set(options, "threads", words[3], &error))
        return EXIT_FAILURE;
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    double setup = advance_to(solver, 0), whole = advance_to(solver, WHOLE_ITERATIONS) - setup;
    const struct problem *problem = &solver->problem;
    const struct epoch *epoch = &solver->run.epoch;
    double bytes =
        bytes_of_pass(&problem->by_columns, epoch->column_places, true, problem->lp.rows) +
        bytes_of_pass(&problem->by_rows, epoch->row_places, false, problem->lp.columns);
    double *arrays[3], step[ROUNDS], triad[ROUNDS], in_place[ROUNDS];
    for (int k = 0; k < 3; k++) {
        arrays[k] = NEW_ARRAY(&pool, double, LENGTH);
        parallel_fill(epoch->threads, LENGTH, arrays[k], 1);
    }
    for (int round = 0; round < ROUNDS; round++) {
        triad[round] = stream_rate(arrays[0], arrays[1], arrays[2], epoch->threads);
        double began = monotonic_seconds();
        run_steps(&solver->run, STEPS);
        step[round] = (monotonic_seconds() - began) / STEPS;
        in_place[round] = stream_rate(arrays[1], arrays[1], arrays[2], epoch->threads);
    }
    printf(
        "{\"setup\": %g, \"step\": %g, \"step_with_restarts\": %g, \"bytes\": %g, \"triad\": %g, "
        "\"in_place\": %g}\n",
        setup, median(step), whole / WHOLE_ITERATIONS, bytes, median(triad), median(in_place));
    return EXIT_SUCCESS;
}
