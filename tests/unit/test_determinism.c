/* Neither the threads nor the instruction set change a bit. */
#include "linear/kernels.h"
#include "support/options.h"
#include "tests/unit/solving.h"

TEST(threads_change_no_bit)
{
    struct saddle_model *model = saddle_model_generate("flow", 500000, 1, &error);
    assert_same_and_free(solve(model, "iteration_limit=250", 1, 0),
                         solve(model, "iteration_limit=250", 2, 0));
    saddle_model_free(model);
}

TEST(threads_change_no_bit_of_a_factorization)
{
    const char *kinds[] = {"qap", "storage"}, *options = "method=barrier iteration_limit=3";
    for (int k = 0; k < 2; k++) {
        struct saddle_model *model = saddle_model_generate(kinds[k], k ? 200000 : 30000, 1, &error);
        assert_same_and_free(solve(model, options, 1, 0), solve(model, options, 2, 0));
        saddle_model_free(model);
    }
}

TEST(avx512_and_avx2_compute_the_same_bits)
{
    if (!kernels_select(KERNELS_AVX512))
        skip();
    struct saddle_model *model = saddle_model_generate("capacity", 20000, 1, &error);
    assert_same_and_free(solve(model, "kernels=avx512 method=halpern iteration_limit=1000", 1, 0),
                         solve(model, "kernels=avx2 method=halpern iteration_limit=1000", 1, 0));
    saddle_model_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_change_no_bit),
                                       cmocka_unit_test(threads_change_no_bit_of_a_factorization),
                                       cmocka_unit_test(avx512_and_avx2_compute_the_same_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
