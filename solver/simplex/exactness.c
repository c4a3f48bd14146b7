#include "simplex/exactness.h"

#define TINY 1e-9
#define ROUNDING_OF_TERMS 1e-13
enum {
    MOST_LINKS = 20
};

static double terms_of(const struct sparse *matrix, int32_t line, const double *values)
{
    double terms = 0;
    for (int64_t k = matrix->starts[line]; k < matrix->starts[line + 1]; k++)
        terms += fabs(matrix->values[k] * values[matrix->indices[k]]);
    return terms;
}

/* A column's value comes from the rows that it is in, and a row's multiplier from its columns. This
 * is the size that it would have if it made up for all the terms of one of them. */
static double size_from_links(const struct sparse *own, int32_t line, const struct sparse *other,
                              const double *values)
{
    double size = 0;
    for (int64_t k = own->starts[line];
         k < fewer(own->starts[line + 1], own->starts[line] + MOST_LINKS); k++)
        size = larger(size, terms_of(other, own->indices[k], values) / fabs(own->values[k]));
    return size;
}

static double size_of_value(const struct tableau *t, int32_t j)
{
    const struct standard_form *form = t->form;
    return j < form->lp.columns ? size_from_links(&form->by_columns, j, &form->by_rows, t->x)
                                : terms_of(&form->by_rows, j - form->lp.columns, t->x);
}

static double size_of_reduced_cost(const struct tableau *t, int32_t j)
{
    const struct standard_form *form = t->form;
    const double *y = t->d + form->lp.columns;
    return j < form->lp.columns
               ? terms_of(&form->by_columns, j, y)
               : size_from_links(&form->by_rows, j - form->lp.columns, &form->by_columns, y);
}

static double least_nonzero(const double *numbers, int32_t count)
{
    double least = 1;
    for (int32_t j = 0; j < count; j++)
        least = smaller(least, numbers[j] != 0 ? fabs(numbers[j]) : 1);
    return least;
}

double worst_violation(const struct tableau *t)
{
    const struct standard_form *form = t->form;
    double least_cost = least_nonzero(form->cost, t->variables), worst = 0;
    double least_bound =
        smaller(least_nonzero(form->lower, t->variables), least_nonzero(form->upper, t->variables));
    for (int32_t j = 0; j < t->variables; j++) {
        double of_bound = fabs(bound_violation(t, j)), of_cost = cost_violation(t, j);
        if (of_bound > worst && of_bound > TINY * smaller(least_bound, 1 / form->units[j]) &&
            of_bound > ROUNDING_OF_TERMS * size_of_value(t, j))
            worst = of_bound;
        if (of_cost > worst &&
            of_cost > TINY * smaller(least_cost, form->units[j] / form->objective_unit) &&
            of_cost > ROUNDING_OF_TERMS * size_of_reduced_cost(t, j))
            worst = of_cost;
    }
    return worst;
}
