/* Whole solves, for the tests that compare them. */
#ifndef TESTS_UNIT_SOLVING_H
#define TESTS_UNIT_SOLVING_H

#include "solve/solver.h"
#include "tests/unit/support.h"

static struct saddle_error error;

struct bytes {
    char *at;
    size_t size;
};

static inline struct bytes checkpoint_of(struct saddle_solver *solver)
{
    struct bytes saved = {0};
    FILE *file = open_memstream(&saved.at, &saved.size);
    assert_true(saddle_solver_save(solver, saddle_file_sink(file), &error));
    fclose(file);
    return saved;
}

static inline bool restore(struct saddle_solver *solver, struct bytes saved)
{
    return saddle_solver_restore(
        solver, saddle_span_source(&(struct saddle_span){saved.at, saved.size}), &error);
}

/* Frees the solver, and returns a new one that is restored from its checkpoint. */
static inline struct saddle_solver *move_through_checkpoint(struct saddle_solver *solver,
                                                            const struct saddle_model *model,
                                                            const struct saddle_options *options)
{
    struct bytes saved = checkpoint_of(solver);
    saddle_solver_free(solver);
    solver = saddle_solver_create(model, options, &error);
    assert_true(restore(solver, saved));
    free(saved.at);
    return solver;
}

static inline void run_to_end(struct saddle_solver *solver)
{
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        continue;
}

/* With `every`, moves to a new solver through a checkpoint after each so many advances. */
static inline struct saddle_result *solve(const struct saddle_model *model, const char *text,
                                          int threads, int every)
{
    struct saddle_options *options = options_of(text);
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    assert_non_null(solver);
    saddle_solver_set_threads(solver, threads);
    struct turn moved_at = {0};
    for (int advances = 0; saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE;) {
        const struct turn *turn = &solver->context.turn;
        /* A solver that is moved again while it is setting up would never get any further. */
        bool has_moved_on = moved_at.work != turn->work || moved_at.most_work != turn->most_work ||
                            moved_at.phase != turn->phase || moved_at.reason != turn->reason;
        if (every == 0 || !saddle_solver_can_save(solver) || !has_moved_on ||
            ++advances % every != 0)
            continue;
        moved_at = *turn;
        solver = move_through_checkpoint(solver, model, options);
    }
    struct saddle_result *result = saddle_solver_result(solver, &error);
    saddle_solver_free(solver);
    saddle_options_free(options);
    return result;
}

static inline void assert_same_and_free(struct saddle_result *a, struct saddle_result *b)
{
    assert_int_equal(a->status, b->status);
    assert_int_equal(a->iterations, b->iterations);
    assert_int_equal(a->restarts, b->restarts);
    assert_memory_equal(a->x, b->x, (size_t)a->columns * sizeof(double));
    assert_memory_equal(a->y, b->y, (size_t)a->rows * sizeof(double));
    saddle_result_free(a);
    saddle_result_free(b);
}

#endif
