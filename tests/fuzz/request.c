/* A JobRequest as JSON and as protobuf, its options, and an MPModelProto. */
#include "proto/submission.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct input_limits limits = {SMALL, 1 << 20, .json_depth = 32};
    struct saddle_options *options = brief_options();
    for (int format = INPUT_JSON; format <= INPUT_MPMODEL; format++) {
        struct saddle_span span = {data, size};
        struct saddle_error error = {0};
        struct submission submission;
        if (submission_read(&submission, saddle_span_source(&span), format, options, &limits,
                            &error))
            exercise(submission.model, options);
        else
            require_clear_error(&error);
        submission_free(&submission);
    }
    saddle_options_free(options);
    return 0;
}
