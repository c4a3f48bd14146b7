/* What a search infers without an LP, and the tree that holds its decisions. */
#include "integer/presolve/tightening.h"
#include "integer/tree.h"
#include "tests/unit/support.h"
#include "verdict/incumbent.h"

struct fixture {
    struct saddle_model *model;
    struct mip problem;
    struct domain domain;
    int64_t work;
};

/* The columns are 0: flow, 1: open, 2: trucks. */
static int set_up(void **state)
{
    static const char text[] = "min\n flow + 10 open + 4 trucks\nst\n flow - 1e9 open <= 0\n"
                               " flow - 30 trucks <= 0\n 2 open + 2 trucks <= 9\n"
                               "binary\n open\ngeneral\n trucks\nend";
    struct fixture *f = *state = calloc(1, sizeof *f);
    f->model = model_of_text(text);
    return !(mip_create(&f->problem, f->model) &&
             domain_create(&f->domain, &f->problem, &f->work) && domain_propagate(&f->domain));
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    domain_free(&f->domain);
    mip_free(&f->problem);
    saddle_model_free(f->model);
    free(f);
    return 0;
}

TEST(inferences_are_rounded_and_can_be_undone)
{
    struct domain *domain = &((struct fixture *)*state)->domain;
    assert_true(domain->upper[2] == 4 && domain->upper[0] == 120);
    int64_t trail = domain->trail_length;
    assert_true(domain_impose(domain, (struct bound_change){0, UP, 61}));
    assert_true(domain->lower[1] == 1 && is_fixed(domain, 2) && domain->lower[2] == 3);
    assert_false(domain_impose(domain, (struct bound_change){0, UP, 91}));
    domain_undo(domain, trail);
    assert_true(!domain->is_empty && domain->lower[1] == 0 && domain->upper[2] == 4);
}

TEST(a_big_m_shrinks_and_a_row_of_integers_is_rounded)
{
    struct saddle_model *model = ((struct fixture *)*state)->model;
    struct tightening outcome;
    assert_true(tighten_model(model, &outcome) && !outcome.is_infeasible);
    assert_true(model->entry_values[1] == -120 && model->row_upper[0] == 0);
    assert_true(model->entry_values[4] == 1 && model->row_upper[2] == 4);
}

TEST(a_binary_near_zero_lets_nothing_through)
{
    const struct saddle_model *model = ((struct fixture *)*state)->model;
    double leaking[] = {50, 1e-7, 2}, nearly_whole[] = {50, 1 - 1e-7, 2 + 1e-7};
    assert_false(round_and_check(model, leaking));
    assert_true(round_and_check(model, nearly_whole) && nearly_whole[1] == 1 &&
                nearly_whole[2] == 2);
}

TEST(nodes_leave_by_their_bounds_and_free_their_decisions)
{
    struct domain *domain = &((struct fixture *)*state)->domain;
    struct search_tree tree = EMPTY_TREE;
    struct node root = {0, NO_DECISION, 0};
    struct node opened = tree_child(&tree, root, (struct bound_change){1, UP, 1});
    for (int most = 0; most < 4; most++) {
        struct node child = tree_child(&tree, opened, (struct bound_change){2, DOWN, most});
        child.bound = (3 * most + 2) % 4;
        tree_push(&tree, child);
    }
    tree_release(&tree, opened);
    tree_end_plunge(&tree);
    tree_prune(&tree, 3);
    for (int bound = 0; bound < 3; bound++) {
        struct node node = tree_pop(&tree);
        assert_true(node.bound == bound && tree_enter(&tree, domain, node.decision));
        assert_true(domain->lower[1] == 1 && domain->upper[2] == 2 - bound);
        tree_release(&tree, node);
    }
    assert_true(tree_enter(&tree, domain, NO_DECISION) && domain->lower[1] == 0);
    assert_int_equal(tree_bytes(&tree), 0);
    search_tree_free(&tree);
}

#define WITH_MODEL(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_MODEL(inferences_are_rounded_and_can_be_undone),
        WITH_MODEL(a_big_m_shrinks_and_a_row_of_integers_is_rounded),
        WITH_MODEL(a_binary_near_zero_lets_nothing_through),
        WITH_MODEL(nodes_leave_by_their_bounds_and_free_their_decisions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
