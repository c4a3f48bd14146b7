#include "barrier/blockers.h"

/* A bound with a lower rate leaves room after a whole step. */
#define HARMLESS_RATE 0.9
enum {
    /* More would make one direction too long a wait for a pause. */
    MOST_BLOCKERS = 1500,
    TYPICAL_SMALL_STEPS = 8,
    ROWS_TOGETHER = 8
};

static double work_of_paths(const struct paths *paths, double first, double count)
{
    return (count - first) * (0.2 * paths->heaviest + 30.0 * paths->most_levels +
                              (count + first) / 2 * (10 + 0.1 * paths->longest));
}

static bool fits(const struct paths *paths, double count, struct allotment allotment)
{
    return work_of_paths(paths, 0, count) + TYPICAL_SMALL_STEPS * work_of_small_step(count) <=
               allotment.work &&
           count * (16 * count + 16.0 * paths->longest + 4.0 * paths->most_levels) <=
               allotment.bytes;
}

bool blockers_create(struct blockers *self, const struct interior *interior, struct ldl *ldl,
                     struct allotment allotment)
{
    struct pool *pool = &self->pool;
    *self = (struct blockers){.interior = interior};
    if (!paths_create(&self->paths, ldl))
        return false;
    while (self->capacity < MOST_BLOCKERS && fits(&self->paths, self->capacity + 1, allotment))
        self->capacity++;
    self->list = NEW_ARRAY(pool, struct enlisted, self->capacity);
    self->marks = NEW_ARRAY(pool, uint8_t, interior->form->lp.columns);
    for (int kind = 0; kind < KINDS; kind++)
        self->worst[kind] = NEW_ARRAY(pool, struct blocker, self->capacity + 1);
    self->system = small_system_create(pool, self->capacity, ldl->factor.kernels);
    return !pool->failed && paths_make_room(&self->paths, self->capacity);
}

void blockers_free(struct blockers *self)
{
    paths_free(&self->paths);
    pool_free(&self->pool);
}

static void dismiss_all(struct blockers *self)
{
    while (self->count > 0)
        self->marks[self->list[--self->count].variable] = 0;
    self->paths.count = self->system.size = 0;
}

void blockers_begin(struct blockers *self)
{
    dismiss_all(self);
    self->work = 0;
}

static void enlist(struct blockers *self, struct blocker blocker)
{
    int32_t s = blocker.side, j = blocker.variable;
    if (j < 0 || self->marks[j] >> s & 1)
        return;
    double w = self->interior->w[s][j], root = sqrt(w * self->interior->z[s][j]);
    self->marks[j] |= 1 << s;
    self->system.guess.w[self->count] = self->system.guess.z[self->count] = root;
    self->list[self->count++] =
        (struct enlisted){s, j, root, self->interior->form->sides[s].sign * root / w};
    paths_add(&self->paths, j);
}

/* Computes P for those that are new. */
static void extend_system(struct blockers *self)
{
    struct small_system *system = &self->system;
    int32_t first = system->size, count = system->size = self->count;
    double work = work_of_paths(&self->paths, first, count);
    self->work += work;
    paths_follow(&self->paths, first, self->interior->threads);
    PARALLEL_FOR_BLOCKS(self->interior->threads, (int64_t)work)
    for (int32_t group = first; group < count; group += ROWS_TOGETHER) {
        int32_t end = (int32_t)fewer(group + ROWS_TOGETHER, count);
        for (int32_t other = 0; other < end; other++)
            for (int32_t k = (int32_t)more(group, other); k < end; k++)
                projection_row(system, k)[other] = projection_row(system, other)[k] =
                    -self->list[k].scale * self->list[other].scale *
                    paths_response(&self->paths, k, other);
    }
}

struct lengths blockers_enlist(struct blockers *self, const struct direction *direction,
                               int32_t most)
{
    const struct interior *interior = self->interior;
    int32_t each = most / KINDS;
    PARALLEL_FOR((int)fewer(interior->threads, KINDS), interior->form->lp.columns)
    for (int kind = 0; kind < KINDS; kind++) {
        for (int32_t k = 0; k <= each; k++)
            self->worst[kind][k] = (struct blocker){HARMLESS_RATE, .variable = -1};
        find_worst_blockers(interior, direction, kind, self->marks, self->worst[kind], each + 1);
    }
    for (enum kind kind = 0; kind < KINDS; kind++)
        for (int32_t k = 1; k <= each; k++)
            enlist(self, self->worst[kind][k]);
    extend_system(self);
    return longest_lengths(&(struct reach){self->worst[PRIMAL][0], .dual = self->worst[DUAL][0]});
}

void blockers_take_aim(struct blockers *self, const struct direction *direction)
{
    const struct interior *interior = self->interior;
    struct small_system *system = &self->system;
    for (int32_t k = 0; k < self->count; k++) {
        int32_t s = self->list[k].side, j = self->list[k].variable;
        double w = interior->w[s][j], z = interior->z[s][j];
        double dw = interior->form->sides[s].sign * path_foresee(&self->paths, k, direction->v);
        double dz = move_of_multiplier(w, z, dw, direction->aims[s][j]);
        system->unaided.w[k] = self->list[k].root * (1 + self->lengths.primal * dw / w);
        system->unaided.z[k] = self->list[k].root * (1 + self->lengths.dual * dz / z);
    }
    if (self->count > 0 &&
        !small_system_solve(system, self->lengths, self->target, interior->threads, &self->work))
        dismiss_all(self);
    for (int32_t k = 0; k < self->count; k++) {
        struct enlisted bound = self->list[k];
        direction->aims[bound.side][bound.variable] += system->changes[k] * bound.root;
        path_change_right_side(&self->paths, k, -system->changes[k] * bound.scale, direction->v);
    }
}
