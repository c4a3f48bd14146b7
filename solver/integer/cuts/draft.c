#include "integer/cuts/draft.h"

#include "integer/propagation/witness.h"

/* A coefficient below this share of the largest is removed, with the help of a bound. */
#define LEAST_COEFFICIENT 1e-6
/* A cut is moved out by this share of its bound's terms. */
#define SAFETY_MARGIN 1e-13
/* A cut may have these many entries, and this share of the columns. */
#define FEW_ENTRIES 100
#define SHARE_OF_COLUMNS 0.15
/* A coefficient is taken for a whole number within this. */
#define NEARLY_WHOLE 1e-9
enum {
    MOST_MULTIPLE = 12 /* of the step, for the least coefficient */
};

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

static bool is_whole_when_scaled(const struct draft *draft, double scale)
{
    for (const struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++)
        if (distance_to_whole(scale * e->value) > NEARLY_WHOLE)
            return false;
    return true;
}

/* 0 if there is none. */
static double scale_to_whole(const struct draft *draft, const struct domain *domain)
{
    double least = INFINITY;
    for (const struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++) {
        if (!domain->problem->is_integer[e->column] ||
            isinf(domain->global_upper[e->column] - domain->global_lower[e->column]))
            return 0;
        least = smaller(least, fabs(e->value));
    }
    for (int multiple = 1; multiple <= MOST_MULTIPLE; multiple++)
        if (is_whole_when_scaled(draft, multiple / least))
            return multiple / least;
    return 0;
}

static void make_whole(struct draft *draft, const struct domain *domain, double scale)
{
    draft->upper *= scale;
    draft->largest *= scale;
    for (struct cut_entry *e = draft->entries; e < draft->entries + draft->length; e++) {
        double whole = rint(scale * e->value);
        remove_term(draft, domain, (int32_t)e->column, scale * e->value - whole);
        e->value = whole;
    }
    draft->upper = floor(draft->upper + INTEGRALITY_TOLERANCE) + 0.0;
}

bool offer_cut(struct separation *self, double upper)
{
    struct subproblem *subproblem = self->subproblem;
    const struct domain *domain = &subproblem->domain;
    struct draft draft = {candidates_make_room(self->candidates, self->cut.count), .upper = upper,
                          fabs(upper)};
    subproblem->failed |= !draft.entries;
    subproblem->counts.work += 15 * (int64_t)self->cut.count;
    if (draft.entries)
        collect_entries(&draft, &self->cut, domain);
    sum_clear(&self->cut);
    if (draft.length == 0 ||
        draft.length > FEW_ENTRIES + SHARE_OF_COLUMNS * domain->problem->columns)
        return false;
    shrink_coefficients(&draft, domain);
    draft.upper += SAFETY_MARGIN * draft.terms;
    double scale = scale_to_whole(&draft, domain);
    if (scale > 0)
        make_whole(&draft, domain, scale);
    REQUIRE_OF_WITNESS(improving_witness(subproblem), keeps_witness(&draft, subproblem->witness),
                       self->source);
    return candidates_add(self->candidates, draft.length, draft.upper, subproblem->point.x);
}
