#include "integer/cuts/candidates.h"

#include <stdlib.h>

/* A cut must be violated by this share of its terms. */
#define LEAST_VIOLATION 1e-8
enum {
    MOST_AGE = 30,
    /* The pool may have these many entries, and so many for each of the problem's. */
    FEW_ENTRIES = 50000,
    ENTRIES_PER_ENTRY = 2
};

void candidates_archive(struct candidates *self, struct archive *archive, int32_t columns)
{
    ARCHIVE_LIST(archive, self->list, self->count, self->capacity);
    ARCHIVE_LIST(archive, self->entries, self->entry_count, self->entry_capacity);
    if (!archive->loading || archive->failed)
        return;
    bool is_sound = true;
    int64_t end = 0;
    for (int64_t k = 0; k < self->count; end += self->list[k++].length)
        is_sound &=
            self->list[k].begin == end && self->list[k].length > 0 && self->list[k].age >= 0;
    for (int64_t k = 0; k < self->entry_count; k++)
        is_sound &= (uint64_t)self->entries[k].column < (uint64_t)columns;
    archive_require(archive, is_sound && end == self->entry_count, "is inconsistent");
}

void candidates_free(struct candidates *self)
{
    free(self->list);
    free(self->entries);
}

struct cut_entry *candidates_make_room(struct candidates *self, int64_t length)
{
    return RESERVE(self->entries, self->entry_capacity, self->entry_count + length + 1) &&
                   RESERVE(self->list, self->capacity, self->count + 1)
               ? self->entries + self->entry_count
               : NULL;
}

static double efficacy_at(const struct candidates *self, struct candidate_cut cut, const double *x)
{
    double violation = -cut.upper, terms = fabs(cut.upper);
    for (const struct cut_entry *e = self->entries + cut.begin, *end = e + cut.length; e < end;
         e++) {
        violation += e->value * x[e->column];
        terms += fabs(e->value * x[e->column]);
    }
    return violation > LEAST_EFFICACY * cut.norm + LEAST_VIOLATION * terms ? violation / cut.norm
                                                                           : 0;
}

bool candidates_add(struct candidates *self, int32_t length, double upper, const double *x)
{
    struct candidate_cut cut = {self->entry_count, length, .upper = upper};
    for (int32_t k = 0; k < length; k++)
        cut.norm += square(self->entries[cut.begin + k].value);
    cut.norm = sqrt(cut.norm);
    cut.efficacy = x ? efficacy_at(self, cut, x) : 0;
    if (length == 0 || !isfinite(upper) || !isfinite(cut.norm) || (x && cut.efficacy == 0))
        return false;
    self->list[self->count++] = cut;
    self->entry_count += length;
    return true;
}

static void keep_those_up_to(struct candidates *self, int32_t most_age)
{
    int64_t count = self->count;
    self->count = self->entry_count = 0;
    for (int64_t k = 0; k < count; k++) {
        struct candidate_cut cut = self->list[k];
        if (cut.age > most_age)
            continue;
        memmove(self->entries + self->entry_count, self->entries + cut.begin,
                (size_t)cut.length * sizeof *self->entries);
        cut.begin = self->entry_count;
        self->entry_count += cut.length;
        self->list[self->count++] = cut;
    }
}

void candidates_rate(struct candidates *self, struct subproblem *subproblem)
{
    int64_t room = FEW_ENTRIES + ENTRIES_PER_ENTRY * size_of_problem(&subproblem->problem);
    subproblem->counts.work += 3 * self->entry_count + 20 * self->count;
    for (int64_t k = 0; k < self->count; k++) {
        struct candidate_cut *cut = &self->list[k];
        if (cut->age > MOST_AGE)
            continue;
        cut->efficacy = efficacy_at(self, *cut, subproblem->point.x);
        cut->age = cut->efficacy > 0 ? 0 : cut->age + 1;
    }
    keep_those_up_to(self, MOST_AGE);
    for (int32_t age = MOST_AGE / 2; self->entry_count > room; age = age > 0 ? age / 2 : -1)
        keep_those_up_to(self, age);
}
