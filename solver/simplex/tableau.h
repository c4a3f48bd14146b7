/* A basis of the standard form, with its values x and reduced costs d, and the steps that crossover
 * and both simplex methods are made of. With the basis B, the tableau is B^-1 [A -I]. It is never
 * stored, but a pivot computes one of its rows and one of its columns.
 *
 * Against degeneracy and rounding, the methods work with costs and bounds that may be shifted a
 * little from the form's.
 *
 * A variable at a far bound (standard_form.h) takes the digits from all that depend on it. So none
 * is put at one just to have a place: it rests at its other bound, or at 0. Only a pivot takes it
 * there, when the bound is violated or stops a step. far_bounds.h has the rest. */
#ifndef SADDLE_SIMPLEX_TABLEAU_H
#define SADDLE_SIMPLEX_TABLEAU_H

#include "linear/lu/lu.h"
#include "phase/standard_form.h"
#include "support/compensated.h"
#include "support/numeric.h"

/* A nonbasic variable's state says which ways it can move, which is what a ratio test asks. */
enum variable_state {
    FIXED = 0,
    CAN_RISE = 1, /* at its lower bound */
    CAN_FALL = 2, /* at its upper */
    OFF_BOUNDS = CAN_RISE | CAN_FALL,
    BASIC = 4
};

/* What a step of any method has done. */
enum step {
    STEP_TAKEN,                /* an iteration */
    STEP_TAKEN_WITHOUT_UPDATE, /* one after which the factors, x and d are out of date */
    STEP_SKIPPED,              /* it has passed over its candidate */
    STEP_UNSTABLE,             /* it needs a new factorization first */
    STEP_NONE_LEFT,
    STEP_FOUND_RAY,
    STEP_NO_MEMORY
};

/* With the arrays, this is all that the next factorization starts from. Saved as it is. */
struct tableau_numbers {
    int64_t work; /* in entries touched */
    uint64_t random;
    double tolerance;                        /* for bounds and for reduced costs */
    int32_t degenerate_steps, perturbations; /* since the last perturbation, and in this stage */
    int32_t has_shifted_costs, has_shifted_bounds;
};

enum {
    TABLEAU_VECTORS = 6
};

/* Scratch for sums in extended precision. Between uses, every entry is 0 and none is listed. */
struct tally {
    struct tally_entry {
        struct compensated sum;
        double terms, doubt; /* see precise.h */
        bool is_listed;
    } *entries;
    int32_t *listed, count;
};

struct tableau {
    const struct standard_form *form;
    int32_t variables;
    struct tableau_numbers numbers;
    /* By variable. They lie in one block, in this order. The weights are those of the method's
     * pricing, and `in_reference` belongs to the primal one's. */
    double *x, *d, *cost, *lower, *upper, *weights;
    uint8_t *states, *in_reference;

    struct lu lu;
    struct sparse_vector column;      /* of the tableau, by basic variable */
    struct sparse_vector inverse_row; /* of B^-1 */
    struct sparse_vector row;         /* of the tableau, by nonbasic variable */
    struct sparse_vector spare;       /* scratch, with room for the rows */
    double *sums;                     /* scratch by variable, all 0 between uses */
    struct tally by_row, by_variable;
    struct pool pool;
};

/* Has the form's costs and bounds, and no states yet. False if out of memory; free it either way.
 */
bool tableau_create(struct tableau *tableau, const struct standard_form *form,
                    int32_t most_candidates);
void tableau_free(struct tableau *tableau);

static inline size_t tableau_block_size(const struct tableau *tableau)
{
    return (size_t)tableau->variables * (TABLEAU_VECTORS * sizeof(double) + 2);
}

static inline void count_work(struct tableau *tableau, int64_t work)
{
    tableau->numbers.work += work;
}

/* How far a variable lies above its upper bound, or if negative below its lower. */
static inline double bound_violation(const struct tableau *t, int32_t j)
{
    return t->x[j] - clamp(t->x[j], t->lower[j], t->upper[j]);
}

static inline int direction_of(double move)
{
    return move > 0 ? CAN_RISE : CAN_FALL;
}

/* The reduced cost's magnitude if it would pay the variable to move, and otherwise 0. */
static inline double cost_violation(const struct tableau *t, int32_t j)
{
    return t->states[j] & direction_of(-t->d[j]) ? fabs(t->d[j]) : 0;
}

/* Makes a variable nonbasic at its upper bound or its lower. If that is not within `reach` of 0 it
 * takes the other, or else 0. */
static inline void place_within(struct tableau *t, int32_t j, bool prefers_upper, double reach)
{
    bool has_lower = t->lower[j] > -reach, has_upper = t->upper[j] < reach;
    bool at_upper = has_upper && (prefers_upper || !has_lower);
    t->x[j] = at_upper ? t->upper[j] : has_lower ? t->lower[j] : 0;
    t->states[j] = t->lower[j] == t->upper[j] ? FIXED
                   : at_upper                 ? CAN_FALL
                   : has_lower                ? CAN_RISE
                                              : OFF_BOUNDS;
}

static inline void place_at_bound(struct tableau *t, int32_t j, bool prefers_upper)
{
    place_within(t, j, prefers_upper, INFINITY);
}

/* For a variable that may be anywhere. */
static inline void put_to_rest(struct tableau *t, int32_t j, bool prefers_upper)
{
    place_within(t, j, prefers_upper, t->form->far);
}

static inline bool is_nearer_upper(const struct tableau *t, int32_t j)
{
    return t->upper[j] - t->x[j] < t->x[j] - t->lower[j];
}

/* Adds `factor` times a line of the matrix to a dense vector, and returns the line's length. */
static inline int64_t add_line(const struct sparse *matrix, int32_t line, double factor,
                               double *restrict sums)
{
    const int32_t *indices = matrix->indices;
    const double *values = matrix->values;
    int64_t begin = matrix->starts[line], end = matrix->starts[line + 1];
    for (int64_t k = begin; k < end; k++)
        sums[indices[k]] += factor * values[k];
    return end - begin;
}

/* The row in two steps, since the first may show that another variable is the better choice. */
void compute_inverse_row(struct tableau *tableau, int32_t leaving);
void compute_row(struct tableau *tableau);
void compute_column(struct tableau *tableau, int32_t entering);

/* Moves a nonbasic variable by `step`, and the basic ones along the column. */
void move_along_column(struct tableau *tableau, int32_t entering, double step);
/* The same for several that have moved already: note each, and at once let the basic ones follow.
 * That leaves their changes in `spare`. */
void note_move(struct tableau *tableau, int32_t nonbasic, double step);
void follow_moves(struct tableau *tableau);
/* Subtracts `step` times the row from the reduced costs. The leaving variable's element is 1. */
void move_along_row(struct tableau *tableau, int32_t leaving, double step);
/* After that: what the ratio test has let pass becomes a change of the costs. */
void clear_cost_violations(struct tableau *tableau);
/* Whether two ways of computing a pivot agree well enough to use it. */
bool pivots_agree(const struct tableau *tableau, double one, double other);
/* Exchanges the two in the factorization, and makes the entering one basic. The caller places the
 * leaving one. */
enum step exchange(struct tableau *tableau, int32_t leaving, int32_t entering, double pivot);
/* The same for a pivot that is too small to update anything with. */
enum step exchange_by_factoring(struct tableau *tableau, int32_t entering);

#endif
