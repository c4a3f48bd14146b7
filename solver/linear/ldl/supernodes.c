#include "linear/ldl/supernodes.h"

#include "support/numeric.h"

/* Columns join a supernode while at most this share of its entries are zeros. */
#define TOLERATED_ZEROS 0.12
/* A batch of subtrees has at most this share of all the work, and at most the second number. */
#define BATCH_SHARE 0.01
#define MOST_BATCH_WORK 1e7

enum {
    SHORTEST_SIBLING = 16
};

struct layout {
    struct supernodes *self;
    const struct tree *tree;
    const struct graph *graph;
    int32_t *owners; /* the supernode of each column */
    int32_t *marks;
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

/* -1 for a root. */
static int32_t parent_of(const struct layout *layout, int32_t s)
{
    int32_t column = layout->tree->parents[layout->self->list[s + 1].first_column - 1];
    return column < 0 ? -1 : layout->owners[column];
}

static void add_row(const struct layout *layout, int32_t s, int32_t i)
{
    layout->marks[s] = i;
    if (layout->self->rows)
        layout->self->rows[layout->cursors[s]] = i;
    layout->cursors[s]++;
}

/* Row i is in every supernode on the paths from its entries up to its own. Counts each one's rows
 * in `cursors`, or if there is a list, writes them there. */
static void visit_rows(const struct layout *layout, const int32_t *parents)
{
    const struct graph *graph = layout->graph;
    for (int32_t i = 0; i < layout->tree->size; i++) {
        int32_t node = layout->tree->order[i];
        add_row(layout, layout->owners[i], i);
        for (int32_t at = graph->starts[node]; at < graph->starts[node + 1]; at++) {
            int32_t k = layout->tree->positions[graph->neighbours[at]];
            for (int32_t s = layout->owners[k]; k < i && layout->marks[s] != i; s = parents[s])
                add_row(layout, s, i);
        }
    }
}

static bool list_rows(const struct layout *layout, int32_t *parents)
{
    struct supernodes *self = layout->self;
    for (int32_t k = 0; k < layout->tree->size; k++)
        self->list[layout->owners[k] + 1].first_column = k + 1;
    for (int32_t s = 0; s < self->count; s++)
        parents[s] = parent_of(layout, s);
    visit_rows(layout, parents);
    for (struct supernode *s = self->list; s < self->list + self->count; s++) {
        s->height = (int32_t)layout->cursors[s - self->list];
        s[1].first_row = s->first_row + s->height;
        s[1].first_value = s->first_value + (int64_t)s->height * width_of(s);
        self->tallest = (int32_t)more(self->tallest, s->height);
        layout->cursors[s - self->list] = s->first_row;
    }
    self->rows = NEW_ARRAY(&self->pool, int32_t, self->list[self->count].first_row);
    if (self->rows)
        visit_rows(layout, parents);
    return self->rows != NULL;
}

/* Adds the terms that the column of A gives to position k, for its rows from that position down.
 * `offset` is where k's column begins in its panel. */
static struct term *add_terms(const struct layout *layout, struct term *term, int32_t k,
                              int32_t offset, int32_t column, double factor)
{
    const struct sparse *columns = layout->graph->by_columns;
    for (int64_t at = columns->starts[column], end = columns->starts[column + 1]; at < end; at++) {
        int32_t i = layout->tree->positions[columns->indices[at]];
        *term = (struct term){offset + layout->marks[i], column, factor * columns->values[at]};
        term += i >= k;
    }
    return term;
}

static struct term *terms_of_position(const struct layout *layout, struct term *term, int32_t k,
                                      int32_t offset)
{
    const struct graph *graph = layout->graph;
    const struct sparse *rows = graph->by_rows;
    int32_t node = layout->tree->order[k];
    if (node >= rows->lines)
        return add_terms(layout, term, k, offset, graph->long_columns[node - rows->lines], 1);
    for (int64_t at = rows->starts[node]; at < rows->starts[node + 1]; at++) {
        int32_t j = rows->indices[at], other = graph->column_nodes[j];
        if (other < 0)
            term = add_terms(layout, term, k, offset, j, rows->values[at]);
        else if (layout->tree->positions[other] > k)
            *term++ = (struct term){offset + layout->marks[layout->tree->positions[other]], j,
                                    rows->values[at]};
    }
    return term;
}

static void list_terms(const struct layout *layout)
{
    struct supernodes *self = layout->self;
    struct term *term = self->terms;
    memset(layout->marks, 0, (size_t)layout->tree->size * sizeof *layout->marks);
    for (struct supernode *s = self->list; s < self->list + self->count; s++) {
        for (int32_t r = 0; r < s->height; r++)
            layout->marks[self->rows[s->first_row + r]] = r;
        for (int32_t c = 0; c < width_of(s); c++)
            term = terms_of_position(layout, term, s->first_column + c, c * s->height);
        s[1].first_term = term - self->terms;
    }
}

/* Counts each target's updates in `cursors`, or if there is a list, writes them there. Adds the
 * work of each to its target's, if that is not NULL. */
static void visit_updates(const struct layout *layout, double *work)
{
    struct supernodes *self = layout->self;
    for (int32_t source = 0; source < self->count; source++) {
        const struct supernode *s = &self->list[source];
        for (int32_t r = width_of(s), previous = -1; r < s->height; r++) {
            int32_t target = layout->owners[self->rows[s->first_row + r]];
            if (work)
                work[target] +=
                    (s->height - r) * (1 + 0.07 * width_of(s)) + 8 * (target != previous);
            if (target != previous && self->updates)
                self->updates[layout->cursors[target]] = (struct update){source, r};
            layout->cursors[target] += target != previous;
            previous = target;
        }
    }
}

static bool list_updates(const struct layout *layout, double *work)
{
    struct supernodes *self = layout->self;
    memset(layout->cursors, 0, (size_t)self->count * sizeof *layout->cursors);
    visit_updates(layout, work);
    for (int32_t s = 0; s < self->count; s++) {
        self->list[s + 1].first_update = self->list[s].first_update + layout->cursors[s];
        layout->cursors[s] = self->list[s].first_update;
        work[s] += 20 + 2 * (double)(self->list[s + 1].first_term - self->list[s].first_term) +
                   (double)self->list[s].height * width_of(&self->list[s]) *
                       (2 + 0.04 * width_of(&self->list[s]));
    }
    self->updates = NEW_ARRAY(&self->pool, struct update, self->list[self->count].first_update);
    if (self->updates)
        visit_updates(layout, NULL);
    return self->updates != NULL;
}

/* `below` becomes the work of each supernode's whole subtree. Those with much are the top of the
 * tree, and come last. */
static bool plan_batches(const struct layout *layout, const double *work, double *below)
{
    struct supernodes *self = layout->self;
    double total = 0, waiting = 0;
    for (int32_t s = 0; s < self->count; s++) {
        total += work[s];
        below[s] += work[s];
        if (parent_of(layout, s) >= 0)
            below[parent_of(layout, s)] += below[s];
    }
    double most = smaller(BATCH_SHARE * total, MOST_BATCH_WORK);
    int64_t room = 1 + (int64_t)(total / larger(most, 1));
    for (int32_t s = 0; s < self->count; s++)
        room += 2 * (int64_t)(below[s] > most);
    self->batches = NEW_ARRAY(&self->pool, struct batch, room + 1);
    if (!self->batches)
        return false;
    for (int32_t s = 0, begin = 0; s < self->count; s++) {
        int32_t parent = parent_of(layout, s);
        bool is_top = below[s] > most, ends_subtree = parent < 0 || below[parent] > most;
        waiting += is_top ? 0 : work[s];
        if (!is_top && ends_subtree &&
            (waiting >= most || s + 1 == self->count || below[s + 1] > most)) {
            self->batches[self->subtrees++] = (struct batch){begin, s + 1, waiting};
            waiting = 0;
        }
        begin = waiting == 0 ? s + 1 : begin;
    }
    self->batch_count = self->subtrees;
    for (int32_t s = 0; s < self->count; s++)
        if (below[s] > most)
            self->batches[self->batch_count++] = (struct batch){s, s + 1, work[s]};
    return true;
}

bool supernodes_create(struct supernodes *self, const struct tree *tree, const struct graph *graph)
{
    struct pool scratch = {0}, *pool = &self->pool;
    struct layout layout = {self, tree, graph, .owners = NEW_ARRAY(&scratch, int32_t, tree->size)};
    *self = (struct supernodes){.count = layout.owners ? find_owners(tree, layout.owners) : 0};
    layout.marks = NEW_ARRAY(&scratch, int32_t, tree->size);
    layout.cursors = NEW_ARRAY(&scratch, int64_t, self->count);
    double *work = NEW_ARRAY(&scratch, double, 2 * (int64_t)self->count);
    self->list = NEW_ARRAY(pool, struct supernode, (int64_t)self->count + 1);
    self->terms = NEW_ARRAY(pool, struct term, graph->terms + 1);
    int32_t *parents = NEW_ARRAY(&scratch, int32_t, self->count);
    bool ok = layout.owners && !scratch.failed && !pool->failed && list_rows(&layout, parents);
    if (ok)
        list_terms(&layout);
    ok = ok && list_updates(&layout, work) && plan_batches(&layout, work, work + self->count);
    pool_free(&scratch);
    return ok;
}

void supernodes_free(struct supernodes *self)
{
    pool_free(&self->pool);
}
