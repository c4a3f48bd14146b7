#include "integer/cuts/candidates.h"

#include "integer/propagation/witness.h"

#include <stdlib.h>

/* A coefficient below this share of the largest is removed, with the help of a bound. */
#define LEAST_COEFFICIENT 1e-6
/* A cut is moved out by this share of its bound's terms, and is dropped if it is then violated by
 * less than the second. */
#define SAFETY_MARGIN 1e-13
#define LEAST_VIOLATION 1e-8
/* The cosine between two chosen cuts. */
#define MOST_PARALLELISM 0.5
/* A cut may have these many entries, and this share of the columns. */
#define FEW_ENTRIES 100
#define SHARE_OF_COLUMNS 0.15

struct draft {
    struct cut_entry *entries;
    int32_t length;
    double upper, terms, largest;
};

/* The term is replaced by its least value. */
static void remove_term(struct draft *draft, const struct domain *domain, int32_t j, double value)
{
    double least = value * (value > 0 ? domain->global_lower : domain->global_upper)[j];
    draft->upper -= least;
    draft->terms += fabs(least);
}

static void collect_entries(struct draft *draft, const struct linear_sum *cut,
                            const struct domain *domain)
{
    for (int32_t k = 0; k < cut->count; k++) {
        int32_t j = cut->listed[k];
        if (domain->global_lower[j] < domain->global_upper[j])
            draft->largest = larger(draft->largest, fabs(sum_at(cut, j)));
    }
    for (int32_t k = 0; k < cut->count; k++) {
        int32_t j = cut->listed[k];
        double value = sum_at(cut, j);
        if (fabs(value) > LEAST_COEFFICIENT * draft->largest &&
            domain->global_lower[j] < domain->global_upper[j])
            draft->entries[draft->length++] = (struct cut_entry){j, value};
        else if (value != 0)
            remove_term(draft, domain, j, value);
    }
}

/* As presolve does for a row; see presolve/tightening.h. */
static void shrink_coefficients(struct draft *draft, const struct domain *domain)
{
    double excess = -draft->upper;
    for (const struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++)
        excess +=
            e->value * (e->value > 0 ? domain->global_upper : domain->global_lower)[e->column];
    if (!(excess > LEAST_COEFFICIENT * draft->largest && excess < draft->largest))
        return;
    for (struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++) {
        if (!domain->problem->is_integer[e->column] || fabs(e->value) <= excess)
            continue;
        double shrunk = copysign(excess, e->value);
        double at = (e->value > 0 ? domain->global_upper : domain->global_lower)[e->column];
        draft->upper -= (e->value - shrunk) * at;
        draft->terms += fabs(e->value * at);
        e->value = shrunk;
    }
}

static bool keeps_witness(const struct draft *draft, const double *witness)
{
    double activity = 0, terms = 0;
    for (const struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++) {
        activity += e->value * witness[e->column];
        terms += fabs(e->value * witness[e->column]);
    }
    return is_about_at_most(activity / draft->largest, draft->upper / draft->largest,
                            terms / draft->largest);
}

static bool rate_and_add(struct candidates *self, const struct draft *draft, const double *x)
{
    double violation = -draft->upper, terms = draft->terms, squares = 0;
    for (const struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++) {
        violation += e->value * x[e->column];
        terms += fabs(e->value * x[e->column]);
        squares += square(e->value);
    }
    double norm = sqrt(squares);
    if (!(violation > LEAST_EFFICACY * norm + LEAST_VIOLATION * terms && terms < INFINITY &&
          norm < INFINITY))
        return false;
    self->list[self->count++] = (struct candidate_cut){self->entry_count, draft->length,
                                                       draft->upper, norm, violation / norm};
    self->entry_count += draft->length;
    return true;
}

bool candidates_offer(struct candidates *self, struct subproblem *subproblem, double upper)
{
    const struct domain *domain = &subproblem->domain;
    bool has_room =
        RESERVE(self->entries, self->entry_capacity, self->entry_count + self->cut.count + 1) &&
        RESERVE(self->list, self->capacity, self->count + 1);
    subproblem->failed |= !has_room;
    subproblem->counts.work += 15 * (int64_t)self->cut.count;
    struct draft draft = {has_room ? self->entries + self->entry_count : NULL, .upper = upper,
                          fabs(upper)};
    if (has_room)
        collect_entries(&draft, &self->cut, domain);
    sum_clear(&self->cut);
    if (draft.length == 0 ||
        draft.length > FEW_ENTRIES + SHARE_OF_COLUMNS * domain->problem->columns)
        return false;
    shrink_coefficients(&draft, domain);
    draft.upper += SAFETY_MARGIN * draft.terms;
    REQUIRE_OF_WITNESS(subproblem->witness, keeps_witness(&draft, subproblem->witness),
                       self->source);
    return rate_and_add(self, &draft, subproblem->point.x);
}

static int by_score(const void *a, const void *b)
{
    const struct candidate_cut *one = a, *other = b;
    return one->score != other->score ? (one->score < other->score) - (one->score > other->score)
                                      : (one->begin > other->begin) - (one->begin < other->begin);
}

/* The chosen cuts, each of norm 1, and their entries linked by column. */
struct choice {
    struct sparse cuts;
    double *upper;
    int64_t *last_of_column, *previous; /* counted from 1 */
    int32_t *cut_of_entry;
    struct linear_sum cosines;
};

static bool is_parallel_to_any(struct choice *choice, const struct cut_entry *entries,
                               struct candidate_cut cut, int64_t *work)
{
    for (const struct cut_entry *e = entries; e < entries + cut.length; e++)
        for (int64_t at = choice->last_of_column[e->column]; at > 0;
             at = choice->previous[at - 1]) {
            sum_add(&choice->cosines, choice->cut_of_entry[at - 1],
                    e->value * choice->cuts.values[at - 1]);
            *work += 4;
        }
    bool is_parallel = false;
    for (int32_t k = 0; k < choice->cosines.count; k++)
        is_parallel |=
            sum_at(&choice->cosines, choice->cosines.listed[k]) > MOST_PARALLELISM * cut.norm;
    sum_clear(&choice->cosines);
    return is_parallel;
}

static void choose(struct choice *choice, const struct cut_entry *entries, struct candidate_cut cut)
{
    struct sparse *cuts = &choice->cuts;
    int64_t at = cuts->starts[cuts->lines];
    for (const struct cut_entry *e = entries; e < entries + cut.length; e++, at++) {
        cuts->indices[at] = e->column;
        cuts->values[at] = e->value / cut.norm;
        choice->cut_of_entry[at] = cuts->lines;
        choice->previous[at] = choice->last_of_column[e->column];
        choice->last_of_column[e->column] = at + 1;
    }
    choice->upper[cuts->lines] = cut.upper / cut.norm;
    cuts->starts[++cuts->lines] = at;
}

int32_t candidates_apply(struct candidates *self, struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    if (self->count == 0)
        return 0;
    struct pool pool = {0};
    struct choice choice = {
        .cuts = sparse_create(&pool, (int32_t)self->count, problem->columns, self->entry_count)};
    choice.upper = NEW_ARRAY(&pool, double, self->count);
    choice.last_of_column = NEW_ARRAY(&pool, int64_t, problem->columns);
    choice.previous = NEW_ARRAY(&pool, int64_t, self->entry_count);
    choice.cut_of_entry = NEW_ARRAY(&pool, int32_t, self->entry_count);
    choice.cosines = sum_create(&pool, (int32_t)self->count);
    choice.cuts.lines = 0;
    qsort(self->list, (size_t)self->count, sizeof *self->list, by_score);
    /* One round may add as many entries as the problem has. */
    for (const struct candidate_cut *cut = self->list;
         !pool.failed && cut < self->list + self->count &&
         entries_of(&choice.cuts) < size_of_problem(problem);
         cut++)
        if (!is_parallel_to_any(&choice, self->entries + cut->begin, *cut,
                                &subproblem->counts.work))
            choose(&choice, self->entries + cut->begin, *cut);
    subproblem->failed |=
        pool.failed || !relaxation_add_cuts(&subproblem->relaxation, &choice.cuts, choice.upper);
    pool_free(&pool);
    return choice.cuts.lines;
}

void candidates_free(struct candidates *self)
{
    free(self->list);
    free(self->entries);
}
