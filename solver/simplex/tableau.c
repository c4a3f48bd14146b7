#include "simplex/tableau.h"

/* How much two values of a pivot may differ: after updates, and from a new factorization. */
#define PIVOT_ERROR 1e-7
#define FRESH_PIVOT_ERROR 1e-3

static struct tally tally_create(struct pool *pool, int32_t length)
{
    struct tally tally = {.entries = NEW_ARRAY(pool, struct tally_entry, length)};
    tally.listed = NEW_ARRAY(pool, int32_t, length);
    return tally;
}

bool tableau_create(struct tableau *t, const struct standard_form *form, int32_t most_candidates)
{
    int32_t m = form->lp.rows;
    int64_t variables = form->variables;
    *t = (struct tableau){form, .variables = form->variables};
    t->x = pool_allocate(&t->pool, 1, tableau_block_size(t));
    t->column = sparse_vector_create(&t->pool, m);
    t->inverse_row = sparse_vector_create(&t->pool, m);
    t->row = sparse_vector_create(&t->pool, t->variables);
    t->spare = sparse_vector_create(&t->pool, m);
    t->sums = NEW_ARRAY(&t->pool, double, variables);
    t->by_row = tally_create(&t->pool, m);
    t->by_variable = tally_create(&t->pool, t->variables);
    if (t->pool.failed)
        return false;
    t->d = t->x + variables;
    t->cost = t->d + variables;
    t->lower = t->cost + variables;
    t->upper = t->lower + variables;
    t->weights = t->upper + variables;
    t->states = (uint8_t *)(t->weights + variables);
    t->in_reference = t->states + variables;
    touch_pages(t->x, tableau_block_size(t), form->threads);
    parallel_copy(form->threads, variables, t->cost, form->cost);
    parallel_copy(form->threads, variables, t->lower, form->lower);
    parallel_copy(form->threads, variables, t->upper, form->upper);
    return lu_create(&t->lu, &form->by_columns, most_candidates);
}

void tableau_free(struct tableau *t)
{
    lu_free(&t->lu);
    pool_free(&t->pool);
}

void compute_inverse_row(struct tableau *t, int32_t leaving)
{
    lu_solve_leaving(&t->lu, leaving, &t->inverse_row);
}

static inline void keep_if_nonbasic(struct sparse_vector *row, const uint8_t *states, int32_t j,
                                    double value)
{
    row->indices[row->count] = j;
    row->values[row->count] = value;
    row->count += (fabs(value) > NEGLIGIBLE) & (states[j] != BASIC);
}

/* The sums are collected by going through the same rows again, or through all the columns if those
 * are fewer. */
void compute_row(struct tableau *t)
{
    const struct sparse *rows = &t->form->by_rows;
    const struct sparse_vector *inverse = &t->inverse_row;
    const uint8_t *states = t->states;
    struct sparse_vector row = {0, t->row.indices, t->row.values};
    double *sums = t->sums;
    int32_t n = t->form->lp.columns;
    int64_t entries = 0;
    for (int32_t k = 0; k < inverse->count; k++) {
        entries += add_line(rows, inverse->indices[k], inverse->values[k], sums);
        keep_if_nonbasic(&row, states, n + inverse->indices[k], -inverse->values[k]);
    }
    for (int32_t k = 0; entries < n && k < inverse->count; k++) {
        int64_t end = rows->starts[inverse->indices[k] + 1];
        for (int64_t at = rows->starts[inverse->indices[k]]; at < end; at++) {
            int32_t j = rows->indices[at];
            keep_if_nonbasic(&row, states, j, sums[j]);
            sums[j] = 0;
        }
    }
    for (int32_t j = 0; entries >= n && j < n; j++) {
        keep_if_nonbasic(&row, states, j, sums[j]);
        sums[j] = 0;
    }
    t->row.count = row.count;
    count_work(t, entries + 2 * fewer(entries, n) + 10 * (int64_t)inverse->count);
}

void compute_column(struct tableau *t, int32_t entering)
{
    lu_solve_entering(&t->lu, entering, &t->column);
}

static void subtract(struct tableau *t, double *dense, const struct sparse_vector *vector,
                     double step)
{
    if (step == 0)
        return;
    for (int32_t k = 0; k < vector->count; k++)
        dense[vector->indices[k]] -= step * vector->values[k];
    count_work(t, vector->count);
}

void move_along_column(struct tableau *t, int32_t entering, double step)
{
    subtract(t, t->x, &t->column, step);
    t->x[entering] += step;
}

void note_move(struct tableau *t, int32_t nonbasic, double step)
{
    const struct sparse *columns = &t->form->by_columns;
    int64_t begin = columns->starts[nonbasic];
    lu_add_to_right_side(&t->lu,
                         &(struct sparse_vector){(int32_t)length_of(columns, nonbasic),
                                                 columns->indices + begin, columns->values + begin},
                         -step);
}

void follow_moves(struct tableau *t)
{
    lu_solve(&t->lu, &(struct sparse_vector){0}, &t->spare);
    for (int32_t k = 0; k < t->spare.count; k++)
        t->x[t->spare.indices[k]] += t->spare.values[k];
}

void move_along_row(struct tableau *t, int32_t leaving, double step)
{
    subtract(t, t->d, &t->row, step);
    t->d[leaving] -= step;
}

void clear_cost_violations(struct tableau *t)
{
    for (int32_t k = 0; k < t->row.count; k++) {
        int32_t j = t->row.indices[k];
        t->d[j] = cost_violation(t, j) > 0 ? 0 : t->d[j];
    }
    count_work(t, 2 * (int64_t)t->row.count);
}

bool pivots_agree(const struct tableau *t, double one, double other)
{
    double allowed = lu_updates(&t->lu) > 0 ? PIVOT_ERROR : FRESH_PIVOT_ERROR;
    return fabs(one - other) < allowed * fabs(one);
}

enum step exchange(struct tableau *t, int32_t leaving, int32_t entering, double pivot)
{
    t->states[entering] = BASIC;
    t->d[entering] = 0;
    return lu_replace(&t->lu, leaving, entering, pivot) ? STEP_TAKEN : STEP_NO_MEMORY;
}

enum step exchange_by_factoring(struct tableau *t, int32_t entering)
{
    t->states[entering] = BASIC;
    t->weights[entering] = 1;
    return STEP_TAKEN_WITHOUT_UPDATE;
}
