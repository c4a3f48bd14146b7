#include "linear/ldl/supernodes.h"

#include "support/numeric.h"

/* Columns join a supernode while at most this share of its entries are zeros. */
#define TOLERATED_ZEROS 0.12
enum {
    SHORTEST_SIBLING = 16
};

struct search {
    struct supernodes *self;
    const struct tree *tree;
    const struct graph *graph;
    /* By supernode. */
    int32_t *parents, *last_rows;
    int64_t *cursors;
};

/* Long columns that have most of their parent's rows are quicker together than one by one. */
static bool resembles_parent(const struct tree *tree, int32_t k)
{
    return tree->counts[k] >= SHORTEST_SIBLING &&
           5 * tree->counts[k] >= 2 * tree->counts[tree->parents[k]];
}

static int32_t find_owners(const struct tree *tree, int32_t *owners)
{
    int32_t count = 0;
    double width = 0, entries = 0;
    for (int32_t k = 0; k < tree->size; k++) {
        double stored = (width + 1) * (tree->counts[k] + width / 2);
        bool is_parent = k > 0 && tree->parents[k - 1] == k &&
                         entries + tree->counts[k] >= (1 - TOLERATED_ZEROS) * stored;
        bool is_sibling = k > 0 && tree->parents[k - 1] == tree->parents[k] &&
                          resembles_parent(tree, k - 1) && resembles_parent(tree, k);
        bool joins = width < WIDEST_SUPERNODE && (is_parent || is_sibling);
        width = joins ? width + 1 : 1;
        entries = (joins ? entries : 0) + tree->counts[k];
        count += !joins;
        owners[k] = count - 1;
    }
    return count;
}

static void add_row(const struct search *search, int32_t s, int32_t i)
{
    search->last_rows[s] = i;
    if (search->self->rows)
        search->self->rows[search->cursors[s]] = i;
    search->cursors[s]++;
}

/* Row i is in every supernode on the paths from its entries up to its own. Counts each one's rows
 * in `cursors`, or if there is a list, writes them there. */
static void visit_rows(const struct search *search)
{
    const struct graph *graph = search->graph;
    const int32_t *owners = search->self->owners;
    for (int32_t i = 0; i < search->tree->size; i++) {
        int32_t node = search->tree->order[i];
        add_row(search, owners[i], i);
        for (int32_t at = graph->starts[node]; at < graph->starts[node + 1]; at++) {
            int32_t k = search->tree->positions[graph->neighbours[at]];
            for (int32_t s = owners[k]; k < i && search->last_rows[s] != i; s = search->parents[s])
                add_row(search, s, i);
        }
    }
}

static bool list_rows(const struct search *search)
{
    struct supernodes *self = search->self;
    const struct tree *tree = search->tree;
    for (int32_t k = 0; k < tree->size; k++) {
        self->list[self->owners[k] + 1].first_column = k + 1;
        search->parents[self->owners[k]] =
            tree->parents[k] < 0 ? -1 : self->owners[tree->parents[k]];
    }
    visit_rows(search);
    for (struct supernode *s = self->list; s < self->list + self->count; s++) {
        shape_supernode(s, width_of(s), (int32_t)search->cursors[s - self->list]);
        search->cursors[s - self->list] = s->first_row;
    }
    self->rows = NEW_ARRAY(&self->pool, int32_t, self->list[self->count].first_row);
    if (self->rows)
        visit_rows(search);
    return self->rows != NULL;
}

bool supernodes_create(struct supernodes *self, const struct tree *tree, const struct graph *graph)
{
    struct pool scratch = {0};
    struct search search = {self, tree, .graph = graph};
    *self = (struct supernodes){0};
    self->owners = NEW_ARRAY(&self->pool, int32_t, tree->size);
    self->count = self->owners ? find_owners(tree, self->owners) : 0;
    self->list = NEW_ARRAY(&self->pool, struct supernode, (int64_t)self->count + 1);
    search.parents = NEW_ARRAY(&scratch, int32_t, self->count);
    search.last_rows = NEW_ARRAY(&scratch, int32_t, self->count);
    search.cursors = NEW_ARRAY(&scratch, int64_t, self->count);
    bool ok = !scratch.failed && !self->pool.failed && list_rows(&search);
    pool_free(&scratch);
    return ok;
}

void supernodes_free(struct supernodes *self)
{
    pool_free(&self->pool);
}
