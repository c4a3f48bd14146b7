/* Nested dissection, on graphs whose good orders are known. */
#include "linear/dissection/dissection.h"
#include "linear/ldl/tree.h"
#include "tests/unit/support.h"

typedef bool edge_rule(int32_t low, int32_t high);

enum {
    SIDE = 14,
    SITES = 8,
    HOURS = 600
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

/* Each hour is a path of sites, and the last site but one has a store, which ends as it began. Node
 * 0 is a capacity, which every hour has. */
static bool ring_of_hours(int32_t low, int32_t high)
{
    int32_t site = (high - 1) % SITES, step = high - low;
    return low == 0 ? site == 0
                    : (step == 1 && site != 0) ||
                          (site == SITES - 2 && (step == SITES || step == SITES * (HOURS - 1)));
}

static struct graph graph_by_rule(struct pool *pool, int32_t nodes, edge_rule *joins)
{
    struct graph graph = {.nodes = nodes};
    graph.starts = NEW_ARRAY(pool, int32_t, nodes + 1);
    graph.neighbours = NEW_ARRAY(pool, int32_t, (int64_t)nodes * fewer(nodes, 1000));
    for (int32_t node = 0, edges = 0; node < nodes; graph.starts[++node] = edges)
        for (int32_t other = 0; other < nodes; other++)
            if (other != node && joins((int32_t)fewer(node, other), (int32_t)more(node, other)))
                graph.neighbours[edges++] = other;
    return graph;
}

static bool dissect(struct dissection *dissection, const struct graph *graph,
                    enum dissection_plan plan, int threads)
{
    bool ok = dissection_create(dissection, *graph, plan);
    while (ok && !dissection_is_done(dissection))
        ok = dissection_advance(dissection, threads);
    return ok;
}

/* Of L, with its diagonal. */
static double entries_by_plan(int32_t nodes, edge_rule *joins, enum dissection_plan plan)
{
    static int64_t no_entries;
    static const struct sparse matrix = {.starts = &no_entries};
    struct pool pool = {0};
    struct graph graph = graph_by_rule(&pool, nodes, joins);
    struct dissection dissection = {0}, again = {0};
    struct tree tree;
    assert_true(dissect(&dissection, &graph, plan, 1));
    assert_true(dissect(&again, &graph, plan, 3));
    assert_memory_equal(dissection.ordered.order, again.ordered.order,
                        (size_t)nodes * sizeof(int32_t));
    for (int32_t node = 0; node < nodes; node++)
        assert_int_equal(dissection.ordered.order[dissection.ordered.positions[node]], node);
    assert_true(tree_create(&tree, &(struct pattern){.by_rows = &matrix}, &graph,
                            dissection.ordered.order));
    double entries = tree.price.entries;
    tree_free(&tree);
    dissection_free(&dissection);
    dissection_free(&again);
    pool_free(&pool);
    return entries;
}

static double fill_of(int32_t nodes, edge_rule *joins)
{
    return entries_by_plan(nodes, joins, THOROUGH_DISSECTION);
}

TEST(a_cube_fills_in_far_less_than_its_band)
{
    int32_t nodes = SIDE * SIDE * SIDE;
    assert_true(fill_of(nodes, cube) < 0.3 * nodes * SIDE * SIDE);
}

TEST(graphs_without_a_good_separator_or_without_need_of_one)
{
    assert_true(fill_of(1, complete) == 1);
    assert_true(fill_of(700, complete) == 700 * 701 / 2.0);
    assert_true(fill_of(1500, star) == 1500 + 1499);
    assert_true(fill_of(1500, separate_pairs) == 1500 + 500);
    assert_true(fill_of(2047, binary_tree) < 1.02 * (2047 + 2046));
}

TEST(a_ring_of_hours_is_cut_at_its_stores)
{
    struct pool pool = {0};
    int32_t nodes = 1 + SITES * HOURS;
    struct graph graph = graph_by_rule(&pool, nodes, ring_of_hours);
    struct dissection dissection;
    assert_true(dissect(&dissection, &graph, FINE_DISSECTION, 1) && dissection.has_cut_chain);
    assert_int_equal(dissection.ordered.order[nodes - 1], 0);
    for (int32_t k = nodes - 7; k < nodes - 1; k++)
        assert_int_equal((dissection.ordered.order[k] - 1) % SITES, SITES - 2);
    assert_true(entries_by_plan(nodes, ring_of_hours, COARSE_DISSECTION) < 3.2 * nodes);
    dissection_free(&dissection);
    graph = graph_by_rule(&pool, SIDE * SIDE * SIDE, cube);
    assert_true(dissect(&dissection, &graph, COARSE_DISSECTION, 1) && dissection.has_given_up);
    dissection_free(&dissection);
    pool_free(&pool);
}

static void assert_failures_are_reported(int32_t nodes, edge_rule *joins, enum dissection_plan plan)
{
    struct pool pool = {0};
    struct graph graph = graph_by_rule(&pool, nodes, joins);
    bool none_failed = false;
    for (int64_t count = 1; !none_failed; count++) {
        struct dissection dissection;
        allocations_until_failure = count;
        bool ok = dissect(&dissection, &graph, plan, 1);
        none_failed = allocations_until_failure > 0;
        allocations_until_failure = 0;
        assert_int_equal(ok, none_failed);
        dissection_free(&dissection);
    }
    pool_free(&pool);
}

TEST(any_allocation_may_fail)
{
    assert_failures_are_reported(4 * SIDE * SIDE, cube, THOROUGH_DISSECTION);
    assert_failures_are_reported(1 + SITES * HOURS, ring_of_hours, FINE_DISSECTION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_fills_in_far_less_than_its_band),
        cmocka_unit_test(graphs_without_a_good_separator_or_without_need_of_one),
        cmocka_unit_test(a_ring_of_hours_is_cut_at_its_stores),
        cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
