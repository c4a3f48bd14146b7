#include "integer/propagation/conflict_analysis.h"

#include "model/rounding.h"

#include <stdlib.h>

/* A nogood may have these many members, and this share of the integer columns. */
#define FEW_MEMBERS 15
#define SHARE_OF_INTEGERS 0.1
enum {
    LONGEST_NOGOOD = MOST_MEMBERS / 100
};

struct analysis {
    struct domain *domain;
    /* By place on the trail. */
    bool *is_blamed;
    int32_t blamed;
    /* The changes that an inequality involves, and what each adds to its violation. */
    struct suspect_change {
        int32_t place;
        double share;
    } *suspects;
    int32_t suspect_count;
    struct bound_change *members;
    struct pool pool;
};

static bool analysis_create(struct analysis *self, struct domain *domain)
{
    *self = (struct analysis){.domain = domain};
    self->is_blamed = NEW_ARRAY(&self->pool, bool, domain->trail_length);
    self->suspects = NEW_ARRAY(&self->pool, struct suspect_change, domain->trail_length);
    self->members = NEW_ARRAY(&self->pool, struct bound_change, domain->trail_length);
    *domain->work += 500 + 5 * domain->trail_length;
    domain->failed |= self->pool.failed;
    return !self->pool.failed;
}

static void blame(struct analysis *self, int32_t place)
{
    self->blamed += !self->is_blamed[place];
    self->is_blamed[place] = true;
}

/* Notes the term r x_j as it was before `place`, and returns its least value then. */
static double suspect_term(struct analysis *self, int32_t j, double r, int32_t place)
{
    const struct domain *domain = self->domain;
    double global = (r > 0 ? domain->global_lower : domain->global_upper)[j];
    int32_t at = domain->latest[j][r > 0];
    while (at >= place)
        at = domain->trail[at].earlier;
    if (at == NO_CHANGE)
        return r * global;
    double value = domain->trail[at].change.value;
    if (!self->is_blamed[at])
        self->suspects[self->suspect_count++] = (struct suspect_change){at, r * (value - global)};
    return r * value;
}

static int by_share(const void *a, const void *b)
{
    const struct suspect_change *one = a, *other = b;
    return one->share != other->share ? (one->share > other->share) - (one->share < other->share)
                                      : other->place - one->place;
}

static void blame_suspects(struct analysis *self, double surplus)
{
    if (surplus > 0)
        qsort(self->suspects, (size_t)self->suspect_count, sizeof *self->suspects, by_share);
    for (int32_t k = 0; k < self->suspect_count; k++)
        if (!((surplus -= self->suspects[k].share) > 0))
            blame(self, self->suspects[k].place);
    *self->domain->work += 40 * (int64_t)self->suspect_count;
    self->suspect_count = 0;
}

/* The row was violated before `place`, or would have been by the opposite of the change there. */
static void blame_row(struct analysis *self, struct cause cause, int32_t place)
{
    const struct domain *domain = self->domain;
    const struct mip *problem = domain->problem;
    const struct sparse *rows = &problem->by_rows;
    int32_t i = cause.index;
    struct bound_change own = place < domain->trail_length ? domain->trail[place].change
                                                           : (struct bound_change){.column = -1};
    double sign = cause.kind == BY_ROW_UPPER ? 1 : -1, terms = 0;
    double surplus = sign > 0 ? -problem->model->row_upper[i] : problem->model->row_lower[i];
    FOR_ENTRIES (rows, i, k) {
        int32_t j = rows->indices[k];
        double r = sign * rows->values[k];
        double term = j != own.column          ? suspect_term(self, j, r, place)
                      : problem->is_integer[j] ? r * opposite_of(own).value
                                               : r * own.value;
        surplus += term;
        terms += fabs(term);
    }
    *domain->work += 6 * length_of(rows, i);
    blame_suspects(self, surplus - 2 * (domain->slops[i] + ROUNDING * terms));
}

/* Each member is blamed on the first change that has made it hold. */
static void blame_nogood(struct analysis *self, int32_t nogood, int32_t place)
{
    const struct domain *domain = self->domain;
    const struct bound_change *members = members_of(&domain->nogoods, nogood);
    int32_t length = domain->nogoods.list[nogood].length;
    for (const struct bound_change *m = members; m < members + length; m++) {
        double sign = m->direction == UP ? 1 : -1;
        int32_t at = domain->latest[m->column][m->direction];
        while (at != NO_CHANGE && sign * (domain->trail[at].before - m->value) >= 0)
            at = domain->trail[at].earlier;
        if (at != NO_CHANGE && at < place &&
            sign * (domain->trail[at].change.value - m->value) >= 0)
            blame(self, at);
    }
    *domain->work += 10 * (int64_t)length;
}

static void blame_cause(struct analysis *self, struct cause cause, int32_t place)
{
    if (cause.kind == BY_NOGOOD)
        blame_nogood(self, cause.index, place);
    else
        blame_row(self, cause, place);
}

static bool is_last_since_decision(const struct analysis *self, int32_t place)
{
    while (place > 0 && self->domain->trail[place].cause.kind != BY_DECISION)
        if (self->is_blamed[--place])
            return false;
    return true;
}

/* There is no end to the nogoods on any other column, and each excludes next to nothing. */
static bool has_both_bounds(const struct domain *domain, int32_t j)
{
    return domain->global_upper[j] - domain->global_lower[j] < INFINITY;
}

/* Returns the number of members, or -1 if the nogood is not worth having. */
static int32_t trace_back(struct analysis *self)
{
    const struct domain *domain = self->domain;
    double most =
        smaller(LONGEST_NOGOOD, FEW_MEMBERS + SHARE_OF_INTEGERS * domain->problem->integer_count);
    int32_t length = 0;
    for (int32_t place = (int32_t)domain->trail_length - 1; self->blamed > 0; place--) {
        if (!self->is_blamed[place])
            continue;
        struct trail_entry entry = domain->trail[place];
        bool is_integer = domain->problem->is_integer[entry.change.column];
        self->blamed--;
        if (is_explained(entry.cause) &&
            (!is_integer || (length == 0 && !is_last_since_decision(self, place))))
            blame_cause(self, entry.cause, place);
        else if (is_integer && length < most && has_both_bounds(domain, entry.change.column))
            self->members[length++] = entry.change;
        else
            return -1;
    }
    return length;
}

static bool conclude(struct analysis *self)
{
    int32_t length = self->pool.failed ? -1 : trace_back(self);
    if (length >= 0)
        domain_learn(self->domain, self->members, length);
    pool_free(&self->pool);
    return length >= 0 && !self->domain->failed;
}

bool learn_from_propagation(struct domain *domain)
{
    struct analysis analysis;
    if (!is_explained(domain->emptied_by))
        return false;
    if (analysis_create(&analysis, domain))
        blame_cause(&analysis, domain->emptied_by, (int32_t)domain->trail_length);
    return conclude(&analysis);
}

bool learn_from_refutation(struct domain *domain, struct refutation refutation)
{
    struct analysis analysis;
    bool ok = analysis_create(&analysis, domain);
    for (int32_t place = 0; ok && place < domain->trail_length; place++) {
        struct bound_change change = domain->trail[place].change;
        double r = refutation.r[change.column];
        if (domain->problem->is_integer[change.column] && r != 0 &&
            domain->latest[change.column][r > 0] == place)
            suspect_term(&analysis, change.column, r, place + 1);
    }
    if (ok)
        blame_suspects(&analysis, refutation.surplus);
    return conclude(&analysis);
}
