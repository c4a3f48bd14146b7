/* Picks a family of models by its name. */
#include "generate/generator.h"
#include "support/error.h"
#include "support/memory.h"

#include <string.h>

struct saddle_model *saddle_model_generate(const char *kind, int64_t nonzeros, uint64_t seed,
                                           struct saddle_error *error)
{
    static const struct {
        const char *kind;
        void (*generate)(struct generator *generator, int64_t nonzeros);
    } families[] = {{"capacity", generate_capacity},
                    {"commitment", generate_commitment},
                    {"flow", generate_flow},
                    {"qap", generate_qap},
                    {"storage", generate_storage}};
    void (*generate)(struct generator *, int64_t) = NULL;
    for (int k = 0; k < COUNT_OF(families); k++)
        generate = strcmp(kind, families[k].kind) == 0 ? families[k].generate : generate;
    if (!generate || nonzeros < 1 || nonzeros > 2000000000) {
        if (generate)
            saddle_fail(error, SADDLE_INVALID_OPTION, "nonzeros must be from 1 to 2e9");
        else
            saddle_fail(error, SADDLE_INVALID_OPTION,
                        "the kind must be capacity, commitment, flow, qap or storage, not '%.80s'",
                        kind);
        return NULL;
    }
    struct generator generator = {.builder = {.error = error}, .random = seed};
    generate(&generator, nonzeros);
    struct saddle_model *model = generator.failed ? NULL : builder_finish(&generator.builder);
    builder_free(&generator.builder);
    return model;
}
