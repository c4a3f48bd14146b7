/* A sum of rows in the form from which cuts are derived. Each variable is replaced by its distance
 * from the closest bound, which for a continuous one may be a variable bound. That gives
 *
 *     a'z + g's <= b,    z whole,  z, s >= 0.
 *
 * The terms with g > 0 are dropped. */
#ifndef SADDLE_INTEGER_CUTS_KNAPSACK_H
#define SADDLE_INTEGER_CUTS_KNAPSACK_H

#include "integer/cuts/separation.h"

/* A variable's distance from one of its bounds. */
struct term {
    int32_t variable;
    uint8_t side; /* an enum direction */
    bool uses_variable_bound;
    double a, in_cut; /* its coefficients */
    double distance;  /* at the relaxation's solution */
};

/* The terms are the continuous ones, then the integers that are off their bound, and then the rest.
 */
struct knapsack {
    struct term *terms;
    int32_t continuous, active, count;
    double b, terms_of_b;
    double continuous_value, continuous_squares;
    bool had_choice,
        prefers_simple_bounds; /* between a simple and a variable bound that are equally close */
};

/* For `sign` times the separation's sum <= 0. Returns whether every variable has a bound, and some
 * integer is off its own. */
bool knapsack_of_sum(struct separation *separation, double sign, struct knapsack *row);
/* Offers the sum of `in_cut` times the distances <= upper, and says whether that has become a
 * candidate. */
bool offer_knapsack_cut(struct separation *separation, const struct knapsack *row, double upper);

static inline double range_of(const struct separation *separation, struct term term)
{
    return separation->upper[term.variable] - separation->lower[term.variable];
}

static inline void move_to_b(struct knapsack *row, double term)
{
    row->b -= term;
    row->terms_of_b += fabs(term);
}

/* Measures an integer from its other bound. */
static inline void complement(struct knapsack *row, struct term *term, double range)
{
    move_to_b(row, term->a * range);
    *term = (struct term){term->variable, !term->side, false, -term->a,
                          .distance = range - term->distance};
}

#endif
