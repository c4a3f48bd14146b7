/* Checkpoints and stored models. Checksums would stop every random input at the door, so the input
 * is a list of edits to valid data, whose checksums are then made right again. */
#include "tests/fuzz/fuzz.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    MOST_SEALS = 16
};

/* A checksum at `end` covers the bytes from `begin`. */
struct seal {
    size_t begin, end;
};

struct saved {
    char *bytes;
    size_t size;
    struct seal seals[MOST_SEALS];
    int seal_count;
};

static void find_seals(struct saved *saved)
{
    for (size_t end = 8; end + 8 <= saved->size; end += 1) {
        size_t beginnings[] = {0,
                               saved->seal_count ? saved->seals[saved->seal_count - 1].end + 8 : 0};
        for (int k = 0; k < 2 && beginnings[k] < end; k++) {
            uint64_t hash = XXH3_64bits(saved->bytes + beginnings[k], end - beginnings[k]);
            if (memcmp(&hash, saved->bytes + end, 8) == 0) {
                saved->seals[saved->seal_count++] = (struct seal){beginnings[k], end};
                break;
            }
        }
    }
}

static struct saved save(const struct saddle_model *model, struct saddle_solver *solver)
{
    struct saved saved = {0};
    struct saddle_error error;
    FILE *file = open_memstream(&saved.bytes, &saved.size);
    require(solver ? saddle_solver_save(solver, saddle_file_sink(file), &error)
                   : saddle_model_save(model, saddle_file_sink(file), &error));
    fclose(file);
    find_seals(&saved);
    return saved;
}

/* Each three bytes of `edits` are a place and a value. */
static struct saddle_span damaged(const struct saved *saved, const uint8_t *edits, size_t size,
                                  char *copy)
{
    memcpy(copy, saved->bytes, saved->size);
    for (size_t k = 0; k + 3 <= size; k += 3)
        copy[(size_t)(edits[k] << 8 | edits[k + 1]) % saved->size] = (char)edits[k + 2];
    for (const struct seal *seal = saved->seals; seal < saved->seals + saved->seal_count; seal++) {
        uint64_t hash = XXH3_64bits(copy + seal->begin, seal->end - seal->begin);
        memcpy(copy + seal->end, &hash, 8);
    }
    return (struct saddle_span){copy,
                                size % 3 == 2 ? saved->size * edits[size - 1] / 256 : saved->size};
}

static void try_checkpoint(const struct saddle_model *model, const struct saddle_options *options,
                           struct saddle_span span)
{
    struct saddle_error error = {0};
    struct saddle_span again = span;
    saddle_result_free(saddle_checkpoint_result(model, saddle_span_source(&again), &error));
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    if (!saddle_solver_restore(solver, saddle_span_source(&span), &error))
        require_clear_error(&error);
    enum saddle_event event = SADDLE_EVENT_WORKING;
    for (int k = 0; k < 16 && event != SADDLE_EVENT_FAILED; k++)
        event = saddle_solver_advance(solver, &error);
    /* An edit can make the checkpoint say that the only method allowed has lacked memory. */
    require(event != SADDLE_EVENT_FAILED || error.code == SADDLE_NO_MEMORY);
    saddle_solver_free(solver);
}

/* Stops a solve part of the way, and leaves options with which it can go on. */
static struct saved checkpoint_of(const struct saddle_model *model, const char *method,
                                  const char *limit, struct saddle_options *options)
{
    struct saddle_error error;
    require(saddle_options_set(options, "method", method, &error) &&
            saddle_options_set(options, "iteration_limit", limit, &error));
    /* Presolve would use up the few advances, before a search has read its anchor. */
    if (saddle_model_has_integers(model))
        require(saddle_options_set(options, "presolve", "false", &error));
    struct saddle_solver *solver = saddle_solver_create(model, options, &error);
    while (saddle_solver_advance(solver, &error) != SADDLE_EVENT_DONE)
        continue;
    struct saved checkpoint = save(model, solver);
    saddle_solver_free(solver);
    require(saddle_options_set(options, "iteration_limit", "300", &error) &&
            checkpoint.seal_count == 3);
    return checkpoint;
}

static void try_stored_model(const struct saved *stored, const uint8_t *edits, size_t size,
                             char *copy)
{
    struct saddle_error error = {0};
    struct saddle_span span = damaged(stored, edits, size, copy);
    /* The sizes are left alone: sealed sizes are trusted, and a large model is no fault. */
    memcpy(copy, stored->bytes, stored->seals[0].end + 8);
    struct saddle_model *loaded = saddle_model_load(saddle_span_source(&span), &error);
    if (!loaded)
        require_clear_error(&error);
    saddle_model_free(loaded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        LP,
        WITH_INTEGERS,
        MODELS
    };
    static const struct {
        int model;
        const char *method, *limit;
    } stops[] = {{LP, "halpern", "90"},
                 {LP, "simplex", "5"},
                 {LP, "auto", "300"},
                 {WITH_INTEGERS, "simplex", "300"}};
    enum {
        STOPS = sizeof stops / sizeof *stops
    };
    static struct saddle_model *models[MODELS];
    static struct saddle_options *options[STOPS];
    static struct saved stored[MODELS], checkpoints[STOPS];
    static char copy[1 << 16];
    struct saddle_error error = {0};
    if (!models[LP]) {
        models[LP] = saddle_model_generate("capacity", 60, 1, &error);
        models[WITH_INTEGERS] = saddle_model_generate("commitment", 200, 1, &error);
        for (int k = 0; k < MODELS; k++)
            stored[k] = save(models[k], NULL);
    }
    for (int k = 0; k < STOPS; k++) {
        const struct saddle_model *model = models[stops[k].model];
        if (!options[k])
            checkpoints[k] =
                checkpoint_of(model, stops[k].method, stops[k].limit, options[k] = brief_options());
        try_checkpoint(model, options[k], damaged(&checkpoints[k], data, size, copy));
    }
    for (int k = 0; k < MODELS; k++)
        try_stored_model(&stored[k], data, size, copy);
    return 0;
}
