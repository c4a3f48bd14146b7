#include "linear/dissection/chain.h"

#include "linear/dissection/window.h"
#include "support/numeric.h"

enum {
    /* A level slants through about as many hours as the network is wide, and a window must span
     * that to hold a cut between two hours. At the chain's ends, the levels are not yet whole. */
    LEVELS_PER_WINDOW = 48,
    LEVELS_AT_END = 16,
    LEAST_PIECE = 500,
    LEAST_WINDOW = 4 * LEAST_PIECE,
    NODES_PER_ADVANCE = 100000
};

static void search_levels(struct chain *self, int32_t *queue, uint8_t *is_queued)
{
    const struct ordered_graph *ordered = self->graph;
    const struct graph *graph = &ordered->graph;
    int32_t size = size_of_part(self->part), count = 1;
    queue[0] = ordered->order[self->part.end - 1];
    is_queued[size - 1] = true;
    for (int32_t next = 0; next < count; next++) {
        for (int32_t at = graph->starts[queue[next]]; at < graph->starts[queue[next] + 1]; at++) {
            uint32_t other = number_in(ordered, self->part, graph->neighbours[at]);
            if (other < (uint32_t)size && !is_queued[other]) {
                is_queued[other] = true;
                self->levels[count] = self->levels[next] + 1;
                queue[count++] = graph->neighbours[at];
            }
        }
    }
    set_order(ordered, self->part, queue);
}

static int32_t start_of_level(const struct chain *self, int32_t from, int32_t level)
{
    while (from < size_of_part(self->part) && self->levels[from] < level)
        from++;
    return from;
}

/* The last window also takes what is too little for another. */
static void place_windows(struct chain *self)
{
    int32_t last_level = self->levels[size_of_part(self->part) - 1] - LEVELS_AT_END;
    int32_t first = start_of_level(self, 0, LEVELS_AT_END);
    int32_t last = start_of_level(self, first, last_level), offset = self->part.begin;
    for (int32_t begin = first, end;
         begin + LEAST_WINDOW < last && self->levels[begin] + LEVELS_PER_WINDOW <= last_level;
         begin = end) {
        end = start_of_level(self, begin,
                             (int32_t)more(self->levels[begin] + LEVELS_PER_WINDOW,
                                           self->levels[begin + LEAST_WINDOW] + 1));
        self->windows[self->window_count++].part = (struct part){offset + begin, offset + end};
    }
    if (self->window_count > 0)
        self->windows[self->window_count - 1].part.end = offset + last;
}

bool chain_create(struct chain *self, const struct ordered_graph *graph, struct part part,
                  int32_t pieces_per_window)
{
    struct pool scratch = {0};
    int32_t size = size_of_part(part);
    *self = (struct chain){graph, part, .pieces_per_window = pieces_per_window};
    self->levels = NEW_ARRAY(&self->pool, int32_t, size);
    self->places = NEW_ARRAY(&self->pool, int32_t, size);
    self->windows = NEW_ARRAY(&self->pool, struct window, size / LEAST_WINDOW);
    uint8_t *is_queued = NEW_ARRAY(&scratch, uint8_t, size);
    bool ok = is_queued && !self->pool.failed;
    if (ok) {
        search_levels(self, self->places, is_queued);
        place_windows(self);
    }
    pool_free(&scratch);
    return ok;
}

void chain_free(struct chain *self)
{
    pool_free(&self->pool);
    *self = (struct chain){0};
}

bool chain_advance(struct chain *self, int threads)
{
    int32_t begin = self->next_window, end = begin;
    for (int64_t nodes = 0;
         end < self->window_count &&
         (nodes < (int64_t)NODES_PER_ADVANCE * threads || end - begin < threads);)
        nodes += size_of_part(self->windows[end++].part);
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (end - begin > 1)
    for (int32_t index = begin; index < end; index++) {
        struct window *window = &self->windows[index];
        int32_t first = window->part.begin - self->part.begin;
        int32_t least_piece =
            (int32_t)more(LEAST_PIECE, size_of_part(window->part) / self->pieces_per_window);
        window->cuts = cut_window(self->graph, window->part, self->levels + first, least_piece,
                                  self->places + first);
    }
    for (; self->next_window < end; self->next_window++) {
        if (self->windows[self->next_window].cuts == 0)
            return false;
        self->cuts += self->windows[self->next_window].cuts;
    }
    return true;
}

/* Numbers the places through the whole chain, and counts their nodes. */
static void join_windows(const struct chain *self, int32_t *sizes)
{
    const struct window *window = self->windows, *end = window + self->window_count;
    for (int32_t k = self->part.begin, before = 0; k < self->part.end; k++) {
        if (window < end && k == window->part.end)
            before += 2 * window++->cuts;
        int32_t *place = &self->places[k - self->part.begin];
        *place = before + (window < end && k >= window->part.begin ? *place : 0);
        sizes[*place]++;
    }
}

/* Turns the size of each place into its start. Every second place comes first, which are the
 * pieces, then every second of the rest, and so on. */
static void find_starts(const struct chain *self, int32_t *by_place, struct part *pieces)
{
    int32_t end = 0, places = 2 * self->cuts + 1;
    for (int64_t stride = 1; stride <= places; stride *= 2) {
        for (int64_t place = stride - 1; place < places; place += 2 * stride) {
            int32_t size = by_place[place];
            if (stride == 1)
                pieces[place / 2] =
                    (struct part){self->part.begin + end, self->part.begin + end + size};
            by_place[place] = end;
            end += size;
        }
    }
}

bool chain_arrange(struct chain *self, struct part *pieces)
{
    int32_t *by_place = NEW_ARRAY(&self->pool, int32_t, 2 * (int64_t)self->cuts + 1);
    int32_t *nodes = self->levels;
    if (!by_place)
        return false;
    join_windows(self, by_place);
    find_starts(self, by_place, pieces);
    for (int32_t k = 0; k < size_of_part(self->part); k++)
        nodes[by_place[self->places[k]]++] = self->graph->order[self->part.begin + k];
    set_order(self->graph, self->part, nodes);
    return true;
}
