/* The order of a sweep's solves, and the values that it moves most. */
#include "support/error.h"
#include "support/numeric.h"
#include "what_if/edit.h"

#include <stdlib.h>

/* A value that moves by less than this share of its size is taken to stand still. */
#define STANDSTILL 1e-9
enum {
    MOST_EDITS = 100,
    SAMPLED_OPTIMA = 7
};

bool saddle_sweep_check(const struct saddle_sweep *sweep, struct saddle_error *error)
{
    const struct saddle_edits *edits = &sweep->edits;
    if (sweep->count <= 0)
        return saddle_fail(error, SADDLE_INVALID_OPTION, "a sweep needs either values or scales");
    if (edits->change_count || edits->deleted_column_count || edits->deleted_row_count)
        return saddle_fail(error, SADDLE_INVALID_OPTION,
                           "a sweep can only edit columns and rows; fork first for other changes");
    if (sweep->count > SADDLE_MOST_SWEEP_NUMBERS)
        return saddle_fail(error, SADDLE_TOO_LARGE,
                           "a sweep can have up to %d values, and this one has %d",
                           SADDLE_MOST_SWEEP_NUMBERS, sweep->count);
    if (edit_count(edits) > MOST_EDITS)
        return saddle_fail(error, SADDLE_TOO_LARGE,
                           "a sweep can have up to %d edits; a pattern counts as one", MOST_EDITS);
    for (int32_t k = 0; k < sweep->count; k++)
        if (!isfinite(sweep->numbers[k]))
            return saddle_fail(error, SADDLE_INVALID_OPTION, "%s[%d] is not finite",
                               sweep->is_scale ? "scales" : "values", k);
    return true;
}

static bool try_number(const struct saddle_sweep *sweep, const struct saddle_model *model,
                       double number, struct saddle_permit permit, struct saddle_error *error)
{
    struct saddle_edit filled[MOST_EDITS];
    struct saddle_edits edits = sweep->edits;
    for (int32_t k = 0; k < edit_count(&edits); k++) {
        filled[k] = *edit_at(&edits, k).given;
        if (saddle_edit_is_open(&filled[k]))
            *(sweep->is_scale ? &filled[k].scale : &filled[k].value) =
                (struct saddle_number){true, number};
    }
    edits.columns = filled;
    edits.rows = filled + edits.column_count;
    struct saddle_model *variant = saddle_variant_create(model, error);
    bool ok = variant && saddle_model_edit(variant, &edits, NULL, NULL, permit, error);
    saddle_variant_free(variant);
    return ok;
}

static bool find_unchanged(const struct saddle_sweep *sweep, const struct saddle_model *model,
                           double *unchanged, struct saddle_error *error)
{
    for (int32_t k = 0; k < edit_count(&sweep->edits); k++) {
        struct edit edit = edit_at(&sweep->edits, k);
        double present = 0;
        if (!saddle_edit_is_open(edit.given))
            continue;
        bool ok = present_value(model, edit, &present, error);
        *unchanged = sweep->is_scale ? 1 : present;
        return ok;
    }
    return saddle_fail(error, SADDLE_INVALID_MODEL,
                       "a sweep needs an edit that has no number, in columns or in rows");
}

static int by_distance(const void *a, const void *b, void *origin)
{
    double one = *(const double *)a, other = *(const double *)b, from = *(double *)origin;
    double first = fabs(one - from), second = fabs(other - from);
    return first != second ? (first > second) - (first < second) : (one > other) - (one < other);
}

/* If the two extremes give valid models, so does every number between them. */
bool saddle_sweep_plan(struct saddle_sweep *sweep, const struct saddle_model *model,
                       double *unchanged, struct saddle_permit permit, struct saddle_error *error)
{
    double least = INFINITY, most = -INFINITY;
    if (!saddle_sweep_check(sweep, error))
        return false;
    for (int32_t k = 0; k < sweep->count; k++) {
        least = smaller(least, sweep->numbers[k]);
        most = larger(most, sweep->numbers[k]);
    }
    if (!find_unchanged(sweep, model, unchanged, error) ||
        !try_number(sweep, model, least, permit, error) ||
        !try_number(sweep, model, most, permit, error))
        return false;
    qsort_r(sweep->numbers, (size_t)sweep->count, sizeof(double), by_distance,
            &(double){clamp(*unchanged, least, most)});
    return true;
}

/* The least and the most that each line has had. */
struct spans {
    int32_t count;
    double *least, *most;
};

/* Reads the first and the last optimum, and an even spread between them. */
static bool sample_spans(const struct saddle_series *series, struct spans *spans, double *numbers,
                         struct saddle_error *error)
{
    for (int32_t k = 0, taken = 0; k < series->optima; k++) {
        if ((int64_t)k * (SAMPLED_OPTIMA - 1) < (int64_t)taken * (series->optima - 1))
            continue;
        if (!series->read(series->context, k, numbers, error))
            return false;
        for (int32_t line = 0; line < spans->count; line++) {
            spans->least[line] = taken ? smaller(spans->least[line], numbers[line]) : numbers[line];
            spans->most[line] = taken ? larger(spans->most[line], numbers[line]) : numbers[line];
        }
        taken++;
    }
    return true;
}

/* The line that moves most, which is then taken out. -1 if none moves. */
static int32_t take_widest(struct spans *spans)
{
    int32_t widest = -1;
    double width = 0;
    for (int32_t line = 0; line < spans->count; line++) {
        double own = spans->most[line] - spans->least[line];
        if (own > width && own > STANDSTILL * fabs(spans->most[line])) {
            widest = line;
            width = own;
        }
    }
    if (widest >= 0)
        spans->most[widest] = spans->least[widest];
    return widest;
}

int32_t saddle_sweep_moving(const struct saddle_series *series, int32_t lines[SADDLE_MOVING_LINES],
                            struct saddle_error *error)
{
    struct pool pool = {0};
    struct spans spans = {series->lines, .least = NEW_ARRAY(&pool, double, series->lines)};
    spans.most = NEW_ARRAY(&pool, double, series->lines);
    double *numbers = NEW_ARRAY(&pool, double, series->lines);
    bool ok =
        (!pool.failed || out_of_memory(error)) && sample_spans(series, &spans, numbers, error);
    int32_t count = 0;
    while (ok && count < SADDLE_MOVING_LINES && (lines[count] = take_widest(&spans)) >= 0)
        count++;
    pool_free(&pool);
    return ok ? count : -1;
}
