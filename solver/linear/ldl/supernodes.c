#include "linear/ldl/supernodes.h"

#include "support/numeric.h"

/* Columns join a supernode while at most this share of its entries are zeros. */
#define TOLERATED_ZEROS 0.12
/* A batch of subtrees has at most this share of all the work, and at most the second number. */
#define BATCH_SHARE 0.01
#define MOST_BATCH_WORK 1e7

struct layout {
    struct supernodes *self;
    const struct tree *tree;
    const struct sparse *matrix;
    int32_t *owners; /* the supernode of each column */
    int32_t *marks;
    int64_t *cursors;
};

static int32_t find_owners(const struct tree *tree, int32_t *owners)
{
    int32_t count = 0;
    double width = 0, entries = 0;
    for (int32_t k = 0; k < tree->size; k++) {
        double stored = (width + 1) * (tree->counts[k] + width / 2);
        bool joins = k > 0 && tree->parents[k - 1] == k && width < WIDEST_SUPERNODE &&
                     entries + tree->counts[k] >= (1 - TOLERATED_ZEROS) * stored;
        width = joins ? width + 1 : 1;
        entries = (joins ? entries : 0) + tree->counts[k];
        count += !joins;
        owners[k] = count - 1;
    }
    return count;
}

static void measure(const struct layout *layout)
{
    struct supernodes *self = layout->self;
    for (int32_t k = 0; k < layout->tree->size; k++)
        self->list[layout->owners[k] + 1].first_column = k + 1;
    for (struct supernode *s = self->list; s < self->list + self->count; s++) {
        s->height = width_of(s) + layout->tree->counts[s[1].first_column - 1] - 1;
        s[1].first_row = s->first_row + s->height;
        s[1].first_value = s->first_value + (int64_t)s->height * width_of(s);
        self->tallest = (int32_t)more(self->tallest, s->height);
    }
}

/* -1 for a root. */
static int32_t parent_of(const struct layout *layout, int32_t s)
{
    int32_t column = layout->tree->parents[layout->self->list[s + 1].first_column - 1];
    return column < 0 ? -1 : layout->owners[column];
}

/* Row i is in every supernode on the paths from its entries up to its own. */
static void list_rows(const struct layout *layout)
{
    struct supernodes *self = layout->self;
    const struct sparse *matrix = layout->matrix;
    for (int32_t s = 0; s < self->count; s++)
        layout->cursors[s] = self->list[s].first_row;
    for (int32_t i = 0; i < layout->tree->size; i++) {
        int32_t node = layout->tree->order[i];
        layout->marks[layout->owners[i]] = i;
        self->rows[layout->cursors[layout->owners[i]]++] = i;
        for (int64_t at = matrix->starts[node]; at < matrix->starts[node + 1]; at++) {
            int32_t k = layout->tree->positions[matrix->indices[at]];
            for (int32_t s = layout->owners[k]; k < i && layout->marks[s] != i; s = parent_of(layout, s)) {
                layout->marks[s] = i;
                self->rows[layout->cursors[s]++] = i;
            }
        }
    }
}

static void place_entries(const struct layout *layout)
{
    struct supernodes *self = layout->self;
    const struct sparse *matrix = layout->matrix;
    int64_t count = 0;
    for (struct supernode *s = self->list; s < self->list + self->count; s++) {
        for (int32_t r = 0; r < s->height; r++)
            layout->marks[self->rows[s->first_row + r]] = r;
        for (int32_t k = s->first_column; k < s[1].first_column; k++) {
            int32_t node = layout->tree->order[k];
            for (int64_t at = matrix->starts[node]; at < matrix->starts[node + 1]; at++) {
                int32_t i = layout->tree->positions[matrix->indices[at]];
                self->places[count] = (int64_t)(k - s->first_column) * s->height + layout->marks[i];
                self->entries[count] = matrix->values[at];
                count += i > k;
            }
        }
        s[1].first_entry = count;
    }
}

/* Counts each target's updates in `cursors`, or if there is a list, writes them there. Adds the work
 * of each to its target's, if that is not NULL. */
static void visit_updates(const struct layout *layout, double *work)
{
    struct supernodes *self = layout->self;
    for (int32_t source = 0; source < self->count; source++) {
        const struct supernode *s = &self->list[source];
        for (int32_t r = width_of(s), previous = -1; r < s->height; r++) {
            int32_t target = layout->owners[self->rows[s->first_row + r]];
            if (work)
                work[target] += (s->height - r) * (1 + 0.07 * width_of(s)) + 8 * (target != previous);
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
        work[s] += 20 + (double)self->list[s].height * width_of(&self->list[s]) * (2 + 0.04 * width_of(&self->list[s]));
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
        if (!is_top && ends_subtree && (waiting >= most || s + 1 == self->count || below[s + 1] > most)) {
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

bool supernodes_create(struct supernodes *self, const struct tree *tree, const struct sparse *matrix)
{
    struct pool scratch = {0}, *pool = &self->pool;
    struct layout layout = {self, tree, matrix, .owners = NEW_ARRAY(&scratch, int32_t, tree->size)};
    *self = (struct supernodes){.count = layout.owners ? find_owners(tree, layout.owners) : 0};
    layout.marks = NEW_ARRAY(&scratch, int32_t, tree->size);
    layout.cursors = NEW_ARRAY(&scratch, int64_t, self->count);
    double *work = NEW_ARRAY(&scratch, double, 2 * (int64_t)self->count);
    self->list = NEW_ARRAY(pool, struct supernode, (int64_t)self->count + 1);
    self->entries = NEW_ARRAY(pool, double, matrix->starts[tree->size] / 2 + 1);
    self->places = NEW_ARRAY(pool, int64_t, matrix->starts[tree->size] / 2 + 1);
    bool ok = !scratch.failed && !pool->failed;
    if (ok) {
        measure(&layout);
        ok = (self->rows = NEW_ARRAY(pool, int32_t, self->list[self->count].first_row)) != NULL;
    }
    if (ok) {
        list_rows(&layout);
        place_entries(&layout);
    }
    ok = ok && list_updates(&layout, work) && plan_batches(&layout, work, work + self->count);
    pool_free(&scratch);
    return ok;
}

void supernodes_free(struct supernodes *self)
{
    pool_free(&self->pool);
}
