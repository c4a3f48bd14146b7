#include "simplex/precise.h"

/* The disturbance of an equation, beside its terms. It is well above a double's rounding, since a
 * random sample can be lucky. */
#define DISTURBANCE 1e-14
enum {
    SOLVES = 3,
    SAMPLES = 2
};

/* The primal system is [A -I] x = 0 for the basic values, and its equations are the rows. The dual
 * one is c - [A -I]'y = 0, and its equations are the basic variables. Each has a result for the
 * variables that it is silent about: the values, or the reduced costs. */
struct system {
    struct tableau *t;
    bool is_dual;
    struct tally *equations, *results;
    uint64_t random;
};

static struct system system_of(struct tableau *t, bool is_dual)
{
    return (struct system){t, is_dual, is_dual ? &t->by_variable : &t->by_row, &t->by_variable, 0};
}

static struct tally_entry *entry_of(struct tally *tally, int32_t index)
{
    struct tally_entry *entry = &tally->entries[index];
    if (!entry->is_listed)
        tally->listed[tally->count++] = index;
    entry->is_listed = true;
    return entry;
}

static void add_term(struct tally *tally, int32_t index, double a, double b)
{
    struct tally_entry *entry = entry_of(tally, index);
    entry->sum = plus_product(entry->sum, a, b);
    entry->terms += fabs(a * b);
}

/* Adds to one unknown, and leaves in each equation what it still lacks. */
static void add_to_unknown(struct system *system, int32_t index, double value)
{
    const struct standard_form *form = system->t->form;
    const struct sparse *lines = system->is_dual ? &form->by_rows : &form->by_columns;
    add_term(system->results, system->is_dual ? form->lp.columns + index : index, 1, value);
    for (int64_t k = lines->starts[index]; k < lines->starts[index + 1]; k++)
        add_term(system->equations, lines->indices[k], lines->values[k], -value);
    count_work(system->t, 6 * (1 + lines->starts[index + 1] - lines->starts[index]));
}

/* Solves for the residuals, or for a disturbance, into `spare`. The right side is scaled to a size
 * of 1, beside which the factors drop what is negligible. */
static void solve(struct system *system, bool disturbs)
{
    struct tableau *t = system->t;
    struct sparse_vector *vector = &t->spare;
    vector->count = 0;
    for (int32_t k = 0; k < system->equations->count; k++) {
        int32_t index = system->equations->listed[k];
        if (system->is_dual && t->states[index] != BASIC)
            continue;
        const struct tally_entry *entry = &system->equations->entries[index];
        double draw = disturbs ? random_between(&system->random, -1, 1) : 0;
        double right = disturbs ? DISTURBANCE * (draw + copysign(1, draw)) * entry->terms
                                : compensated_value(entry->sum);
        if (right != 0)
            sparse_vector_add(vector, index, right);
    }
    if (vector->count == 0)
        return;
    double unit = ldexp(1, ilogb(sparse_vector_largest(vector)));
    for (int32_t k = 0; k < vector->count; k++)
        vector->values[k] /= unit;
    (system->is_dual ? lu_solve_transposed : lu_solve)(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++)
        vector->values[k] *= unit;
}

static void sample_doubts(struct system *system)
{
    struct tableau *t = system->t;
    const struct sparse_vector *moves = &t->spare;
    struct tally *results = system->results;
    solve(system, true);
    for (int32_t k = 0; k < moves->count; k++) {
        int32_t index = moves->indices[k],
                j = system->is_dual ? t->form->lp.columns + index : index;
        if (!results->entries[j].is_listed)
            continue;
        t->sums[j] = moves->values[k];
        if (system->is_dual)
            count_work(t, add_line(&t->form->by_rows, index, moves->values[k], t->sums));
    }
    for (int32_t k = 0; k < results->count; k++) {
        int32_t j = results->listed[k];
        results->entries[j].doubt = larger(results->entries[j].doubt, fabs(t->sums[j]));
        t->sums[j] = 0;
    }
}

static void clear(struct tally *tally)
{
    while (tally->count > 0)
        tally->entries[tally->listed[--tally->count]] = (struct tally_entry){0};
}

/* Given the nonbasic values or the costs in the tallies, leaves each result with its doubt. No
 * result is known to within less than the last correction. */
static void solve_precisely(struct system *system)
{
    const struct sparse_vector *correction = &system->t->spare;
    for (int count = 0; count < SOLVES; count++) {
        solve(system, false);
        for (int32_t k = 0; k < correction->count; k++)
            add_to_unknown(system, correction->indices[k], correction->values[k]);
    }
    double last = sparse_vector_largest(correction);
    for (int count = 0; count < SAMPLES; count++)
        sample_doubts(system);
    for (int32_t k = 0; k < system->results->count; k++) {
        struct tally_entry *entry = &system->results->entries[system->results->listed[k]];
        entry->doubt += last + DISTURBANCE * entry->terms;
    }
    clear(&system->t->by_row);
}

static double snapped(const struct tally_entry *entry, double value, double target)
{
    return fabs(compensated_value(entry->sum) - target) <= entry->doubt ? target : value;
}

static double result_of(const struct tally_entry *entry)
{
    return snapped(entry, compensated_value(entry->sum), 0);
}

/* Moves the results of the basic variables, or of the others, to a vector with the other sign. */
static void take_negated(struct tableau *t, bool of_basic, struct sparse_vector *out)
{
    out->count = 0;
    for (int32_t k = 0; k < t->by_variable.count; k++) {
        int32_t j = t->by_variable.listed[k];
        double value = result_of(&t->by_variable.entries[j]);
        if (value != 0 && (t->states[j] == BASIC) == of_basic)
            sparse_vector_add(out, j, -value);
    }
    clear(&t->by_variable);
}

/* The row is minus the reduced costs for a cost of 1 on the leaving variable. A logical's element
 * is minus the inverse row's. */
void compute_precise_row(struct tableau *t, int32_t leaving)
{
    struct system system = system_of(t, true);
    int32_t n = t->form->lp.columns;
    add_term(system.equations, leaving, 1, 1);
    solve_precisely(&system);
    take_negated(t, false, &t->row);
    t->inverse_row.count = 0;
    if (leaving >= n)
        sparse_vector_add(&t->inverse_row, leaving - n, -1);
    for (int32_t k = 0; k < t->row.count; k++)
        if (t->row.indices[k] >= n)
            sparse_vector_add(&t->inverse_row, t->row.indices[k] - n, -t->row.values[k]);
}

void compute_precise_column(struct tableau *t, int32_t entering)
{
    struct system system = system_of(t, false);
    add_to_unknown(&system, entering, 1);
    solve_precisely(&system);
    take_negated(t, true, &t->column);
}

void compute_precise_solution(struct tableau *t)
{
    struct system primal = system_of(t, false), dual = system_of(t, true);
    const struct tally_entry *entries = t->by_variable.entries;
    for (int32_t j = 0; j < t->variables; j++)
        if (t->states[j] != BASIC && t->x[j] != 0)
            add_to_unknown(&primal, j, t->x[j]);
    solve_precisely(&primal);
    for (int32_t j = 0; j < t->variables; j++)
        if (t->states[j] == BASIC)
            t->x[j] =
                snapped(&entries[j], snapped(&entries[j], result_of(&entries[j]), t->lower[j]),
                        t->upper[j]);
    clear(&t->by_variable);
    for (int32_t j = 0; j < t->variables; j++)
        if (t->form->cost[j] != 0)
            add_term(dual.equations, j, 1, t->form->cost[j]);
    solve_precisely(&dual);
    for (int32_t j = 0; j < t->variables; j++)
        t->d[j] = t->states[j] == BASIC ? 0 : result_of(&entries[j]);
    clear(&t->by_variable);
}
