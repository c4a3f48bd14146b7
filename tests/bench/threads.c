/* threads FILE THREADS TOLERANCE SECONDS: one thread against several, for at least SECONDS of
 * solving. The yardstick is as many separate solves side by side, which share nothing but the
 * machine. All make the same iterates, so they take short turns, and a machine whose speed drifts
 * slows them alike. Prints JSON. */
#include "saddle.h"

#include "proto/clock.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

/* Long enough that refilling the caches and waking the threads hardly count. */
#define TURN_SECONDS 0.2

enum contestant {
    ONE,
    SEVERAL,
    SEPARATE
};

static void require(bool ok, const struct saddle_error *error)
{
    if (ok)
        return;
    fprintf(stderr, "threads: %s\n", error->message);
    exit(EXIT_FAILURE);
}

static struct saddle_solver *create(const struct saddle_model *model,
                                    const struct saddle_options *options, int threads)
{
    struct saddle_error error;
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    require(solver, &error);
    saddle_solver_set_threads(solver, threads);
    return solver;
}

/* Returns whether there is more to do. */
static bool advance(struct saddle_solver *solver)
{
    struct saddle_error error;
    enum saddle_event event = saddle_solver_advance(solver, &error);
    require(event != SADDLE_EVENT_FAILED, &error);
    return event != SADDLE_EVENT_DONE;
}

static void advance_times(struct saddle_solver *solver, int64_t advances)
{
    for (int64_t done = 0; done < advances; done++)
        advance(solver);
}

/* One solver must stay outside a parallel region, or its own would be nested ones. */
static double catch_up(struct saddle_solver **solvers, int count, int64_t advances)
{
    double began = monotonic_seconds();
    if (count == 1) {
        advance_times(solvers[0], advances);
    } else {
#pragma omp parallel for num_threads(count)
        for (int k = 0; k < count; k++)
            advance_times(solvers[k], advances);
    }
    return monotonic_seconds() - began;
}

/* The leader, ONE or SEVERAL, sets the length of each turn. */
static void race(const struct saddle_model *model, const struct saddle_options *options,
                 int threads, enum contestant leader, double seconds[SEPARATE + 1])
{
    struct saddle_error error = {.message = "give two threads or more"};
    require(threads > 1, &error);
    struct saddle_solver *solvers[SEPARATE + threads];
    enum contestant follower = leader == ONE ? SEVERAL : ONE;
    solvers[ONE] = create(model, options, 1);
    solvers[SEVERAL] = create(model, options, threads);
    for (int k = 0; k < threads; k++)
        solvers[SEPARATE + k] = create(model, options, 1);
    for (bool more = true; more;) {
        double began = monotonic_seconds();
        int64_t advances = 0;
        for (; more && monotonic_seconds() - began < TURN_SECONDS; advances++)
            more = advance(solvers[leader]);
        seconds[leader] += monotonic_seconds() - began;
        seconds[follower] += catch_up(solvers + follower, 1, advances);
        seconds[SEPARATE] += catch_up(solvers + SEPARATE, threads, advances);
    }
    for (int k = 0; k < SEPARATE + threads; k++)
        saddle_solver_free(solvers[k]);
    omp_pause_resource_all(omp_pause_soft); /* each solve pays for starting its threads */
}

int main(int count, char **words)
{
    struct saddle_error error = {.message = "give a model, threads, a tolerance and seconds"};
    FILE *file = count == 5 ? fopen(words[1], "rb") : NULL;
    struct saddle_options *options = file ? saddle_options_create(&error) : NULL;
    require(options && saddle_options_set(options, "tolerance", words[3], &error) &&
                saddle_options_set(options, "method", "halpern", &error) &&
                saddle_options_set(options, "criterion", "relative", &error) &&
                saddle_options_set(options, "iteration_limit", "200000", &error),
            &error);
    struct saddle_model *model = saddle_model_read(saddle_file_source(file), options, 0, &error);
    require(model, &error);
    fclose(file);
    double seconds[SEPARATE + 1] = {0};
    int solves = 0, threads = (int)strtol(words[2], NULL, 10);
    do
        race(model, options, threads, solves++ % 2 ? SEVERAL : ONE, seconds);
    while (seconds[ONE] + seconds[SEVERAL] < strtod(words[4], NULL));
    printf("{\"one\": %g, \"several\": %g, \"separate\": %g}\n", seconds[ONE] / solves,
           seconds[SEVERAL] / solves, seconds[SEPARATE] / solves);
    saddle_model_free(model);
    saddle_options_free(options);
    return EXIT_SUCCESS;
}
