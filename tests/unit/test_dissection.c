/* Nested dissection, on graphs whose good orders are known. */
#include "linear/dissection/dissection.h"
#include "linear/ldl/tree.h"
#include "tests/unit/support.h"

typedef bool edge_rule(int32_t low, int32_t high);

enum {
    SIDE = 14
};

static bool cube(int32_t low, int32_t high)
{
    int32_t step = high - low;
    return (step == 1 && high % SIDE != 0) || (step == SIDE && high / SIDE % SIDE != 0) ||
           step == SIDE * SIDE;
}

static bool star(int32_t low, __attribute__((unused)) int32_t high)
{
    return low == 0;
}

static bool complete(__attribute__((unused)) int32_t low, __attribute__((unused)) int32_t high)
{
    return true;
}

static bool separate_pairs(int32_t low, int32_t high)
{
    return low % 3 == 0 && high == low + 1;
}

static bool binary_tree(int32_t low, int32_t high)
{
    return (high - 1) / 2 == low;
}

static struct graph graph_by_rule(struct pool *pool, int32_t nodes, edge_rule *joins)
{
    static int64_t no_entries;
    static const struct sparse matrix = {.starts = &no_entries};
    struct graph graph = {&matrix, &matrix, .nodes = nodes};
    graph.starts = NEW_ARRAY(pool, int32_t, nodes + 1);
    graph.neighbours = NEW_ARRAY(pool, int32_t, (int64_t)nodes * nodes);
    for (int32_t node = 0, edges = 0; node < nodes; graph.starts[++node] = edges)
        for (int32_t other = 0; other < nodes; other++)
            if (other != node && joins((int32_t)fewer(node, other), (int32_t)more(node, other)))
                graph.neighbours[edges++] = other;
    return graph;
}

static bool dissect(struct dissection *dissection, const struct graph *graph)
{
    bool ok = dissection_create(dissection, graph->nodes, graph->starts, graph->neighbours);
    while (ok && !dissection_is_done(dissection))
        ok = dissection_advance(dissection);
    return ok;
}

/* Of L, with its diagonal. */
static double entries_of(int32_t nodes, edge_rule *joins)
{
    struct pool pool = {0};
    struct graph graph = graph_by_rule(&pool, nodes, joins);
    struct dissection dissection = {0}, again = {0};
    struct tree tree;
    assert_true(dissect(&dissection, &graph));
    assert_true(dissect(&again, &graph));
    assert_memory_equal(dissection.order, again.order, (size_t)nodes * sizeof(int32_t));
    for (int32_t node = 0; node < nodes; node++)
        assert_int_equal(dissection.order[dissection.positions[node]], node);
    assert_true(tree_create(&tree, &graph, dissection.order));
    double entries = tree.price.entries;
    tree_free(&tree);
    dissection_free(&dissection);
    dissection_free(&again);
    pool_free(&pool);
    return entries;
}

TEST(a_cube_fills_in_far_less_than_its_band)
{
    int32_t nodes = SIDE * SIDE * SIDE;
    assert_true(entries_of(nodes, cube) < 0.3 * nodes * SIDE * SIDE);
}

TEST(graphs_without_a_good_separator_or_without_need_of_one)
{
    assert_true(entries_of(1, complete) == 1);
    assert_true(entries_of(700, complete) == 700 * 701 / 2.0);
    assert_true(entries_of(1500, star) == 1500 + 1499);
    assert_true(entries_of(1500, separate_pairs) == 1500 + 500);
    assert_true(entries_of(2047, binary_tree) < 1.02 * (2047 + 2046));
}

TEST(any_allocation_may_fail)
{
    struct pool pool = {0};
    struct graph graph = graph_by_rule(&pool, 4 * SIDE * SIDE, cube);
    bool none_failed = false;
    for (int64_t count = 1; !none_failed; count++) {
        struct dissection dissection;
        allocations_until_failure = count;
        bool ok = dissect(&dissection, &graph);
        none_failed = allocations_until_failure > 0;
        allocations_until_failure = 0;
        assert_int_equal(ok, none_failed);
        dissection_free(&dissection);
    }
    pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_fills_in_far_less_than_its_band),
        cmocka_unit_test(graphs_without_a_good_separator_or_without_need_of_one),
        cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
