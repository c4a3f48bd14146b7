#include "linear/dissection/thinning.h"

#include "support/numeric.h"

/* A pass ends after so many moves in a row that have found nothing better: the first number, or
 * three for each node of the separator, or the second number if the cost has risen by this factor.
 */
#define HOPELESS_COST 1.2
enum {
    MOST_IDLE_MOVES = 300,
    MOST_HOPELESS_MOVES = 50,
    MOST_PASSES = 20
};

struct thinning thinning_create(struct pool *pool, int32_t most_nodes)
{
    struct thinning self = {.members = NEW_ARRAY(pool, int32_t, most_nodes)};
    self.heap = NEW_ARRAY(pool, struct node_move, (int64_t)most_nodes + 1);
    self.places = NEW_ARRAY(pool, int32_t, most_nodes);
    self.changes = NEW_ARRAY(pool, int32_t, 2 * (int64_t)most_nodes);
    return self;
}

static void place(struct thinning *self, int32_t at, struct node_move move)
{
    self->heap[at] = move;
    self->places[move.node] = at;
}

/* Among equals the latest comes first, so that moves follow each other along the separator. */
static void sift_up(struct thinning *self, int32_t at, struct node_move move)
{
    for (; at > 1 && self->heap[at / 2].gain <= move.gain; at /= 2)
        place(self, at, self->heap[at / 2]);
    place(self, at, move);
}

static int32_t take_best(struct thinning *self)
{
    int32_t best = self->heap[1].node, at = 1;
    struct node_move last = self->heap[self->heap_size--];
    for (int32_t child; (child = 2 * at) <= self->heap_size; at = child) {
        child += child < self->heap_size && self->heap[child + 1].gain > self->heap[child].gain;
        if (self->heap[child].gain <= last.gain)
            break;
        place(self, at, self->heap[child]);
    }
    place(self, at, last);
    return best;
}

/* Makes a node of the separator a candidate for leaving it, away from the side `from`. If it has
 * just come from there, its neighbours in the separator no longer have to pull it. */
static void offer(struct thinning *self, const struct level *level, int32_t node, enum side from,
                  bool has_just_entered)
{
    int32_t gain = level->weights[node];
    for (int32_t at = level->starts[node], end = level->starts[node + 1]; at < end; at++) {
        int32_t other = level->neighbours[at];
        gain -= level->sides[other] == from ? level->weights[other] : 0;
        if (has_just_entered && level->sides[other] == SEPARATOR) {
            struct node_move raised = self->heap[self->places[other]];
            raised.gain += level->weights[node];
            sift_up(self, self->places[other], raised);
        }
    }
    self->work += level->starts[node + 1] - level->starts[node];
    sift_up(self, ++self->heap_size, (struct node_move){gain, node});
}

/* The charge is slight up to sides of 1 to 2, and then steep, so that the parts shrink quickly. */
static double cost_of(const int32_t weights[3])
{
    double left = weights[LEFT] + 1.0, right = weights[RIGHT] + 1.0;
    return weights[SEPARATOR] * square(1 + square(left - right) / (16 * left * right));
}

static void set_side(struct level *level, int32_t weights[3], int32_t node, enum side side)
{
    weights[level->sides[node]] -= level->weights[node];
    weights[side] += level->weights[node];
    level->sides[node] = side;
}

/* Keeps the members that have stayed, and adds those that have entered and stayed. */
static void update_members(struct thinning *self, const struct level *level, int32_t changes)
{
    int32_t count = 0;
    for (int32_t k = 0; k < self->member_count; k++)
        if (level->sides[self->members[k]] == SEPARATOR)
            self->members[count++] = self->members[k];
    for (int32_t k = 0; k < changes; k++)
        if (self->changes[k] < 0 && level->sides[~self->changes[k]] == SEPARATOR)
            self->members[count++] = ~self->changes[k];
    self->member_count = count;
}

/* Returns whether it has found a better separator. */
static bool pass_towards(struct thinning *self, struct level *level, int32_t weights[3],
                         enum side to)
{
    enum side from = to == LEFT ? RIGHT : LEFT;
    int32_t changes = 0, kept = 0;
    int64_t most_idle = fewer(3 * (int64_t)self->member_count, MOST_IDLE_MOVES);
    double least = cost_of(weights);
    self->heap_size = 0;
    for (int32_t k = 0; k < self->member_count; k++)
        offer(self, level, self->members[k], from, false);
    for (int32_t idle = 0; self->heap_size > 0 && idle < most_idle && weights[from] > 0; idle++) {
        int32_t node = self->changes[changes++] = take_best(self);
        set_side(level, weights, node, to);
        for (int32_t at = level->starts[node]; at < level->starts[node + 1]; at++) {
            int32_t other = level->neighbours[at];
            if (level->sides[other] != from)
                continue;
            self->changes[changes++] = ~other;
            set_side(level, weights, other, SEPARATOR);
            offer(self, level, other, from, true);
        }
        self->work += level->starts[node + 1] - level->starts[node];
        double cost = cost_of(weights);
        if (cost < least) {
            least = cost;
            kept = changes;
            idle = -1;
        } else if (cost > HOPELESS_COST * least && idle > MOST_HOPELESS_MOVES) {
            break;
        }
    }
    while (changes > kept) {
        int32_t change = self->changes[--changes];
        set_side(level, weights, change < 0 ? ~change : change, change < 0 ? from : SEPARATOR);
    }
    update_members(self, level, kept);
    return kept > 0;
}

double thin_separator(struct thinning *self, struct level *level)
{
    int32_t weights[3] = {0};
    self->member_count = 0;
    for (int32_t node = 0; node < level->nodes; node++) {
        weights[level->sides[node]] += level->weights[node];
        if (level->sides[node] == SEPARATOR)
            self->members[self->member_count++] = node;
    }
    self->work += level->nodes;
    enum side to = weights[LEFT] < weights[RIGHT] ? LEFT : RIGHT;
    for (int pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++) {
        failures = pass_towards(self, level, weights, to) ? 0 : failures + 1;
        to = to == LEFT ? RIGHT : LEFT;
    }
    return cost_of(weights);
}
