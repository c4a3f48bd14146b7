/* threads FILE THREADS TOLERANCE SECONDS: one thread against several, for at least SECONDS of
 * solving. Both make the same iterates, so they take short turns, and a machine whose speed drifts
 * slows both alike. Prints JSON. */
#include "saddle.h"

#include "proto/clock.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

/* Long enough that refilling the caches and waking the threads hardly count. */
#define TURN_SECONDS 0.05

struct racer {
    struct saddle_solver *solver;
    int64_t advances;
    double seconds;
    bool done;
};

static void require(bool ok, const struct saddle_error *error)
{
    if (ok)
        return;
    fprintf(stderr, "threads: %s\n", error->message);
    exit(EXIT_FAILURE);
}

/* Advances for a turn's time or, if that is given, until it has caught up with `leader`. */
static void take_turn(struct racer *racer, const struct racer *leader)
{
    struct saddle_error error;
    double began = monotonic_seconds();
    while (!racer->done && (leader ? racer->advances < leader->advances
                                   : monotonic_seconds() - began < TURN_SECONDS)) {
        enum saddle_event event = saddle_solver_advance(racer->solver, &error);
        require(event != SADDLE_EVENT_FAILED, &error);
        racer->done = event == SADDLE_EVENT_DONE;
        racer->advances++;
    }
    racer->seconds += monotonic_seconds() - began;
}

static void race(const struct saddle_model *model, const struct saddle_options *options,
                 int threads, int leader, double seconds[2])
{
    struct saddle_error error;
    struct racer racers[2];
    for (int k = 0; k < 2; k++) {
        racers[k] = (struct racer){.solver = saddle_solver_create(model, options, &error)};
        require(racers[k].solver, &error);
        saddle_solver_set_threads(racers[k].solver, k == 0 ? 1 : threads);
    }
    while (!racers[leader].done) {
        take_turn(&racers[leader], NULL);
        take_turn(&racers[1 - leader], &racers[leader]);
    }
    for (int k = 0; k < 2; k++) {
        seconds[k] += racers[k].seconds;
        saddle_solver_free(racers[k].solver);
    }
    omp_pause_resource_all(omp_pause_soft); /* each solve pays for starting its threads */
}

int main(int count, char **words)
{
    struct saddle_error error = {.message = "give a model, threads, a tolerance and seconds"};
    FILE *file = count == 5 ? fopen(words[1], "rb") : NULL;
    struct saddle_options *options = file ? saddle_options_create(&error) : NULL;
    require(options && saddle_options_set(options, "tolerance", words[3], &error) &&
                saddle_options_set(options, "criterion", "relative", &error) &&
                saddle_options_set(options, "iteration_limit", "200000", &error),
            &error);
    struct saddle_model *model = saddle_model_read(saddle_file_source(file), options, 0, &error);
    require(model, &error);
    fclose(file);
    double seconds[2] = {0};
    int solves = 0;
    do
        race(model, options, (int)strtol(words[2], NULL, 10), solves++ % 2, seconds);
    while (seconds[0] + seconds[1] < strtod(words[4], NULL));
    printf("{\"one\": %g, \"several\": %g}\n", seconds[0] / solves, seconds[1] / solves);
    saddle_model_free(model);
    saddle_options_free(options);
    return EXIT_SUCCESS;
}
