/* Who gets memory for a request. The jobs have 800 bytes, so the reserve is 100. */
#include "server/jobs/loans.h"
#include "tests/unit/support.h"

static bool grant(struct loans *loans, struct loan *loan, int64_t bytes, int64_t free)
{
    return loans_grant(loans, loan, bytes,
                       (struct spare_memory){free, loans_wait_for_each_other(loans)});
}

TEST(one_borrower_leaves_half_of_the_reserve)
{
    struct loans loans = {.memory = 800};
    struct loan first = {.borrower = 1}, second = {.borrower = 1}, other = {.borrower = 2};
    assert_true(grant(&loans, &first, 40, 0));
    assert_false(grant(&loans, &second, 40, 0));
    assert_true(grant(&loans, &other, 50, 0));
    assert_true(loans_taken(&loans) == 0 && loans_awaited(&loans) == 40);
    loans_repay(&loans, &first);
    assert_true(grant(&loans, &second, 40, 0) && loans_awaited(&loans) == 0);
}

TEST(the_jobs_memory_goes_to_loans_in_order)
{
    struct loans loans = {.memory = 800};
    struct loan large = {.borrower = 1}, small = {.borrower = 2};
    assert_false(grant(&loans, &large, 500, 400));
    assert_false(grant(&loans, &small, 100, 400));
    assert_true(grant(&loans, &large, 500, 600) && grant(&loans, &small, 100, 600));
    assert_true(loans_taken(&loans) == 600 && loans.went_last);
}

TEST(a_loan_that_waits_for_another_holds_back_only_that_ones_borrower)
{
    struct loans loans = {.memory = 800};
    struct loan first = {.borrower = 1}, second = {.borrower = 1}, large = {.borrower = 2},
                other = {.borrower = 3};
    assert_true(grant(&loans, &first, 200, 800));
    assert_false(grant(&loans, &large, 550, 800));
    assert_true(loans_wait_for_each_other(&loans) && loans_awaited(&loans) == 0);
    assert_false(grant(&loans, &second, 100, 800));
    assert_true(grant(&loans, &other, 100, 800));
    loans_repay(&loans, &first);
    assert_true(grant(&loans, &large, 550, 800));
}

TEST(a_loan_that_was_repaid_for_another_does_not_come_back_before_it)
{
    struct loans loans = {.memory = 800};
    struct loan all = {.borrower = 1}, small = {.borrower = 2};
    assert_true(grant(&loans, &all, 700, 800));
    assert_false(grant(&loans, &small, 60, 800));
    loans_repay(&loans, &all);
    assert_false(grant(&loans, &all, 700, 800));
    assert_true(grant(&loans, &small, 60, 800));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_borrower_leaves_half_of_the_reserve),
        cmocka_unit_test(a_loan_that_was_repaid_for_another_does_not_come_back_before_it),
        cmocka_unit_test(the_jobs_memory_goes_to_loans_in_order),
        cmocka_unit_test(a_loan_that_waits_for_another_holds_back_only_that_ones_borrower)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
