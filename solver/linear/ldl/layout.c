#include "linear/ldl/layout.h"

#include "support/numeric.h"
#include "support/parallel.h"

struct lister {
    struct layout *self;
    const struct pattern *pattern;
    int32_t *nodes;  /* by position */
    int32_t *places; /* by position, in the panel whose terms are being listed */
};

/* Adds the terms that a column of A gives to position k, for its rows from that position down.
 * `like` has the place at which k's column begins, and a factor for the values. */
static struct term *add_terms(const struct lister *lister, struct term *term, int32_t k,
                              int32_t column, struct term like)
{
    const struct sparse *columns = lister->pattern->by_columns;
    for (int64_t at = columns->starts[column], end = columns->starts[column + 1]; at < end; at++) {
        int32_t i = lister->self->positions[columns->indices[at]];
        *term = (struct term){like.place + lister->places[i], like.column,
                              like.value * columns->values[at]};
        term += i >= k;
    }
    return term;
}

static struct term *terms_of_position(const struct lister *lister, struct term *term, int32_t k,
                                      int32_t offset)
{
    const struct pattern *pattern = lister->pattern;
    const struct sparse *rows = pattern->by_rows;
    const int32_t *positions = lister->self->positions;
    int32_t line = line_of_node(pattern, lister->nodes[k]);
    if (line < 0)
        return add_terms(lister, term, k, ~line, (struct term){offset, rows->width, 1});
    for (int64_t at = rows->starts[line]; at < rows->starts[line + 1]; at++) {
        int32_t j = rows->indices[at], other = pattern->column_nodes[j];
        if (other < 0)
            term = add_terms(lister, term, k, j, (struct term){offset, j, rows->values[at]});
        else if (positions[other] > k)
            *term++ = (struct term){offset + lister->places[positions[other]], rows->width,
                                    rows->values[at]};
    }
    return term;
}

static void list_terms_of_batch(const struct lister *lister, int32_t number)
{
    struct layout *self = lister->self;
    struct batch batch = self->batches.list[number];
    const struct supernode *list = self->supernodes.list;
    const int32_t *rows = self->supernodes.rows, *originals = rows + list[batch.border].first_row;
    int32_t first_copy = batch.border < batch.end ? list[batch.border].first_column : INT32_MAX;
    struct term *term = self->terms + self->inputs[number].first_term;
    for (int32_t index = batch.begin; index < batch.border; index++) {
        const struct supernode *s = &list[index];
        for (int32_t r = 0; r < s->height; r++) {
            int32_t row = rows[s->first_row + r];
            lister->places[row < first_copy ? row : originals[row - first_copy]] = r;
        }
        int32_t offset = (int32_t)(s->first_value - list[batch.begin].first_value);
        for (int32_t c = 0; c < width_of(s); c++)
            term = terms_of_position(lister, term, s->first_column + c, offset + c * s->height);
    }
    self->inputs[number + 1].first_term = term - self->terms;
}

static bool list_terms(struct layout *self, const struct pattern *pattern)
{
    struct pool scratch = {0};
    struct lister lister = {self, pattern, .nodes = NEW_ARRAY(&scratch, int32_t, self->size)};
    lister.places = NEW_ARRAY(&scratch, int32_t, self->size);
    self->terms = NEW_ARRAY(&self->pool, struct term, pattern->terms + 1);
    bool ok = !scratch.failed && self->terms;
    for (int32_t node = 0; ok && node < pattern->nodes; node++)
        lister.nodes[self->positions[node]] = node;
    for (int32_t index = 0; ok && index < self->batches.count; index++)
        list_terms_of_batch(&lister, index);
    pool_free(&scratch);
    return ok;
}

/* Counts each target's updates in the next one's `first_updates`, or if there is a list, writes
 * them there. */
static void visit_updates(const struct layout *self, struct batch batch)
{
    const struct supernodes *supernodes = &self->supernodes;
    for (int32_t source = batch.begin; source < batch.end; source++) {
        const struct supernode *s = &supernodes->list[source];
        bool is_border = source >= batch.border;
        int32_t end = is_border ? width_of(s) : pushes_updates(batch, s) ? 0 : s->height;
        for (int32_t r = is_border ? 0 : width_of(s), previous = -1; r < end; r++) {
            int32_t target = supernodes->owners[supernodes->rows[s->first_row + r]];
            int64_t *cursor = &self->first_updates[target + 1];
            if (target != previous && self->updates)
                self->updates[*cursor] = (struct update){is_border ? ~source : source, r};
            *cursor += target != previous;
            previous = target;
        }
    }
}

static bool list_updates(struct layout *self)
{
    int64_t total = 0;
    for (int32_t index = 0; index < self->batches.count; index++)
        visit_updates(self, self->batches.list[index]);
    for (int32_t s = 0; s < self->supernodes.count; s++) {
        int64_t count = self->first_updates[s + 1];
        self->first_updates[s + 1] = total;
        total += count;
    }
    self->updates = NEW_ARRAY(&self->pool, struct update, total);
    for (int32_t index = 0; self->updates && index < self->batches.count; index++)
        visit_updates(self, self->batches.list[index]);
    return self->updates != NULL;
}

static void list_targets_of_batch(const struct layout *self, int32_t number)
{
    const struct supernodes *supernodes = &self->supernodes;
    const struct supernode *list = supernodes->list;
    struct batch batch = self->batches.list[number];
    int32_t *target = self->targets + self->inputs[number].first_target;
    for (const struct supernode *s = list + batch.begin; s < list + batch.border; s++) {
        const int32_t *rows = supernodes->rows + s->first_row;
        for (int32_t c = width_of(s); pushes_updates(batch, s) && c < s->height; c++) {
            const struct supernode *to = list + supernodes->owners[rows[c]];
            int64_t column = to->first_value - list[batch.begin].first_value +
                             (int64_t)(rows[c] - to->first_column) * to->height;
            for (int32_t r = c; r < s->height; r++) {
                bool is_counted = to >= list + batch.border || rows[r] < to[1].first_column;
                *target++ =
                    (int32_t)column + (is_counted ? rows[r] - to->first_column
                                                  : count_below(supernodes->rows + to->first_row,
                                                                to->height, rows[r]));
            }
        }
    }
}

static bool list_targets(struct layout *self, int threads)
{
    const struct supernode *list = self->supernodes.list;
    int64_t total = 0;
    for (int32_t number = 0; number < self->batches.count; number++) {
        struct batch batch = self->batches.list[number];
        for (const struct supernode *s = list + batch.begin; s < list + batch.border; s++) {
            int64_t below = pushes_updates(batch, s) ? s->height - width_of(s) : 0;
            total += below * (below + 1) / 2;
        }
        self->inputs[number + 1].first_target = total;
    }
    self->targets = NEW_ARRAY(&self->pool, int32_t, total);
    PARALLEL_FOR_BLOCKS(threads, total)
    for (int32_t number = 0; number < (self->targets ? self->batches.count : 0); number++)
        list_targets_of_batch(self, number);
    return self->targets != NULL;
}

static bool find_structure(struct layout *self, const struct pattern *pattern,
                           struct line_order order)
{
    struct pool scratch = {0};
    struct tree tree = {0};
    struct graph stars = {0};
    int32_t *nodes = NEW_ARRAY(&scratch, int32_t, order.count), *moved = nodes;
    for (int32_t k = 0; nodes && k < order.count; k++)
        nodes[k] = node_of_line(pattern, order.lines[k]);
    if (nodes)
        stars = pattern_stars(&scratch, pattern, nodes);
    bool ok = !scratch.failed && tree_create(&tree, pattern, &stars, nodes) &&
              supernodes_create(&self->supernodes, &tree, &stars) &&
              batches_create(&self->batches, &self->supernodes, moved);
    for (int32_t node = 0; ok && node < pattern->nodes; node++)
        self->positions[node] = moved[tree.positions[node]];
    tree_free(&tree);
    pool_free(&scratch);
    return ok;
}

bool layout_create(struct layout *self, const struct pattern *pattern, struct line_order order)
{
    const struct supernodes *supernodes = &self->supernodes;
    *self = (struct layout){0};
    self->positions = NEW_ARRAY(&self->pool, int32_t, pattern->nodes);
    if (!self->positions || !find_structure(self, pattern, order))
        return false;
    self->size = supernodes->list[supernodes->count].first_column;
    for (int32_t s = 0; s < supernodes->count; s++)
        self->tallest = (int32_t)more(self->tallest, supernodes->list[s].height);
    return true;
}

bool layout_list_inputs(struct layout *self, const struct pattern *pattern, int threads)
{
    self->inputs = NEW_ARRAY(&self->pool, struct inputs, (int64_t)self->batches.count + 1);
    self->first_updates = NEW_ARRAY(&self->pool, int64_t, (int64_t)self->supernodes.count + 1);
    return !self->pool.failed && list_terms(self, pattern) && list_updates(self) &&
           list_targets(self, threads);
}

void layout_free(struct layout *self)
{
    supernodes_free(&self->supernodes);
    batches_free(&self->batches);
    pool_free(&self->pool);
}
