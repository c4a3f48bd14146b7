#include "integer/crew.h"

#include "integer/sharing.h"
#include "model/model.h"
#include "support/error.h"

/* A turn in a round is this share of the work so far, within limits, and a few passes over the
 * problem. A pause has to wait for a whole round. */
#define SHARE_OF_ROUND 0.01
#define SHORTEST_TURN 2e5
#define LONGEST_ROUND 2e8
#define PASSES_PER_ROUND 10
/* The crew doubles for the first time after this much work, and then each time that the tree has
 * grown by the factor. It stops short of so many entries in all its matrices. */
#define WORK_OF_ONE 1e8
#define GROWTH_OF_TREE 30
#define MOST_ENTRIES 2e7
/* A restart needs this share of the integers fixed, and a young tree. */
#define SHARE_FOR_RESTART 0.3
#define SHARE_FOR_EARLY_RESTART 0.5 /* before the root has its cuts */
#define YOUNG_TREE 1000
/* From this share of its room, the tree is walked depth first. */
#define NEARLY_FULL 0.8
enum {
    /* The tree and its anchor may each have room to double, and the caller copies the anchor for
     * its snapshots. */
    OWN_COPIES = 4,
    ALL_COPIES = 8,
    LEAST_ROOM = 1 << 20,
    /* In walkers: a local search has a model, its presolve, a root, a walker, and a local search.
     */
    SIZE_OF_LOCAL_SEARCH = 3
};

static bool add_walker(struct crew *self)
{
    struct walker *walker = walker_create(self->reduction, &self->problem, self->task);
    self->walkers[self->size] = walker;
    self->size += walker != NULL;
    return walker != NULL;
}

bool crew_create(struct crew *self, const struct search_task *task, struct reduction *reduction,
                 struct search_counts *counts)
{
    *self = (struct crew){task, reduction, .counts = counts};
    return mip_create(&self->problem, reduction->model) && add_walker(self);
}

void crew_free(struct crew *self)
{
    local_search_free(&self->local);
    while (self->size > 0)
        walker_free(self->walkers[--self->size]);
    mip_free(&self->problem);
    *self = (struct crew){0};
}

void crew_take_incumbent(struct crew *self, const double *x)
{
    for (int k = 0; k < self->size; k++)
        incumbent_take(&self->walkers[k]->subproblem.incumbent, x);
}

bool crew_start(struct crew *self, const struct saddle_result *root, int64_t root_work)
{
    struct subproblem *lead = crew_lead(self);
    self->record = (struct crew_record){
        .root_work = root_work, self->counts->work - root_work, self->counts->nodes};
    self->record.neighbourhoods.random = (uint64_t)self->counts->work;
    lead->counts = (struct search_counts){.work = root_work};
    return relaxation_start(&lead->relaxation, root->column_status, root->row_status);
}

static int64_t work_of(const struct crew *self)
{
    return self->counts->work - self->record.first_work;
}

static int64_t open_nodes_of(const struct crew *self)
{
    int64_t open = 0;
    for (int k = 0; k < self->size; k++)
        open += open_nodes(&self->walkers[k]->walk.tree);
    return open;
}

static int64_t bytes_of_trees(const struct crew *self)
{
    int64_t bytes = 0;
    for (int k = 0; k < self->size; k++)
        bytes += tree_bytes(&self->walkers[k]->walk.tree);
    return bytes;
}

static int64_t bytes_of_walkers(const struct crew *self)
{
    int64_t bytes = 0;
    for (int k = 0; k < self->size; k++)
        bytes += walker_bytes(self->walkers[k]);
    return bytes;
}

/* More walkers and local searches are only for a crew with plenty of memory. They are judged by the
 * problem alone, so that the answer stays the same for as long as the memory does. */
static bool can_afford(const struct crew *self, int walkers, struct resources resources)
{
    return 2 * bytes_for(self->problem.model) * (walkers + SIZE_OF_LOCAL_SEARCH) <=
           resources.memory;
}

static int64_t bytes_beside_trees(const struct crew *self, struct resources resources)
{
    int spare = can_afford(self, self->size, resources) ? SIZE_OF_LOCAL_SEARCH : 0;
    spare += crew_wants_to_grow(self, resources) ? self->size : 0;
    return bytes_of_walkers(self) + spare * bytes_for(self->problem.model);
}

/* In steps of a megabyte, so that the caller is not asked at every node. */
int64_t crew_bytes(const struct crew *self, const struct saddle_model *reduced,
                   struct resources resources)
{
    return (self->size > 0 ? bytes_beside_trees(self, resources) : bytes_for(reduced)) +
           (OWN_COPIES * bytes_of_trees(self) / LEAST_ROOM + 1) * LEAST_ROOM;
}

static double share_of_room(const struct crew *self, struct resources resources)
{
    int64_t room = resources.memory - bytes_beside_trees(self, resources);
    return (double)(ALL_COPIES * bytes_of_trees(self)) / (double)more(room, LEAST_ROOM);
}

bool crew_is_out_of_room(const struct crew *self, struct resources resources)
{
    return share_of_room(self, resources) > 1;
}

/* The walker that gives its turns to a local search. A lone one keeps its own. */
static struct walker *host_of(const struct crew *self)
{
    return self->size > 1 ? self->walkers[self->size - 1] : NULL;
}

static bool begin_round(struct crew *self, struct resources resources, bool to_rest)
{
    struct local_search *local = &self->local;
    const struct walk *lead = &self->walkers[0]->walk;
    int64_t turn = (int64_t)clamp(SHARE_OF_ROUND * (double)work_of(self), SHORTEST_TURN,
                                  LONGEST_ROUND / larger(2, self->size)) +
                   PASSES_PER_ROUND * size_of_problem(&self->problem);
    struct surroundings around = {crew_lead(self), lead->root_costs.integers, crew_bound(self),
                                  work_of(self), self->record.root_work};
    if (!local->model && !to_rest && lead->root_costs.bound > -INFINITY &&
        can_afford(self, self->size, resources) &&
        !local_search_begin_if_due(local, self->task, &self->record.neighbourhoods, around))
        return false;
    bool saves_memory = share_of_room(self, resources) > NEARLY_FULL;
    local->until = local->work + turn;
    for (int k = 0; k < self->size; k++)
        walker_begin_turn(self->walkers[k], turn,
                          local->model ? self->walkers[k] == host_of(self) : to_rest, saves_memory);
    return self->is_in_round = true;
}

/* One of `count` nearly equal parts of what a limit leaves. */
static int64_t part_of(int64_t left, int index, int count)
{
    return left / count + (index < left % count);
}

/* What one thread does in a round. Either may be missing. */
struct seat {
    struct local_search *local;
    struct walker *walker;
    int64_t iterations, nodes; /* the walker's limits */
};

/* A walker that has given its turn to the local search gets what that leaves of it. */
static struct search_counts take_turn(struct seat seat, int64_t memory)
{
    int64_t local_work = seat.local ? local_search_take_turn(seat.local, memory) : 0;
    struct search_counts done = {0};
    if (seat.walker && seat.local && seat.local->has_ended) {
        seat.walker->until -= local_work;
        seat.walker->rests = false;
    }
    if (seat.walker)
        done = walker_take_turn(seat.walker, seat.iterations, seat.nodes);
    done.work += local_work;
    return done;
}

/* The local search comes first, since its turn is the likeliest to run over. The limits are divided
 * among the walkers that have a seat. */
static int assign_seats(struct crew *self, struct resources resources, struct seat *seats)
{
    int count = 0, walkers = 0;
    if (local_search_is_due(&self->local))
        seats[count++] = (struct seat){&self->local, .walker = host_of(self)};
    for (int k = 0; k < self->size; k++)
        if (has_turn(self->walkers[k]) && (count == 0 || self->walkers[k] != seats[0].walker))
            seats[count++] = (struct seat){.walker = self->walkers[k]};
    for (int k = 0; k < count; k++)
        walkers += seats[k].walker != NULL;
    for (int k = count - walkers; k < count; k++) {
        seats[k].iterations = part_of(more(0, resources.iteration_limit - self->counts->iterations),
                                      count - 1 - k, walkers);
        seats[k].nodes =
            part_of(more(0, resources.node_limit - self->counts->nodes), count - 1 - k, walkers);
    }
    return count;
}

static void take_turns(struct crew *self, struct resources resources)
{
    struct seat seats[MOST_WALKERS];
    struct search_counts done[MOST_WALKERS];
    int count = assign_seats(self, resources, seats);
    int threads = (int)more(1, fewer(resources.threads, count));
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1)
    for (int k = 0; k < count; k++)
        done[k] = take_turn(seats[k], resources.memory / 2);
    for (int k = 0; k < count; k++) {
        self->counts->work += done[k].work;
        self->counts->iterations += done[k].iterations;
        self->counts->nodes += done[k].nodes;
    }
}

static bool has_failed(const struct crew *self)
{
    bool failed = self->local.failed;
    for (int k = 0; k < self->size; k++)
        failed |= walker_has_failed(self->walkers[k]);
    return failed;
}

static void end_round(struct crew *self)
{
    struct local_search *local = &self->local;
    if (local->model)
        local_search_deliver(local, &crew_lead(self)->incumbent);
    share_among(self->walkers, self->size);
    if (local->model && (local->has_ended || crew_is_over(self)))
        local_search_end(local, &self->record.neighbourhoods);
}

bool crew_advance(struct crew *self, struct resources resources, bool to_rest)
{
    if (!self->is_in_round && !begin_round(self, resources, to_rest))
        return false;
    take_turns(self, resources);
    self->is_in_round = false;
    for (int k = 0; k < self->size; k++)
        self->is_in_round |= has_turn(self->walkers[k]);
    if (!self->is_in_round && !has_failed(self))
        end_round(self);
    return !has_failed(self);
}

bool crew_grow(struct crew *self)
{
    for (int k = 0, size = self->size; k < size; k++)
        if (!add_walker(self) || !walker_take_after(self->walkers[size + k], self->walkers[k]))
            return false;
    share_among(self->walkers, self->size);
    return !has_failed(self);
}

void crew_archive(struct crew *self, struct archive *archive)
{
    int32_t size = self->size;
    const struct incumbent *incumbent = &crew_lead(self)->incumbent;
    ARCHIVE_VALUE(archive, size);
    ARCHIVE_VALUE(archive, self->record);
    archive_require(archive, size >= self->size && size <= MOST_WALKERS, "is inconsistent");
    for (int k = 0; k < size && !archive->failed; k++) {
        if (k == self->size && !add_walker(self)) {
            archive->failed = !out_of_memory(archive->error);
            return;
        }
        if (archive->loading && k > 0 && has_incumbent(incumbent))
            incumbent_take(&self->walkers[k]->subproblem.incumbent, incumbent->x);
        walker_archive(self->walkers[k], archive);
    }
}

bool crew_is_at_rest(const struct crew *self)
{
    bool is_at_rest = !self->is_in_round && !self->local.model;
    for (int k = 0; k < self->size; k++)
        is_at_rest &= is_between_visits(&self->walkers[k]->walk);
    return is_at_rest;
}

bool crew_is_over(const struct crew *self)
{
    bool is_over = !self->is_in_round;
    for (int k = 0; k < self->size; k++)
        is_over &= walk_is_over(&self->walkers[k]->walk);
    return is_over;
}

bool crew_wants_to_grow(const struct crew *self, struct resources resources)
{
    int size = self->size;
    return self->task->memory && 2 * size <= MOST_WALKERS && (double)work_of(self) >= WORK_OF_ONE &&
           (double)open_nodes_of(self) >= 2 * pow(GROWTH_OF_TREE, size - 1) &&
           (size == 1 || 2 * size * (double)size_of_problem(&self->problem) <= MOST_ENTRIES) &&
           can_afford(self, 2 * size, resources);
}

bool crew_wants_restart(const struct crew *self)
{
    const struct domain *domain = &crew_lead(self)->domain;
    int32_t fixed = 0;
    if (self->counts->nodes - self->record.first_nodes > YOUNG_TREE)
        return false;
    for (int32_t k = 0; k < self->problem.integer_count; k++) {
        int32_t j = self->problem.integers[k];
        fixed += domain->global_lower[j] == domain->global_upper[j] &&
                 self->problem.model->column_lower[j] < self->problem.model->column_upper[j];
    }
    return fixed > (root_has_its_cuts(&self->walkers[0]->walk.cutting) ? SHARE_FOR_RESTART
                                                                       : SHARE_FOR_EARLY_RESTART) *
                       self->problem.integer_count;
}

/* Where objectives come in steps, a bound between two holds for the next. */
static double rounded_to_step(const struct mip *problem, double bound)
{
    double step = problem->objective_step, steps = (bound - problem->model->offset) / step;
    if (step == 0 || isinf(bound))
        return bound;
    return larger(bound, problem->model->offset +
                             step * ceil(steps - DOUBTFUL_SHARE - 1e-9 * fabs(steps)));
}

/* Within a round, a walker may have closed nodes for an incumbent that is not yet known. */
double crew_bound(const struct crew *self)
{
    double bound = INFINITY, best = INFINITY;
    for (int k = 0; k < self->size; k++) {
        bound = smaller(bound, walk_bound(&self->walkers[k]->walk));
        best = smaller(best, self->walkers[k]->subproblem.incumbent.objective);
    }
    return smaller(rounded_to_step(&self->problem, bound), self->is_in_round ? best : INFINITY);
}
