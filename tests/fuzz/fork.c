/* A ForkRequest's edits and rules on a small model, and the difference that they make. */
#include "proto/codec.h"
#include "proto/difference.h"
#include "proto/edits.h"
#include "tests/fuzz/fuzz.h"

static const char MODEL[] =
    "min\n 3 gas_1 + 4 gas_2 + coal(a)\nst\n demand: gas_1 + coal(a) >= 10\n"
    " fuel: -1 <= gas_1 + gas_2 <= 12\nbounds\n coal(a) <= 4\nend\n";

static struct saddle_model *small_model(struct saddle_error *error)
{
    return saddle_model_read(saddle_span_source(&(struct saddle_span){MODEL, sizeof MODEL - 1}),
                             NULL, NULL, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct saddle_error error = {0};
    struct saddle_options *options = brief_options();
    struct saddle_model *parent = small_model(&error), *fork = small_model(&error), *elastic = NULL;
    if (!parent || !fork)
        abort();
    const Saddle__ForkRequest *request = json_decode(&arena, &saddle__fork_request__descriptor,
                                                     (struct saddle_span){data, size}, 32, &error);
    struct saddle_edits edits;
    struct saddle_difference *difference = NULL;
    struct saddle_start origin = {.x = (double[3]){0}}, *carried = NULL;
    char words[SADDLE_DESCRIPTION_SIZE];
    bool ok = request && edits_from_fork(&arena, request, &edits, &error);
    struct saddle_rules rules = ok && request->repair ? rules_from_message(&arena, request->repair)
                                                      : (struct saddle_rules){0};
    if (ok)
        saddle_describe_fork(&edits, 0, &rules, parent, words);
    ok = ok &&
         saddle_model_edit(fork, &edits, &origin, &carried, (struct saddle_permit){0}, &error) &&
         (difference = saddle_difference_create(parent, NULL, fork, NULL, &error)) &&
         difference_to_message(&arena, difference, (struct page){0, 10});
    if (ok && request->repair) {
        double *weights =
            arena_array(&arena, 2 * ((size_t)fork->columns + (size_t)fork->rows), sizeof *weights);
        ok = saddle_repair_weights(fork, &rules, weights, (struct saddle_permit){0}, &error) &&
             (elastic = saddle_repair_elastic(fork, weights, &error));
    }
    saddle_start_free(carried);
    saddle_difference_free(difference);
    if (ok)
        saddle_result_free(saddle_solve(elastic ? elastic : fork, options, &error));
    else
        require_clear_error(&error);
    saddle_model_free(elastic);
    saddle_model_free(fork);
    saddle_model_free(parent);
    saddle_options_free(options);
    arena_free(&arena);
    return 0;
}
