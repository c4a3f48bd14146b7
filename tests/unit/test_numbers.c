#include "tests/unit/support.h"

TEST(formatted_numbers_read_back_exactly)
{
    uint64_t seed = 1;
    for (int k = 0; k < 100000; k++) {
        uint64_t bits = random_next(&seed);
        double value, back;
        char text[SADDLE_NUMBER_SIZE];
        memcpy(&value, &bits, sizeof value);
        value = k % 2 || !isfinite(value) ? round(random_between(&seed, -1e7, 1e7)) / 1000 : value;
        saddle_format_number(value, text);
        assert_true(saddle_parse_number(text, &back) && back == value &&
                    strtod(text, NULL) == value);
    }
}

TEST(decimals_round_as_strtod_rounds_them)
{
    static const char *const hard[] = {"9007199254740993",
                                       "2.2250738585072011e-308",
                                       "4.9e-324",
                                       "1e400",
                                       ".5",
                                       "5.",
                                       "9007199254740993.0000000000000000000000001",
                                       "1e23",
                                       "0.000000000000000000000001"};
    double value;
    for (size_t k = 0; k < sizeof hard / sizeof *hard; k++)
        assert_true(saddle_parse_number(hard[k], &value) && value == strtod(hard[k], NULL));
    uint64_t seed = 2;
    for (int k = 0; k < 300000; k++) {
        char text[64];
        unsigned long long digits = random_next(&seed) >> (1 + k % 20);
        snprintf(text, sizeof text, "%llue%d", digits, (int)(random_next(&seed) % 50) - 25);
        assert_true(saddle_parse_number(text, &value) && value == strtod(text, NULL));
    }
}

TEST(what_is_not_a_number_is_refused)
{
    static const char *const texts[] = {"",  "2,5", "nan", "0x10", "1e",   "1.2.3",
                                        "-", ".",   "1 ",  "--1",  "1_000"};
    double value;
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        assert_false(saddle_parse_number(texts[k], &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(formatted_numbers_read_back_exactly),
                                       cmocka_unit_test(decimals_round_as_strtod_rounds_them),
                                       cmocka_unit_test(what_is_not_a_number_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
