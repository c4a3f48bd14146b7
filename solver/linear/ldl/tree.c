#include "linear/ldl/tree.h"

#include "support/numeric.h"

/* Columns up to this long are factored entry by entry, and longer ones mostly by the dense kernel.
 */
#define SHORT_COLUMN 24.0
#define WORK_PER_SPARSE_FLOP 0.2
enum {
    SCRATCH_ARRAYS = 4
};

static void take_order(struct tree *tree, const int32_t *order)
{
    for (int32_t k = 0; k < tree->size; k++)
        tree->positions[tree->order[k] = order[k]] = k;
}

/* Liu's algorithm, with each path shortened as it is walked. */
static void find_parents(struct tree *tree, const struct graph *graph, int32_t *ancestors)
{
    for (int32_t k = 0; k < tree->size; k++) {
        tree->parents[k] = ancestors[k] = -1;
        for (int64_t at = graph->starts[tree->order[k]]; at < graph->starts[tree->order[k] + 1];
             at++) {
            for (int32_t i = tree->positions[graph->neighbours[at]], next; i >= 0 && i < k;
                 i = next) {
                next = ancestors[i];
                ancestors[i] = k;
                tree->parents[i] = next < 0 ? k : tree->parents[i];
            }
        }
    }
}

/* Each subtree gets a range of positions that ends with its root. Children keep their order, so a
 * postorder stays as it is. Leaves the first position of each subtree in `firsts`. */
static void postorder(struct tree *tree, int32_t *firsts, int32_t *sizes, int32_t *ends,
                      int32_t *moved)
{
    int32_t size = tree->size, end_of_roots = size;
    for (int32_t k = 0; k < size; k++)
        sizes[k] = 1;
    for (int32_t k = 0; k < size; k++)
        if (tree->parents[k] >= 0)
            sizes[tree->parents[k]] += sizes[k];
    for (int32_t k = size - 1; k >= 0; k--) {
        int32_t *end = tree->parents[k] < 0 ? &end_of_roots : &ends[tree->parents[k]];
        ends[k] = moved[k] = *end - 1;
        firsts[moved[k]] = *end -= sizes[k];
    }
    for (int32_t k = 0; k < size; k++) {
        sizes[moved[k]] = tree->order[k];
        ends[moved[k]] = tree->parents[k] < 0 ? -1 : moved[tree->parents[k]];
    }
    take_order(tree, sizes);
    memcpy(tree->parents, ends, (size_t)size * sizeof *ends);
}

static int32_t find_set(int32_t *sets, int32_t k)
{
    while (sets[k] != k)
        k = sets[k] = sets[sets[k]];
    return k;
}

/* Row i of L is a subtree whose leaves are among the row's entries in the matrix. Each leaf adds 1
 * to every column above it, and the ancestor that it shares with the leaf before takes that back
 * (Gilbert, Ng and Peyton, 1994). */
static void count_columns(struct tree *tree, const struct graph *graph, const int32_t *firsts,
                          int32_t *sets, int32_t *last_entries)
{
    int32_t *counts = tree->counts;
    for (int32_t k = 0; k < tree->size; k++) {
        counts[k] = firsts[k] == k;
        sets[k] = k;
        last_entries[k] = -1;
    }
    for (int32_t k = 0; k < tree->size; k++) {
        for (int64_t at = graph->starts[tree->order[k]]; at < graph->starts[tree->order[k] + 1];
             at++) {
            int32_t i = tree->positions[graph->neighbours[at]], last = last_entries[i];
            if (i < k)
                continue;
            last_entries[i] = k;
            counts[k] += last < firsts[k];
            if (last >= 0 && last < firsts[k])
                counts[find_set(sets, last)]--;
        }
        if (tree->parents[k] >= 0) {
            sets[k] = tree->parents[k];
            counts[tree->parents[k]]--;
        }
    }
    for (int32_t k = 0; k < tree->size; k++)
        if (tree->parents[k] >= 0)
            counts[tree->parents[k]] += counts[k];
}

static struct ldl_price price_of(const struct tree *tree, const struct pattern *pattern)
{
    struct ldl_price price = {0};
    double short_entries = 0, sparse_flops = 0, size = tree->size;
    for (int32_t k = 0; k < tree->size; k++) {
        double count = tree->counts[k], part = smaller(count, SHORT_COLUMN);
        price.entries += count;
        price.flops += square(count);
        short_entries += part;
        sparse_flops += square(part);
    }
    price.factor_work = work_of_flops(price.flops) + WORK_PER_SPARSE_FLOP * sparse_flops +
                        2 * price.entries + 10 * size + 1.2 * (double)pattern->terms;
    price.solve_work = 0.5 * price.entries + 0.5 * short_entries + 7 * size +
                       (double)entries_of(pattern->by_rows) + 3.0 * pattern->by_rows->width;
    price.bytes =
        10 * price.entries + 14 * short_entries + 16 * (double)pattern->terms + 100 * size;
    return price;
}

bool tree_create(struct tree *tree, const struct pattern *pattern, const struct graph *graph,
                 const int32_t *order)
{
    int32_t size = graph->nodes, *scratch[SCRATCH_ARRAYS];
    struct pool pool = {0};
    *tree = (struct tree){.size = size};
    tree->order = NEW_ARRAY(&tree->pool, int32_t, size);
    tree->positions = NEW_ARRAY(&tree->pool, int32_t, size);
    tree->parents = NEW_ARRAY(&tree->pool, int32_t, size);
    tree->counts = NEW_ARRAY(&tree->pool, int32_t, size);
    for (int k = 0; k < SCRATCH_ARRAYS; k++)
        scratch[k] = NEW_ARRAY(&pool, int32_t, size);
    bool ok = !pool.failed && !tree->pool.failed;
    if (ok) {
        take_order(tree, order);
        find_parents(tree, graph, scratch[0]);
        postorder(tree, scratch[0], scratch[1], scratch[2], scratch[3]);
        count_columns(tree, graph, scratch[0], scratch[1], scratch[2]);
        tree->price = price_of(tree, pattern);
    }
    pool_free(&pool);
    return ok;
}

void tree_free(struct tree *tree)
{
    pool_free(&tree->pool);
}
