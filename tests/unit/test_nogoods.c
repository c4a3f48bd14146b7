/* What a search learns from a dead end, and how it uses that. */
#include "tests/unit/root.h"

static struct bound_change on(int32_t column)
{
    return (struct bound_change){column, UP, 1};
}

static bool has_member(const struct nogoods *nogoods, struct bound_change change)
{
    for (int64_t k = 0; k < nogoods->member_count; k++)
        if (nogoods->members[k].column == change.column &&
            nogoods->members[k].direction == change.direction &&
            nogoods->members[k].value == change.value)
            return true;
    return false;
}

/* The columns a and b together force both p and q, which exclude each other. */
TEST(a_dead_end_is_blamed_on_the_decisions_that_caused_it)
{
    struct root *root = root_of("max\n a + idle + b + p + q\nst\n a + b - p <= 1\n a + b - q <= 1\n"
                                " p + q <= 1\nbinary\n a idle b p q\nend");
    struct domain *domain = &root->node.domain;
    assert_true(domain_impose(domain, on(0)) && domain_impose(domain, on(1)));
    assert_false(domain_impose(domain, on(2)));
    assert_true(learn_from_propagation(domain) && domain->nogoods.member_count == 2);
    assert_true(has_member(&domain->nogoods, on(0)) && has_member(&domain->nogoods, on(2)));
    domain_undo(domain, 0);
    assert_true(domain_impose(domain, on(2)) && domain->upper[0] == 0);
    root_free(root);
}

/* With a, the three rows ask for a sum of 1.5 or more, which no single row shows. */
TEST(an_infeasible_relaxation_gives_a_nogood)
{
    struct root *root = root_of("max\n a + idle\nst\n x + y - a >= 0\n y + z - a >= 0\n"
                                " x + z - a >= 0\n x + y + z <= 1.2\nbinary\n a idle\nend");
    struct domain *domain = &root->node.domain;
    assert_true(domain_impose(domain, on(1)) && domain_impose(domain, on(0)));
    subproblem_solve(&root->node, USUAL, 0);
    finish_solve(&root->node);
    assert_int_equal(root->node.relaxation.outcome, LP_INFEASIBLE);
    subproblem_learn(&root->node);
    domain_undo(domain, 0);
    assert_true(domain_propagate(domain) && domain->upper[0] == 0 && !is_fixed(domain, 1));
    root_free(root);
}

TEST(nothing_is_learnt_about_an_integer_without_bounds)
{
    struct root *root =
        root_of("min\n n + b + p + q\nst\n n - m + b - p <= 1\n n - m + b - q <= 1\n"
                " p + q <= 1\ngeneral\n n m\nbinary\n b p q\nend");
    struct domain *domain = &root->node.domain;
    assert_true(domain_impose(domain, (struct bound_change){4, DOWN, 0}) &&
                domain_impose(domain, on(0)));
    assert_false(domain_impose(domain, on(1)));
    assert_false(learn_from_propagation(domain));
    root_free(root);
}

TEST(a_nogood_in_use_outlasts_idle_ones)
{
    struct root *root = root_of("max\n a + b + c + d + e\nst\n a + b + c + d + e <= 5\n"
                                "binary\n a b c d e\nend");
    struct domain *domain = &root->node.domain;
    domain_learn(domain, (struct bound_change[]){on(0), on(1), on(2)}, 3);
    for (int k = 0; k < 2 * MOST_NOGOODS; k++) {
        domain_learn(domain, (struct bound_change[]){on(3), on(4)}, 2);
        assert_true(domain_impose(domain, on(k % 3)) && !is_fixed(domain, (k + 1) % 3));
        assert_true(domain_impose(domain, on((k + 1) % 3)) && domain->upper[(k + 2) % 3] == 0);
        domain_undo(domain, 0);
    }
    assert_true(domain->nogoods.count <= MOST_NOGOODS);
    root_free(root);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dead_end_is_blamed_on_the_decisions_that_caused_it),
        cmocka_unit_test(an_infeasible_relaxation_gives_a_nogood),
        cmocka_unit_test(nothing_is_learnt_about_an_integer_without_bounds),
        cmocka_unit_test(a_nogood_in_use_outlasts_idle_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
