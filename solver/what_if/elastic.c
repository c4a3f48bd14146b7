/* Chinneck's elastic program. Each bound that may move gets a column, its give, which is priced at
 * the bound's weight. A row's give has one entry, in that row. A column's is a copy of that column,
 * so no rows are added. A line's true value is its own plus its gives, each times its sign.
 *
 * Bounds that cross are first made equal, by moving the cheaper one. A further give takes the line
 * back towards where that bound was, at the difference of the two weights.
 *
 * An integer column's bounds are rounded inwards, and its gives are integer too. There are then no
 * multipliers to tell the least changes by, so one more row sums the changes, and can bound them.
 */
#include "model/model.h"
#include "model/whole.h"
#include "support/compensated.h"
#include "support/error.h"
#include "verdict/significance.h"
#include "verdict/termination.h"

#include <float.h>

/* A multiplier or a reduced cost whose significance is below this is rounding. */
#define NOISE 1e-11
enum {
    MOST_GIVES = 3
};

/* Lines are the columns and then the rows. */
struct line {
    double *lower, *upper;
    double own_lower, own_upper; /* in the elastic model */
    bool is_integer, is_crossed;
    int count;
    struct give {
        double sign, weight, most;
    } gives[MOST_GIVES];
};

static void add_give(struct line *line, double sign, double weight, double most)
{
    if (weight < INFINITY)
        line->gives[line->count++] = (struct give){sign, weight, most};
}

static struct line line_at(const struct saddle_model *model, const double *weights, int64_t k)
{
    int64_t i = k - model->columns;
    struct line line = {i < 0 ? model->column_lower + k : model->row_lower + i,
                        .upper = i < 0 ? model->column_upper + k : model->row_upper + i};
    line.is_integer = i < 0 && model->is_integer[k];
    double lower = line.is_integer ? round_up(*line.lower) : *line.lower, down = weights[2 * k];
    double upper = line.is_integer ? round_down(*line.upper) : *line.upper, up = weights[2 * k + 1];
    line.is_crossed = lower > upper;
    bool uncrosses = line.is_crossed && smaller(down, up) < INFINITY;
    line.own_lower = uncrosses && down <= up ? upper : lower;
    line.own_upper = uncrosses && down > up ? lower : upper;
    if (lower > -INFINITY)
        add_give(&line, -1, down, INFINITY);
    if (upper < INFINITY)
        add_give(&line, 1, up, INFINITY);
    if (uncrosses)
        add_give(&line, down <= up ? 1 : -1, fabs(up - down), lower - upper);
    return line;
}

static int64_t line_count(const struct saddle_model *model)
{
    return (int64_t)model->columns + model->rows;
}

/* `firsts` has each line's first give, and its successor's. */
static void fill_matrix(struct saddle_model *elastic, const struct saddle_model *model,
                        const int64_t *firsts, const double *signs)
{
    int64_t end = 0;
    for (int32_t i = 0; i < model->rows; i++) {
        int64_t begin = model->row_starts[i], stop = model->row_starts[i + 1];
        for (int64_t at = begin; at < stop; at++, end++) {
            elastic->entry_columns[end] = model->entry_columns[at];
            elastic->entry_values[end] = model->entry_values[at];
        }
        for (int64_t at = begin; at <= stop; at++) {
            int64_t k = at < stop ? model->entry_columns[at] : (int64_t)model->columns + i;
            for (int64_t give = firsts[k]; give < firsts[k + 1]; give++, end++) {
                elastic->entry_columns[end] = (int32_t)give;
                elastic->entry_values[end] =
                    signs[give] * (at < stop ? model->entry_values[at] : -1);
            }
        }
        elastic->row_starts[i + 1] = end;
    }
}

static void fill_lines(struct saddle_model *elastic, const struct saddle_model *model,
                       const double *weights, double *signs)
{
    for (int64_t k = 0, give = model->columns; k < line_count(model); k++) {
        struct line line = line_at(model, weights, k);
        int64_t i = k - model->columns;
        *(i < 0 ? elastic->column_lower + k : elastic->row_lower + i) = line.own_lower;
        *(i < 0 ? elastic->column_upper + k : elastic->row_upper + i) = line.own_upper;
        if (i < 0)
            elastic->is_integer[k] = line.is_integer;
        for (int g = 0; g < line.count; g++, give++) {
            signs[give] = line.gives[g].sign;
            elastic->is_integer[give] = line.is_integer;
            elastic->objective[give] = line.gives[g].weight;
            elastic->column_upper[give] = line.gives[g].most;
        }
    }
}

static void fill_sum_of_changes(struct saddle_model *elastic, const struct saddle_model *model)
{
    int64_t end = elastic->row_starts[model->rows];
    for (int32_t give = model->columns; give < elastic->columns; give++) {
        elastic->entry_columns[end] = give;
        elastic->entry_values[end] = elastic->objective[give];
        end += elastic->objective[give] != 0;
    }
    elastic->row_starts[elastic->rows] = end;
}

/* Leaves the sizes of the elastic model in `firsts`, and returns its entries. */
static int64_t count_gives(const struct saddle_model *model, const double *weights, int64_t *firsts)
{
    firsts[0] = model->columns;
    for (int64_t k = 0; k < line_count(model); k++)
        firsts[k + 1] = firsts[k] + line_at(model, weights, k).count;
    int64_t entries = model_nonzeros(model) + firsts[line_count(model)] - firsts[model->columns];
    for (int64_t at = 0; at < model_nonzeros(model); at++)
        entries += firsts[model->entry_columns[at] + 1] - firsts[model->entry_columns[at]];
    return entries;
}

struct saddle_model *saddle_repair_elastic(const struct saddle_model *model, const double *weights,
                                           struct saddle_error *error)
{
    struct pool pool = {0};
    struct saddle_model *elastic = NULL;
    int64_t *firsts = NEW_ARRAY(&pool, int64_t, line_count(model) + 1);
    int64_t entries = firsts ? count_gives(model, weights, firsts) : 0;
    int64_t columns = firsts ? firsts[line_count(model)] : 0;
    double *signs = NEW_ARRAY(&pool, double, columns);
    bool has_sum = saddle_model_has_integers(model);
    entries += has_sum ? columns : 0;
    if (!firsts || !signs)
        out_of_memory(error);
    else if (saddle_limits_check(NULL, model->rows + has_sum, columns, entries, error))
        elastic = saddle_model_create(model->rows + has_sum, (int32_t)columns, entries, error);
    if (elastic) {
        fill_lines(elastic, model, weights, signs);
        fill_matrix(elastic, model, firsts, signs);
    }
    if (elastic && has_sum)
        fill_sum_of_changes(elastic, model);
    pool_free(&pool);
    return elastic;
}

static void hold_if_priced(double *lower, double *upper, double multiplier, double significance)
{
    double bound = bound_called_for(multiplier, *lower, *upper);
    if (significance > NOISE && isfinite(bound))
        *lower = *upper = bound;
}

/* The optima are the feasible points that are complementary to optimal multipliers. */
static bool hold_priced_lines(struct saddle_model *elastic, const double *y)
{
    struct pool pool = {0};
    struct lp lp = lp_of_model(&pool, elastic);
    struct iterate iterate = iterate_create(&pool, &lp);
    struct point terms = point_create(&pool, &lp), significance = point_create(&pool, &lp);
    struct user_matrix matrix = {.model = elastic};
    bool ok = !pool.failed;
    if (ok) {
        copy_vector(iterate.point.y, y, lp.rows);
        user_matrix_products(matrix, lp.cost, &iterate);
        user_matrix_terms(matrix, iterate.point, terms);
        column_significance(
            &(struct significance_input){&lp, matrix, model_rows(elastic), &iterate, terms, NULL},
            significance);
    }
    for (int32_t i = 0; ok && i < lp.rows; i++)
        hold_if_priced(elastic->row_lower + i, elastic->row_upper + i, y[i], significance.y[i]);
    for (int32_t j = 0; ok && j < lp.columns; j++) {
        double r = iterate.reduced_costs[j];
        if (r != 0)
            hold_if_priced(elastic->column_lower + j, elastic->column_upper + j, r,
                           significance.x[j] * fabs(r) / (lp.cost[j] + terms.x[j]));
    }
    pool_free(&pool);
    return ok;
}

bool saddle_repair_confine(struct saddle_model *elastic, const struct saddle_model *model,
                           const double *weights, const struct saddle_result *vertex,
                           struct saddle_error *error)
{
    struct sparse rows = model_rows(elastic);
    if (elastic->rows > model->rows)
        elastic->row_upper[model->rows] = line_product(&rows, model->rows, vertex->x);
    else if (!vertex->vertex && !vertex->exact)
        return saddle_fail(error, SADDLE_INVALID_OPTION,
                           "a repair needs a vertex; set crossover=on");
    else if (!hold_priced_lines(elastic, vertex->y))
        return out_of_memory(error);
    elastic->maximize = model->maximize;
    elastic->offset = model->offset;
    copy_vector(elastic->objective, model->objective, model->columns);
    for (int64_t k = 0, give = model->columns; k < line_count(model); k++) {
        struct line line = line_at(model, weights, k);
        for (int g = 0; g < line.count; g++)
            elastic->objective[give++] =
                k < model->columns ? line.gives[g].sign * model->objective[k] : 0;
    }
    return true;
}

/* The repaired model is only just feasible, so a bound must not fall short by a bit. Unless the
 * move has so few digits that it is surely exact, it has a rounding error of its own, and another
 * from refinement beside the point's `largest` value. */
static double moved_outwards(double bound, double move, double outwards, double largest)
{
    double margin =
        split(move).low == 0 ? 0 : 2 * DBL_EPSILON * (fabs(move) + 8 * DBL_EPSILON * largest);
    struct compensated sum = exact_sum(bound, move + outwards * margin);
    return outwards * sum.low > 0 ? nextafter(sum.high, outwards * INFINITY) : sum.high;
}

void saddle_repair_apply(struct saddle_model *model, const double *weights, double *x,
                         uint8_t *column_status, uint8_t *row_status)
{
    double largest = largest_magnitude(x, model->columns);
    for (int64_t k = 0, give = model->columns; k < line_count(model); k++) {
        struct line line = line_at(model, weights, k);
        double move = 0;
        bool has_basic_give = false;
        for (int g = 0; g < line.count; g++, give++) {
            move += line.gives[g].sign * x[give];
            has_basic_give |= column_status && column_status[give] == SADDLE_BASIC;
        }
        if (move < 0 || line.is_crossed)
            *line.lower = smaller(*line.lower, moved_outwards(line.own_lower, move, -1, largest));
        if (move > 0 || line.is_crossed)
            *line.upper = larger(*line.upper, moved_outwards(line.own_upper, move, 1, largest));
        if (k < model->columns)
            x[k] += move;
        if (has_basic_give)
            *(k < model->columns ? column_status + k : row_status + (k - model->columns)) =
                SADDLE_BASIC;
    }
}
