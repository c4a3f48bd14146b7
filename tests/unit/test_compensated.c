/* Sums that a double cannot hold. */
#include "support/compensated.h"
#include "tests/unit/support.h"

TEST(a_small_term_outlasts_huge_ones)
{
    struct compensated sum = {0.1, 0};
    sum = plus_product(sum, 3, 1e19);
    sum = plus_product(sum, -1e19, 3);
    assert_true(compensated_value(sum) == 0.1);
}

TEST(a_product_keeps_the_bits_that_rounding_drops)
{
    struct compensated square = plus_product((struct compensated){-1, 0}, 1 + 0x1p-40, 1 - 0x1p-40);
    assert_true(compensated_value(square) == -0x1p-80);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_term_outlasts_huge_ones),
        cmocka_unit_test(a_product_keeps_the_bits_that_rounding_drops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
