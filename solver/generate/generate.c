/* Picks a family of models by its name. */
#include "generate/generator.h"
#include "support/error.h"

#include <string.h>

struct saddle_model *saddle_model_generate(const char *kind, int64_t nonzeros, uint64_t seed,
                                           struct saddle_error *error)
{
    void (*generate)(struct generator *, int64_t) = strcmp(kind, "capacity") == 0
                                                        ? generate_capacity
                                                    : strcmp(kind, "flow") == 0 ? generate_flow
                                                    : strcmp(kind, "qap") == 0  ? generate_qap
                                                                                : NULL;
    if (!generate || nonzeros < 1 || nonzeros > 2000000000) {
        if (generate)
            saddle_fail(error, SADDLE_INVALID_OPTION, "nonzeros must be from 1 to 2e9");
        else
            saddle_fail(error, SADDLE_INVALID_OPTION,
                        "the kind must be capacity, flow or qap, not '%.80s'", kind);
        return NULL;
    }
    struct generator generator = {.builder = {.error = error}, .random = seed};
    generate(&generator, nonzeros);
    struct saddle_model *model = generator.failed ? NULL : builder_finish(&generator.builder);
    builder_free(&generator.builder);
    return model;
}
