#include "live/departures.h"

/* A pivot is at least the first share of the largest that could be had, and the second number. */
#define ACCEPTABLE_SHARE 0.1
#define LEAST_PIVOT 1e-6

/* How far a variable is from being the right partner in a pivot: negative if it is just that, and
 * NaN if it cannot be. */
typedef double distance_of(const struct tableau *t, const int32_t *numbers, int32_t j);

static double distance_to_entering(const struct tableau *t, const int32_t *numbers, int32_t j)
{
    if (numbers[j] < 0)
        return j < t->form->lp.columns ? NAN : -1;
    return t->states[j] == FIXED ? INFINITY : fabs(t->d[j]);
}

static double distance_to_leaving(const struct tableau *t, const int32_t *numbers, int32_t j)
{
    return numbers[j] < 0 ? NAN : smaller(fabs(t->x[j] - t->lower[j]), fabs(t->upper[j] - t->x[j]));
}

/* -1 if there is none. */
static int32_t choose_partner(const struct tableau *t, const int32_t *numbers,
                              const struct sparse_vector *line, distance_of *distance)
{
    double least_pivot = LEAST_PIVOT, shortest = INFINITY;
    int32_t best = -1;
    for (int32_t k = 0; k < line->count; k++)
        if (!isnan(distance(t, numbers, line->indices[k])))
            least_pivot = larger(least_pivot, ACCEPTABLE_SHARE * fabs(line->values[k]));
    for (int32_t k = 0; k < line->count; k++) {
        double pivot = fabs(line->values[k]), step = distance(t, numbers, line->indices[k]) / pivot;
        if (pivot >= least_pivot && step <= shortest) {
            best = line->indices[k];
            shortest = step;
        }
    }
    return best;
}

/* The leaving variable goes to its nearer bound. Requires its row and the entering one's column. */
static bool pivot_on(struct tableau *t, int32_t leaving, int32_t entering)
{
    double pivot = sparse_vector_at(&t->column, leaving), before = t->x[leaving];
    if (!pivots_agree(t, pivot, sparse_vector_at(&t->row, entering)))
        return false;
    move_along_row(t, leaving, t->d[entering] / pivot);
    put_to_rest(t, leaving, is_nearer_upper(t, leaving));
    double rest = t->x[leaving];
    move_along_column(t, entering, (before - rest) / pivot);
    t->x[leaving] = rest;
    t->weights[entering] = 1;
    return exchange(t, leaving, entering, pivot) == STEP_TAKEN;
}

static bool take_out(struct tableau *t, const int32_t *numbers, int32_t column)
{
    compute_inverse_row(t, column);
    compute_row(t);
    int32_t entering = choose_partner(t, numbers, &t->row, distance_to_entering);
    if (entering < 0)
        return false;
    compute_column(t, entering);
    return pivot_on(t, column, entering);
}

static bool take_in(struct tableau *t, const int32_t *numbers, int32_t logical)
{
    compute_column(t, logical);
    int32_t leaving = choose_partner(t, numbers, &t->column, distance_to_leaving);
    if (leaving < 0)
        return false;
    compute_inverse_row(t, leaving);
    compute_row(t);
    return pivot_on(t, leaving, logical);
}

bool prepare_departures(struct stages *stages, const int32_t *numbers)
{
    struct tableau *t = &stages->tableau;
    int32_t n = t->form->lp.columns;
    for (int32_t j = 0; j < t->variables; j++) {
        bool is_in_the_way = numbers[j] < 0 && (t->states[j] == BASIC) == (j < n);
        if (is_in_the_way &&
            (!(j < n ? take_out : take_in)(t, numbers, j) || factor_is_stale(stages)))
            return false;
    }
    return true;
}
