/* Decompression, text decoding, and the MPS and LP readers. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct saddle_span span = {data, size};
    struct saddle_error error = {0};
    struct saddle_options *options = brief_options();
    struct saddle_model *model =
        saddle_model_read(saddle_span_source(&span), options, &SMALL, &error);
    if (model)
        exercise(model, options);
    else
        require_clear_error(&error);
    saddle_model_free(model);
    saddle_options_free(options);
    return 0;
}
