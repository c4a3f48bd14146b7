#include "live/live_basis.h"

#include "linear/lu/carry.h"
#include "live/departures.h"
#include "support/error.h"

#include <stdlib.h>

/* The matrix is scaled anew when its imbalance has grown by this factor. */
#define TOLERATED_IMBALANCE 64
/* A changed column whose pivot in its own place is below this calls for a new factorization. */
#define LEAST_PIVOT 1e-3

void live_basis_free(struct live_basis *basis)
{
    if (!basis)
        return;
    stages_free(&basis->stages);
    standard_form_free(&basis->form);
    pool_free(&basis->pool);
    free(basis);
}

/* How far from 1 the largest entry of any line is, as a factor. */
static double imbalance_of(const struct sparse *matrix)
{
    double least = 1, most = 1;
    for (int32_t line = 0; line < matrix->lines; line++) {
        double largest =
            largest_magnitude(matrix->values + matrix->starts[line], length_of(matrix, line));
        least = largest > 0 ? smaller(least, largest) : least;
        most = larger(most, largest);
    }
    return larger(most, 1 / least);
}

static double imbalance_of_form(const struct standard_form *form)
{
    return larger(imbalance_of(&form->by_rows), imbalance_of(&form->by_columns));
}

static bool scale_anew(struct live_basis *basis, const struct saddle_model *model)
{
    if (!standard_form_of_model(&basis->form, model))
        return false;
    basis->imbalance = imbalance_of_form(&basis->form);
    return true;
}

static bool create_stages(struct live_basis *basis, int32_t most_basic)
{
    readout_create(&basis->readout, &basis->pool, &basis->form, true);
    if (basis->pool.failed || !stages_create(&basis->stages, &basis->form,
                                             (int32_t)more(most_basic, basis->form.lp.rows)))
        return false;
    basis->stages.keeps_weights = true;
    basis->stages.numbers.stage = STAGE_DUAL;
    fill_vector(basis->stages.tableau.weights, 1, basis->form.variables);
    return true;
}

static int32_t count_basic(const uint8_t *statuses, int32_t count)
{
    int32_t basic = 0;
    for (int32_t k = 0; k < count; k++)
        basic += statuses[k] == SADDLE_BASIC;
    return basic;
}

struct live_basis *live_basis_create(const struct saddle_model *model, const uint8_t *column_status,
                                     const uint8_t *row_status)
{
    struct live_basis *basis = calloc(1, sizeof *basis);
    int32_t basic =
        count_basic(column_status, model->columns) + count_basic(row_status, model->rows);
    if (!basis || !scale_anew(basis, model) || !create_stages(basis, basic)) {
        live_basis_free(basis);
        return NULL;
    }
    uint8_t *statuses = basis->readout.statuses;
    memcpy(statuses, column_status, (size_t)model->columns);
    memcpy(statuses + model->columns, row_status, (size_t)model->rows);
    stages_start_from_basis(&basis->stages, statuses);
    return basis;
}

/* The variables of an old form and of its successor. */
struct succession {
    struct live_basis *old, *next;
    int32_t *origins; /* for each variable of the successor, or NEW_LINE */
    int32_t *numbers; /* for each old variable, or -1 */
    int32_t *row_numbers;
};

/* Tell success by `pool->failed`. */
static struct succession link_variables(struct pool *pool, struct live_basis *old,
                                        const struct saddle_model *model,
                                        const struct origins *origins)
{
    int32_t n = model->columns, m = model->rows;
    struct succession s = {old, .origins = NEW_ARRAY(pool, int32_t, (int64_t)n + m)};
    s.numbers = NEW_ARRAY(pool, int32_t, old->form.variables);
    s.row_numbers = NEW_ARRAY(pool, int32_t, old->form.lp.rows);
    if (pool->failed)
        return s;
    memset(s.numbers, -1, (size_t)old->form.variables * sizeof *s.numbers);
    memset(s.row_numbers, -1, (size_t)old->form.lp.rows * sizeof *s.row_numbers);
    for (int32_t j = 0; j < n + m; j++) {
        int32_t line = j < n ? origins->columns[j] : origins->rows[j - n];
        s.origins[j] = j < n || line == NEW_LINE ? line : old->form.lp.columns + line;
        if (line != NEW_LINE)
            s.numbers[s.origins[j]] = j;
        if (line != NEW_LINE && j >= n)
            s.row_numbers[line] = j - n;
    }
    return s;
}

/* Says in `*keeps_units` whether the old ones still serve. */
static bool scale_successor(struct succession *s, const struct saddle_model *model,
                            bool *keeps_units)
{
    struct standard_form *form = &s->next->form;
    struct pool scratch = {0};
    double *units = NEW_ARRAY(&scratch, double, (int64_t)model->columns + model->rows);
    for (int32_t j = 0; units && j < model->columns + model->rows; j++)
        units[j] = s->origins[j] == NEW_LINE ? 0 : s->old->form.units[s->origins[j]];
    bool ok = units && standard_form_in_units(form, model, units);
    pool_free(&scratch);
    s->next->imbalance = s->old->imbalance;
    *keeps_units = ok && imbalance_of_form(form) <= TOLERATED_IMBALANCE * s->old->imbalance;
    if (!ok || *keeps_units)
        return ok;
    standard_form_free(form);
    return scale_anew(s->next, model);
}

static int32_t basic_in_successor(const struct succession *s)
{
    int32_t basic = 0;
    for (int32_t j = 0; j < s->next->form.variables; j++)
        basic += s->origins[j] == NEW_LINE ? j >= s->next->form.lp.columns
                                           : s->old->stages.tableau.states[s->origins[j]] == BASIC;
    return basic;
}

static void carry_states(const struct succession *s, bool keeps_units)
{
    const struct tableau *from = &s->old->stages.tableau;
    struct tableau *to = &s->next->stages.tableau;
    for (int32_t j = 0; j < to->variables; j++) {
        int32_t origin = s->origins[j];
        if (origin == NEW_LINE) {
            to->states[j] = j < to->form->lp.columns ? CAN_RISE : BASIC;
            continue;
        }
        to->states[j] = from->states[origin];
        to->d[j] = from->d[origin];
        to->weights[j] = keeps_units ? from->weights[origin] : 1;
    }
    to->numbers.random = from->numbers.random;
}

/* Whether a column has the entries that it had, in the rows that both forms have. */
static bool is_unchanged(const struct succession *s, int32_t j)
{
    const struct sparse *old = &s->old->form.by_columns, *now = &s->next->form.by_columns;
    const int32_t *row_origins = s->origins + s->next->form.lp.columns;
    int64_t at = now->starts[j], end = now->starts[j + 1];
    for (int64_t k = old->starts[s->origins[j]]; k < old->starts[s->origins[j] + 1]; k++) {
        int32_t row = s->row_numbers[old->indices[k]];
        if (row < 0)
            continue;
        if (at == end || now->indices[at] != row || now->values[at] != old->values[k])
            return false;
        at++;
    }
    return at == end || row_origins[now->indices[at]] == NEW_LINE;
}

static bool add_row(struct lu *lu, const struct sparse *rows, int32_t i)
{
    struct sparse_vector entries = {(int32_t)length_of(rows, i), rows->indices + rows->starts[i],
                                    rows->values + rows->starts[i]};
    return lu_add_row(lu, i, &entries);
}

static bool renew_column(struct lu *lu, int32_t j)
{
    lu_solve_entering(lu, j, NULL);
    lu_solve_leaving(lu, j, NULL);
    double pivot = lu_pivot(lu);
    return fabs(pivot) >= LEAST_PIVOT && lu_replace(lu, j, j, pivot);
}

/* Updates the factors for as long as that is cheaper than making them anew. Returns whether that
 * was enough. */
static bool carry_factors(const struct succession *s)
{
    struct tableau *t = &s->next->stages.tableau;
    int32_t n = t->form->lp.columns;
    if (!lu_carry_over(&t->lu, &s->old->stages.tableau.lu, s->row_numbers, s->numbers))
        return false;
    for (int32_t j = n; j < t->variables; j++)
        if (s->origins[j] == NEW_LINE &&
            (!add_row(&t->lu, &t->form->by_rows, j - n) || factor_is_stale(&s->next->stages)))
            return false;
    for (int32_t j = 0; j < n; j++)
        if (t->states[j] == BASIC && !is_unchanged(s, j) &&
            (!renew_column(&t->lu, j) || factor_is_stale(&s->next->stages)))
            return false;
    return true;
}

struct live_basis *live_basis_reshape(struct live_basis *basis, const struct saddle_model *model,
                                      const struct origins *origins)
{
    struct pool scratch = {0};
    struct succession s = link_variables(&scratch, basis, model, origins);
    bool keeps_units, has_factors = !scratch.failed && basis->stages.factor == FACTOR_IS_READY &&
                                    prepare_departures(&basis->stages, s.numbers);
    s.next = scratch.failed ? NULL : calloc(1, sizeof *s.next);
    if (s.next && scale_successor(&s, model, &keeps_units) &&
        create_stages(s.next, basic_in_successor(&s))) {
        carry_states(&s, keeps_units);
        if (has_factors && keeps_units && carry_factors(&s))
            s.next->stages.factor = FACTOR_IS_READY;
    } else {
        live_basis_free(s.next);
        s.next = NULL;
    }
    live_basis_free(basis);
    pool_free(&scratch);
    return s.next;
}

static void archive_states(struct live_basis *basis, struct archive *archive)
{
    struct tableau *t = &basis->stages.tableau;
    ARCHIVE_VALUE(archive, basis->imbalance);
    ARCHIVE_VALUE(archive, t->numbers.random);
    ARCHIVE_ARRAY(archive, t->states, t->variables);
    ARCHIVE_ARRAY(archive, t->weights, t->variables);
    archive_sparse(archive, t->d, t->variables);
    for (int32_t j = 0; archive->loading && j < t->variables; j++)
        archive_require(archive, t->states[j] <= BASIC, "is inconsistent");
}

void live_basis_save(struct live_basis *basis, struct archive *archive)
{
    ARCHIVE_ARRAY(archive, basis->form.units, basis->form.variables);
    archive_states(basis, archive);
}

struct live_basis *live_basis_load(const struct saddle_model *model, struct archive *archive)
{
    struct pool scratch = {0};
    int64_t variables = (int64_t)model->columns + model->rows;
    struct live_basis *basis = calloc(1, sizeof *basis);
    double *units = NEW_ARRAY(&scratch, double, variables);
    bool ok = basis && units;
    if (ok)
        ARCHIVE_ARRAY(archive, units, variables);
    for (int64_t j = 0; ok && j < variables; j++)
        archive_require(archive, units[j] > 0 && units[j] < INFINITY, "is inconsistent");
    ok = ok && (archive->failed || (standard_form_in_units(&basis->form, model, units) &&
                                    create_stages(basis, model->rows)));
    archive->failed = archive->failed || (!ok && !out_of_memory(archive->error));
    pool_free(&scratch);
    if (ok && !archive->failed)
        archive_states(basis, archive);
    if (!archive->failed)
        return basis;
    live_basis_free(basis);
    return NULL;
}

void live_basis_restart(struct live_basis *basis, const struct lp *lp, struct feasibility kept)
{
    standard_form_take_vectors(&basis->form, lp);
    stages_start_again(&basis->stages, kept);
}
