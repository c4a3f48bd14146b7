/* Running out of memory at any point of a solve. */
#include "tests/unit/solving.h"

/* AddressSanitizer checks that each failure also leaks nothing. */
TEST(any_allocation_may_fail)
{
    struct saddle_model *generated = saddle_model_generate("capacity", 200, 1, &error);
    static const char *const variants[] = {"", "method=admm iteration_limit=50",
                                           "method=halpern crossover=on tolerance=1e-3"};
    for (int variant = 0; variant < COUNT_OF(variants); variant++) {
        struct saddle_options *options = options_of(variants[variant]);
        struct bytes text = {0};
        FILE *file = open_memstream(&text.at, &text.size);
        assert_true(saddle_model_write(generated, variant ? SADDLE_FORMAT_LP : SADDLE_FORMAT_MPS,
                                       saddle_file_sink(file), &error));
        fclose(file);
        for (int64_t count = 1;; count++) {
            struct saddle_span span = {text.at, text.size};
            allocations_until_failure = count;
            struct saddle_model *model =
                saddle_model_read(saddle_span_source(&span), NULL, NULL, &error);
            struct saddle_result *result = model ? saddle_solve(model, options, &error) : NULL;
            bool none_failed = allocations_until_failure > 0;
            allocations_until_failure = 0;
            assert_true(none_failed ? result && count > 50
                                    : !result && error.code == SADDLE_NO_MEMORY);
            saddle_result_free(result);
            saddle_model_free(model);
            if (none_failed)
                break;
        }
        free(text.at);
        saddle_options_free(options);
    }
    saddle_model_free(generated);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
