/* What differs between two models, and between their answers. */
#include "model/lines.h"
#include "support/error.h"
#include "what_if/delta_list.h"

#include <math.h>
#include <stdlib.h>

/* Two solves round differently. */
#define ANSWER_NOISE 1e-11

struct difference {
    struct saddle_difference shown;
    struct delta_list model, answer;
};

/* The rows, or the columns, of both models. */
struct matching {
    const struct saddle_model *from, *to;
    bool rows;
    int32_t from_count, to_count;
    int32_t *in_from, *in_to; /* for each line of the other model; -1 where it has no partner */
};

/* Leaves in `next` the following line of the same name, or -1, for each of `names`. */
static void link_repeats(const struct saddle_strings *names, int32_t *next, int32_t *unmatched)
{
    for (int32_t k = 0; k < saddle_strings_count(names); k++)
        unmatched[k] = -1;
    for (int32_t k = saddle_strings_count(names) - 1; k >= 0; k--) {
        int32_t first = saddle_strings_find(names, saddle_strings_at(names, k));
        next[k] = unmatched[first];
        unmatched[first] = k;
    }
}

static bool match_names(const struct matching *m, struct pool *scratch)
{
    int32_t *next = NEW_ARRAY(scratch, int32_t, m->from_count);
    int32_t *unmatched = NEW_ARRAY(scratch, int32_t, m->from_count);
    struct saddle_strings *names = NULL;
    struct saddle_error no_memory;
    char spare[SADDLE_NUMBER_SIZE];
    bool ok = !scratch->failed;
    for (int32_t k = 0; ok && k < m->from_count; k++) {
        m->in_to[k] = -1;
        ok = saddle_strings_add(&names, line_name(m->from, m->rows, k, spare), &no_memory);
    }
    if (ok)
        link_repeats(names, next, unmatched);
    for (int32_t k = 0; ok && k < m->to_count; k++) {
        int32_t first = saddle_strings_find(names, line_name(m->to, m->rows, k, spare));
        int32_t partner = m->in_from[k] = first < 0 ? -1 : unmatched[first];
        if (partner >= 0) {
            m->in_to[partner] = k;
            unmatched[first] = next[partner];
        }
    }
    saddle_strings_free(names);
    return ok;
}

/* Tell success by `scratch->failed`. */
static struct matching match(struct pool *scratch, const struct saddle_model *from,
                             const struct saddle_model *to, bool rows)
{
    struct matching m = {from, to, rows, line_count(from, rows), .to_count = line_count(to, rows)};
    m.in_from = NEW_ARRAY(scratch, int32_t, m.to_count);
    m.in_to = NEW_ARRAY(scratch, int32_t, m.from_count);
    scratch->failed = !match_names(&m, scratch);
    return m;
}

static void add_line(struct delta_list *list, const struct matching *m,
                     const struct saddle_model *model, int32_t line, struct saddle_delta delta)
{
    char spare[SADDLE_NUMBER_SIZE];
    delta.kind = line_word(m->rows);
    delta.name = line_name(model, m->rows, line, spare);
    delta_list_add(list, delta);
}

static struct saddle_delta delta_of(const char *field, double from, double to)
{
    return (struct saddle_delta){"objective", "", field, NULL, from, to};
}

/* With `missing_is_zero`, it also compares the lines that have no partner. */
static void compare(struct delta_list *list, const struct matching *m, const char *field,
                    const double *from, const double *to, bool missing_is_zero)
{
    for (int32_t k = 0; k < m->to_count; k++)
        if (m->in_from[k] >= 0 || missing_is_zero)
            add_line(list, m, m->to, k,
                     delta_of(field, m->in_from[k] < 0 ? 0 : from[m->in_from[k]], to[k]));
    for (int32_t k = 0; missing_is_zero && k < m->from_count; k++)
        if (m->in_to[k] < 0)
            add_line(list, m, m->from, k, delta_of(field, from[k], 0));
}

static void list_unmatched(struct delta_list *list, const struct matching *m)
{
    for (int32_t k = 0; k < m->to_count; k++)
        if (m->in_from[k] < 0)
            add_line(list, m, m->to, k, delta_of("added", NAN, NAN));
    for (int32_t k = 0; k < m->from_count; k++)
        if (m->in_to[k] < 0)
            add_line(list, m, m->from, k, delta_of("removed", NAN, NAN));
}

static void compare_entry(struct delta_list *list, const struct saddle_model *to, int32_t row,
                          int32_t column, double before, double after)
{
    char row_spare[SADDLE_NUMBER_SIZE], column_spare[SADDLE_NUMBER_SIZE];
    if (before != after)
        delta_list_add(list, (struct saddle_delta){
                                 "row", saddle_row_name(to, row, row_spare), "coefficient",
                                 saddle_column_name(to, column, column_spare), before, after});
}

/* In the rows and columns that both models have. `before` has a 0 for each column. */
static void compare_matrices(struct delta_list *list, const struct matching *rows,
                             const struct matching *columns, double *before)
{
    const struct saddle_model *from = rows->from, *to = rows->to;
    for (int32_t i = 0; i < to->rows; i++) {
        if (rows->in_from[i] < 0)
            continue;
        const int64_t *old = from->row_starts + rows->in_from[i];
        for (int64_t at = old[0]; at < old[1]; at++)
            if (columns->in_to[from->entry_columns[at]] >= 0)
                before[columns->in_to[from->entry_columns[at]]] = from->entry_values[at];
        for (int64_t at = to->row_starts[i]; at < to->row_starts[i + 1]; at++) {
            int32_t j = to->entry_columns[at];
            if (columns->in_from[j] >= 0)
                compare_entry(list, to, i, j, before[j], to->entry_values[at]);
            before[j] = 0;
        }
        for (int64_t at = old[0]; at < old[1]; at++) {
            int32_t j = columns->in_to[from->entry_columns[at]];
            if (j >= 0) {
                compare_entry(list, to, i, j, before[j], 0);
                before[j] = 0;
            }
        }
    }
}

static void compare_integrality(struct delta_list *list, const struct matching *m)
{
    for (int32_t k = 0; k < m->to_count; k++)
        if (m->in_from[k] >= 0 && m->from->is_integer[m->in_from[k]] != m->to->is_integer[k])
            add_line(list, m, m->to, k,
                     delta_of("integer", !m->to->is_integer[k], m->to->is_integer[k]));
}

static void compare_models(struct delta_list *list, const struct matching *rows,
                           const struct matching *columns)
{
    const struct saddle_model *from = rows->from, *to = rows->to;
    delta_list_add(list, delta_of("maximize", from->maximize, to->maximize));
    delta_list_add(list, delta_of("offset", from->offset, to->offset));
    list_unmatched(list, columns);
    list_unmatched(list, rows);
    compare(list, columns, "cost", from->objective, to->objective, false);
    compare(list, columns, "lower", from->column_lower, to->column_lower, false);
    compare(list, columns, "upper", from->column_upper, to->column_upper, false);
    compare_integrality(list, columns);
    compare(list, rows, "lower", from->row_lower, to->row_lower, false);
    compare(list, rows, "upper", from->row_upper, to->row_upper, false);
}

static bool has_point(const struct saddle_result *result)
{
    return result && result->status != SADDLE_PRIMAL_INFEASIBLE &&
           result->status != SADDLE_DUAL_INFEASIBLE && (result->feasible || !result->has_integers);
}

struct saddle_difference *saddle_difference_create(const struct saddle_model *from,
                                                   const struct saddle_result *from_result,
                                                   const struct saddle_model *to,
                                                   const struct saddle_result *to_result,
                                                   struct saddle_error *error)
{
    struct pool scratch = {0};
    struct matching columns = match(&scratch, from, to, false);
    struct matching rows = match(&scratch, from, to, true);
    double *zeros = NEW_ARRAY(&scratch, double, to->columns);
    struct difference *self = scratch.failed ? NULL : calloc(1, sizeof *self);
    if (self) {
        compare_models(&self->model, &rows, &columns);
        compare_matrices(&self->model, &rows, &columns, zeros);
        self->shown.model = delta_list_finish(&self->model);
    }
    if (self && has_point(from_result) && has_point(to_result)) {
        self->answer.noise = ANSWER_NOISE;
        compare(&self->answer, &columns, "value", from_result->x, to_result->x, true);
        compare(&self->answer, &rows, "dual", from_result->y, to_result->y, true);
        self->shown.has_answer = true;
        self->shown.answer = delta_list_finish(&self->answer);
        self->shown.objective =
            delta_of("value", from_result->primal_objective, to_result->primal_objective);
    }
    pool_free(&scratch);
    if (self && !self->model.pool.failed && !self->answer.pool.failed)
        return &self->shown;
    saddle_difference_free((struct saddle_difference *)self);
    out_of_memory(error);
    return NULL;
}

void saddle_difference_free(struct saddle_difference *difference)
{
    struct difference *self = (struct difference *)difference;
    if (!self)
        return;
    pool_free(&self->model.pool);
    pool_free(&self->answer.pool);
    free(self);
}
