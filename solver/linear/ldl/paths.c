#include "linear/ldl/paths.h"

#include "support/numeric.h"

#include <omp.h>

static const struct supernodes *supernodes_of(const struct paths *self)
{
    return &self->ldl->factor.layout.supernodes;
}

/* The position itself, unless it is a border's copy of another. */
static int32_t original_of(const struct supernodes *all, int32_t position)
{
    const struct supernode *s = &all->list[all->owners[position]];
    return all->rows[s->first_row + position - s->first_column];
}

/* -1 for a root. */
static int32_t next_on_path(const struct supernodes *all, int32_t index)
{
    const struct supernode *s = &all->list[index];
    return s->height > width_of(s)
               ? all->owners[original_of(all, all->rows[s->first_row + width_of(s)])]
               : -1;
}

/* Of a path that ends with this supernode. */
static int32_t length_down_to(const struct paths *self, int32_t index)
{
    return index < 0 ? 0 : self->depths[supernodes_of(self)->list[index + 1].first_column - 1] + 1;
}

struct ancestry {
    int32_t levels;
    float entries;
};

static void measure_supernode(struct paths *self, int32_t index, struct ancestry *ancestries)
{
    const struct supernodes *all = supernodes_of(self);
    const struct supernode *s = &all->list[index];
    const int32_t *rows = all->rows + s->first_row;
    bool is_border = rows[0] != s->first_column;
    int32_t parent = is_border ? -1 : next_on_path(all, index);
    int32_t above = length_down_to(self, parent), width = width_of(s);
    for (int32_t c = 0; c < width; c++)
        self->depths[s->first_column + c] = is_border ? self->depths[rows[c]] : above + c;
    struct ancestry own = parent < 0 ? (struct ancestry){0} : ancestries[parent];
    ancestries[index] = own =
        (struct ancestry){own.levels + 1, own.entries + (float)width * (float)s->height};
    self->longest = (int32_t)more(self->longest, above + width);
    self->most_levels = (int32_t)more(self->most_levels, own.levels);
    self->heaviest = larger(self->heaviest, own.entries);
}

bool paths_create(struct paths *self, struct ldl *ldl)
{
    struct pool scratch = {0};
    *self = (struct paths){.ldl = ldl};
    int32_t count = supernodes_of(self)->count;
    self->depths = NEW_ARRAY(&self->pool, int32_t, ldl->factor.layout.size);
    struct ancestry *ancestries = NEW_ARRAY(&scratch, struct ancestry, count);
    bool ok = self->depths && ancestries;
    for (int32_t index = count - 1; ok && index >= 0; index--)
        measure_supernode(self, index, ancestries);
    pool_free(&scratch);
    return ok;
}

bool paths_make_room(struct paths *self, int32_t capacity)
{
    int64_t length = self->longest, levels = self->most_levels;
    self->list = NEW_ARRAY(&self->pool, struct path, capacity);
    double *values = NEW_ARRAY(&self->pool, double, 2 * length * capacity);
    int32_t *supernodes = NEW_ARRAY(&self->pool, int32_t, levels * capacity);
    for (int64_t k = 0; !self->pool.failed && k < capacity; k++)
        self->list[k] = (struct path){.supernodes = supernodes + k * levels,
                                      values + 2 * k * length,
                                      values + (2 * k + 1) * length};
    return !self->pool.failed;
}

void paths_free(struct paths *self)
{
    pool_free(&self->pool);
}

/* Lists the supernodes, and leaves the right side in the values. */
static void begin_path(const struct paths *self, struct path *path)
{
    const struct supernodes *all = supernodes_of(self);
    const struct factor *factor = &self->ldl->factor;
    const struct sparse *columns = self->ldl->pattern.by_columns;
    const int32_t *positions = factor->layout.positions;
    int32_t j = path->column, node = self->ldl->pattern.column_nodes[j];
    int32_t lowest = node < 0 ? INT32_MAX : positions[node];
    for (int64_t k = columns->starts[j]; node < 0 && k < columns->starts[j + 1]; k++)
        lowest = (int32_t)fewer(lowest, positions[columns->indices[k]]);
    int32_t first = lowest < INT32_MAX ? all->owners[lowest] : -1;
    path->levels = 0;
    for (int32_t index = first; index >= 0; index = next_on_path(all, index))
        path->levels++;
    for (int32_t index = first, level = path->levels; index >= 0; index = next_on_path(all, index))
        path->supernodes[--level] = index;
    fill_vector(path->values, 0, length_down_to(self, first));
    if (node >= 0)
        path->values[self->depths[lowest]] = 1;
    for (int64_t k = columns->starts[j]; node < 0 && k < columns->starts[j + 1]; k++)
        path->values[self->depths[positions[columns->indices[k]]]] =
            columns->values[k] * factor->weights[j];
}

static void sweep_path(const struct paths *self, const struct path *path,
                       const struct workspace *workspace)
{
    const struct supernodes *all = supernodes_of(self);
    const struct factor *factor = &self->ldl->factor;
    int32_t *places = workspace->source_places;
    for (int32_t level = path->levels - 1; level >= 0; level--) {
        const struct supernode *s = &all->list[path->supernodes[level]];
        for (int32_t r = 0; r < s->height; r++)
            places[r] = self->depths[all->rows[s->first_row + r]];
        factor_forward_panel(factor, s, places, path->values, workspace->gathered);
        for (int32_t c = 0; c < width_of(s); c++)
            path->scaled[places[c]] = path->values[places[c]] / factor->pivots[s->first_column + c];
    }
}

static int threads_of_paths(const struct paths *self, int32_t count, int threads)
{
    return factor_threads(&self->ldl->factor,
                          threads_for(threads, (int64_t)(self->heaviest * count)));
}

void paths_follow(struct paths *self, int32_t first, int threads)
{
    const struct factor *factor = &self->ldl->factor;
#pragma omp parallel for schedule(dynamic, 8)                                                      \
    num_threads(threads_of_paths(self, self->count - first, threads))
    for (int32_t k = first; k < self->count; k++) {
        begin_path(self, &self->list[k]);
        sweep_path(self, &self->list[k], &factor->workspaces[omp_get_thread_num()]);
    }
}

static double own_weight(const struct paths *self, int32_t column)
{
    return self->ldl->pattern.column_nodes[column] < 0 ? self->ldl->factor.weights[column] : 0;
}

double paths_response(const struct paths *self, int32_t one, int32_t other)
{
    const struct path *a = &self->list[one], *b = &self->list[other];
    int32_t shared = 0, most = (int32_t)fewer(a->levels, b->levels);
    while (shared < most && a->supernodes[shared] == b->supernodes[shared])
        shared++;
    return short_dot(a->scaled, b->values,
                     shared > 0 ? length_down_to(self, a->supernodes[shared - 1]) : 0) -
           (a->column == b->column ? own_weight(self, a->column) : 0);
}

double path_foresee(const struct paths *self, int32_t index, const double *solution)
{
    const struct path *path = &self->list[index];
    const double *scaled = path->scaled;
    double sum = 0;
    for (int32_t level = 0; level < path->levels; level++) {
        const struct supernode *s = &supernodes_of(self)->list[path->supernodes[level]];
        sum += short_dot(scaled, self->ldl->permuted + s->first_column, width_of(s));
        scaled += width_of(s);
    }
    return sum - solution[path->column];
}

void path_change_right_side(const struct paths *self, int32_t index, double change,
                            double *solution)
{
    const struct path *path = &self->list[index];
    const double *values = path->values;
    for (int32_t level = 0; level < path->levels; level++) {
        const struct supernode *s = &supernodes_of(self)->list[path->supernodes[level]];
        for (int32_t position = s->first_column; position < s[1].first_column; position++)
            self->ldl->permuted[position] += change * *values++;
    }
    solution[path->column] += change * own_weight(self, path->column);
}
