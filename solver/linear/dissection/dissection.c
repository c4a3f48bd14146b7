#include "linear/dissection/dissection.h"

#include "linear/dissection/leaf.h"
#include "support/numeric.h"

enum {
    LEAF_NODES = 500,
    COARSE_PIECES_PER_WINDOW = 6,
    /* Minimum degree cannot be paused, which limits the leaves of the first two plans. */
    MOST_LEAF_EDGES = 2000000,
    WORK_PER_PIECE = 4000000,
    LEAF_EDGES_PER_PIECE = 500000
};

static void push(struct dissection *self, struct task task)
{
    if (size_of_part(task.part) > LEAF_NODES)
        self->tasks[self->task_count++] = task;
    else if (size_of_part(task.part) > 1)
        self->leaves[self->leaf_count++] = task.part;
}

bool dissection_create(struct dissection *self, struct graph graph, enum dissection_plan plan)
{
    int32_t nodes = graph.nodes, sparse = 0, dense = nodes;
    *self = (struct dissection){.ordered.graph = graph, .plan = plan};
    struct pool *pool = &self->pool;
    self->ordered.order = NEW_ARRAY(pool, int32_t, nodes);
    self->ordered.positions = NEW_ARRAY(pool, int32_t, nodes);
    self->tasks = NEW_ARRAY(pool, struct task, nodes / LEAF_NODES + 1);
    self->leaves = NEW_ARRAY(pool, struct part, nodes / 2 + 1);
    self->scratch = NEW_ARRAY(pool, int32_t, nodes);
    self->is_queued = NEW_ARRAY(pool, uint8_t, nodes);
    self->search = separator_search_create(pool, nodes);
    if (pool->failed)
        return false;
    for (int32_t node = 0; node < nodes; node++)
        self->scratch[is_dense_node(&graph, node) ? --dense : sparse++] = node;
    set_order(&self->ordered, (struct part){0, nodes}, self->scratch);
    push(self, (struct task){{0, sparse}, .may_be_chain = plan != THOROUGH_DISSECTION});
    return true;
}

void dissection_free(struct dissection *self)
{
    separator_end(&self->search);
    chain_free(&self->chain);
    pool_free(&self->pool);
    *self = (struct dissection){0};
}

/* Adds the seed's component to the `count` nodes in the scratch, and returns their new number. */
static int32_t search_from(struct dissection *self, struct part part, int32_t seed, int32_t count)
{
    const struct graph *graph = &self->ordered.graph;
    int32_t *queue = self->scratch, next = count;
    self->is_queued[seed] = true;
    for (queue[count++] = self->ordered.order[part.begin + seed]; next < count; next++) {
        for (int32_t at = graph->starts[queue[next]]; at < graph->starts[queue[next] + 1]; at++) {
            uint32_t other = number_in(&self->ordered, part, graph->neighbours[at]);
            if (other < (uint32_t)size_of_part(part) && !self->is_queued[other]) {
                self->is_queued[other] = true;
                queue[count++] = graph->neighbours[at];
            }
        }
    }
    return count;
}

/* Puts a part's components one after the other, each in breadth-first order, so that neighbours are
 * near each other in memory. Small ones share a leaf. */
static void split_into_components(struct dissection *self, struct task task)
{
    struct part part = task.part, group = {part.begin, part.begin};
    for (int32_t seed = 0; seed < size_of_part(part); seed++) {
        if (self->is_queued[seed])
            continue;
        int32_t end = part.begin + search_from(self, part, seed, group.end - part.begin);
        if (end - group.begin > LEAF_NODES) {
            push(self, (struct task){group, true, task.may_be_chain});
            group.begin = group.end;
        }
        group.end = end;
    }
    push(self, (struct task){group, true, task.may_be_chain});
    memset(self->is_queued, 0, (size_t)size_of_part(part));
    set_order(&self->ordered, part, self->scratch);
}

static bool begin_separator(struct dissection *self, struct part part, int32_t most_edges)
{
    const struct graph *graph = &self->ordered.graph;
    int32_t size = size_of_part(part), edges = 0;
    struct level *level = level_create(size, most_edges, false);
    for (int32_t k = 0; level && k < size; k++) {
        int32_t node = self->ordered.order[part.begin + k];
        for (int32_t at = graph->starts[node], end = graph->starts[node + 1]; at < end; at++) {
            uint32_t other = number_in(&self->ordered, part, graph->neighbours[at]);
            level->neighbours[edges] = (int32_t)other;
            edges += other < (uint32_t)size;
        }
        level->starts[k + 1] = edges;
        level->total_weight += level->weights[k] = 1;
    }
    if (level)
        separator_begin(&self->search, level);
    return level != NULL;
}

static void split_at_separator(struct dissection *self)
{
    struct part part = self->tasks[--self->task_count].part;
    const struct level *level = self->search.level;
    int32_t ends[3] = {0}, count = 0;
    for (enum side side = LEFT; side <= SEPARATOR; side++) {
        for (int32_t k = 0; k < level->nodes; k++)
            if (level->sides[k] == side)
                self->scratch[count++] = self->ordered.order[part.begin + k];
        ends[side] = part.begin + count;
    }
    set_order(&self->ordered, part, self->scratch);
    separator_end(&self->search);
    push(self, (struct task){.part = {ends[LEFT], ends[RIGHT]}});
    push(self, (struct task){.part = {part.begin, ends[LEFT]}});
}

static bool split_chain(struct dissection *self)
{
    struct chain *chain = &self->chain;
    struct part *pieces = NEW_ARRAY(&chain->pool, struct part, chain->cuts + 1);
    if (!pieces || !chain_arrange(chain, pieces))
        return false;
    self->task_count--;
    self->has_cut_chain |= size_of_part(chain->part) > self->ordered.graph.nodes / 2;
    for (int32_t k = 0; k <= chain->cuts; k++)
        push(self, (struct task){.part = pieces[k]});
    chain_free(chain);
    return true;
}

static bool look_for_chain(struct dissection *self, struct task *task)
{
    task->may_be_chain = false;
    if (!chain_create(&self->chain, &self->ordered, task->part,
                      self->plan == FINE_DISSECTION ? INT32_MAX : COARSE_PIECES_PER_WINDOW))
        return false;
    if (self->chain.window_count == 0) {
        chain_free(&self->chain);
        self->has_given_up = size_of_part(task->part) > self->ordered.graph.nodes / 2;
    }
    return true;
}

static bool begin_task(struct dissection *self)
{
    struct task *task = &self->tasks[self->task_count - 1];
    int32_t edges = edges_from(&self->ordered, task->part);
    self->search.thinning.work += 2 * (int64_t)edges + size_of_part(task->part);
    if (self->plan != THOROUGH_DISSECTION && !task->may_be_chain && edges <= MOST_LEAF_EDGES)
        self->leaves[self->leaf_count++] = self->tasks[--self->task_count].part;
    else if (!task->is_connected)
        split_into_components(self, self->tasks[--self->task_count]);
    else
        return task->may_be_chain ? look_for_chain(self, task)
                                  : begin_separator(self, task->part, edges);
    return true;
}

static bool order_leaves(struct dissection *self, int threads)
{
    int32_t end = self->leaf_count, begin = end;
    for (int64_t edges = 0;
         begin > 0 && (edges < (int64_t)LEAF_EDGES_PER_PIECE * threads || end - begin < threads);)
        edges += edges_from(&self->ordered, self->leaves[--begin]);
    bool ok = true;
#pragma omp parallel for schedule(dynamic) num_threads(threads)                                    \
    reduction(&& : ok) if (end - begin > 1)
    for (int32_t k = begin; k < end; k++)
        ok = order_leaf(&self->ordered, self->leaves[k]) && ok;
    self->leaf_count = begin;
    return ok;
}

bool dissection_advance(struct dissection *self, int threads)
{
    struct separator_search *search = &self->search;
    struct chain *chain = &self->chain;
    if (self->task_count == 0)
        return order_leaves(self, threads);
    if (chain->window_count > 0)
        return chain->next_window < chain->window_count ? chain_advance(chain, threads)
                                                        : split_chain(self);
    bool ok = true;
    for (search->thinning.work = 0; ok && self->task_count > 0 && !self->has_given_up &&
                                    chain->window_count == 0 &&
                                    search->thinning.work < WORK_PER_PIECE;) {
        if (!search->level)
            ok = begin_task(self);
        else if (separator_is_found(search))
            split_at_separator(self);
        else
            ok = separator_advance(search);
    }
    return ok;
}
