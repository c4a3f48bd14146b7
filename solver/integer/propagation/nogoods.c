#include "integer/propagation/nogoods.h"

#include <stdlib.h>

enum {
    NO_WATCH = -1
};

static void watch(struct nogoods *self, int32_t number)
{
    struct bound_change member = members_of(self, number / 2)[number % 2];
    self->next_watch[number] = self->first_watch[member.column][member.direction];
    self->first_watch[member.column][member.direction] = number;
}

static void enlist(struct nogoods *self, int32_t nogood)
{
    for (int32_t k = 0; k < self->list[nogood].length; k++) {
        self->mentions[members_of(self, nogood)[k].column]++;
        if (k < 2)
            watch(self, 2 * nogood + k);
    }
}

static void enlist_all(struct nogoods *self)
{
    memset(self->first_watch, NO_WATCH, (size_t)self->columns * sizeof *self->first_watch);
    memset(self->mentions, 0, (size_t)self->columns * sizeof *self->mentions);
    for (int32_t k = 0; k < self->count; k++)
        enlist(self, k);
}

bool nogoods_create(struct nogoods *self, int32_t columns)
{
    *self = (struct nogoods){.columns = columns};
    self->mentions = NEW_ARRAY(&self->pool, int32_t, columns);
    self->first_watch = pool_allocate(&self->pool, columns, sizeof *self->first_watch);
    self->next_watch = NEW_ARRAY(&self->pool, int32_t, 2 * (int64_t)MOST_NOGOODS);
    self->due = NEW_ARRAY(&self->pool, int32_t, MOST_NOGOODS);
    if (!self->pool.failed)
        enlist_all(self);
    return !self->pool.failed;
}

void nogoods_free(struct nogoods *self)
{
    free(self->list);
    free(self->members);
    pool_free(&self->pool);
}

void nogoods_archive(struct nogoods *self, struct archive *archive)
{
    ARCHIVE_VALUE(archive, self->learnt);
    ARCHIVE_LIST(archive, self->list, self->count, self->capacity);
    ARCHIVE_LIST(archive, self->members, self->member_count, self->member_capacity);
    if (!archive->loading || archive->failed)
        return;
    bool is_sound = self->count <= MOST_NOGOODS && (uint64_t)self->learnt >> 56 == 0;
    int64_t end = 0;
    for (int64_t k = 0; k < self->count; end += self->list[k++].length)
        is_sound &= self->list[k].begin == end && self->list[k].length >= 0;
    for (int64_t k = 0; k < self->member_count; k++)
        is_sound &= is_sound_change(self->members[k], self->columns);
    if (archive_require(archive, is_sound && end == self->member_count, "is inconsistent"))
        enlist_all(self);
}

bool nogoods_add(struct nogoods *self, const struct bound_change *members, int32_t length)
{
    if (!RESERVE(self->list, self->capacity, self->count + 1) ||
        !RESERVE(self->members, self->member_capacity, self->member_count + length + 1))
        return false;
    self->list[self->count] = (struct nogood){(int32_t)self->member_count, length, ++self->learnt};
    memcpy(self->members + self->member_count, members, (size_t)length * sizeof *members);
    self->member_count += length;
    enlist(self, (int32_t)self->count++);
    return true;
}

static void keep_those_used_since(struct nogoods *self, int64_t time)
{
    int64_t count = self->count;
    self->count = self->member_count = 0;
    for (int32_t k = 0; k < count; k++) {
        struct nogood nogood = self->list[k];
        if (nogood.used_at < time)
            continue;
        memmove(self->members + self->member_count, members_of(self, k),
                (size_t)nogood.length * sizeof *self->members);
        nogood.begin = (int32_t)self->member_count;
        self->member_count += nogood.length;
        self->list[self->count++] = nogood;
    }
}

void nogoods_forget(struct nogoods *self)
{
    for (int64_t age = self->count / 2; 4 * self->count > 3 * (int64_t)MOST_NOGOODS ||
                                        4 * self->member_count > 3 * (int64_t)MOST_MEMBERS;
         age /= 2)
        keep_those_used_since(self, self->learnt - age + 1);
    enlist_all(self);
}

int64_t nogoods_wake(struct nogoods *self, struct bound_change change, const double *lower,
                     const double *upper)
{
    int64_t work = 0;
    self->due_count = 0;
    for (int32_t *link = &self->first_watch[change.column][change.direction]; *link != NO_WATCH;) {
        int32_t number = *link, length = self->list[number / 2].length, k = 2;
        struct bound_change *members = members_of(self, number / 2), own = members[number % 2];
        bool is_awake =
            change_holds(own, lower, upper) &&
            (length < 2 || !change_holds(opposite_of(members[!(number % 2)]), lower, upper));
        while (is_awake && k < length && change_holds(members[k], lower, upper))
            k++;
        work += 10 + 2 * (int64_t)k;
        if (is_awake && k < length) {
            members[number % 2] = members[k];
            members[k] = own;
            *link = self->next_watch[number];
            watch(self, number);
            continue;
        }
        if (is_awake && self->due_count < MOST_NOGOODS)
            self->due[self->due_count++] = number / 2;
        link = &self->next_watch[number];
    }
    return work;
}
