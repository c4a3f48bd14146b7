/* What the reductions share: the LP as it shrinks, and the log from which they are undone. */
#ifndef SADDLE_PRESOLVE_REDUCTION_H
#define SADDLE_PRESOLVE_REDUCTION_H

#include "model/rounding.h"
#include "model/whole.h"
#include "presolve/presolve.h"
#include "support/numeric.h"
#include "support/parallel.h"

struct entry {
    int32_t index;
    double value;
} __attribute__((packed));

/* A point on its way back through the log. */
struct solution {
    double *x, *y, *reduced_costs;
    bool ray;
    struct basis basis;
    int32_t tight_row; /* the last that a slack column has become basic for */
};

/* One reduction. Each kind says what its fields mean. */
struct record {
    const struct record_kind *kind;
    int32_t row, column, other;
    unsigned length : 29;                    /* of its entries */
    unsigned gave_lower : 1, gave_upper : 1; /* see returns_bound */
    unsigned is_long : 1;                    /* set by the log */
    double factor;
    /* The log leaves these out if all are 0, as for singleton rows, which can be most of a model.
     */
    double value, cost, lower, upper, other_lower, other_upper;
};

enum {
    SHORT_RECORD = offsetof(struct record, value),
    LONGEST_RECORD = (1 << 29) - 1 /* in entries */
};

struct record_kind {
    /* Extends x, y and the reduced costs from the LP after the reduction to the LP before it. */
    void (*undo)(const struct record *record, const struct entry *entries,
                 struct solution *solution);
    /* Optional: the reverse for x and y, where that is more than forgetting a row or column. */
    void (*forward)(const struct record *record, struct point point);
};

/* Rows or columns. Removed entries stay in `matrix` until the next round. */
struct side {
    struct sparse matrix;
    uint8_t *kept, *dirty; /* dirty: worth another look */
    int32_t *lengths;      /* counting kept entries only */
};

enum {
    GROWS = -1
};

struct presolve {
    struct lp lp;
    struct side rows, columns;
    const double *column_units, *row_allowances;
    const bool *is_integer; /* by column; NULL for an LP */
    double least_penalty;   /* costs from here up, in the columns' units, are outliers */
    double *row_magnitudes; /* the largest number that has gone into each row's bounds */
    /* If positive, column j is to be replaced by replacement_factors[j] times column
     * replacements[j] - 1, whose own element is then GROWS. */
    int32_t *replacements;
    double *replacement_factors;
    struct point dual_bounds; /* scratch: `x` is the lower bound on each y, and `y` the upper */
    uint8_t *visited_rows;    /* scratch */
    int64_t *positions;       /* scratch */
    int64_t fill;             /* the most entries that replacing columns by rows can add */
    int64_t removed;          /* rows and columns */
    int64_t removed_before_round;
    enum {
        TRANSPOSES,
        SWEEPS,
        SEEKS_PARALLEL_LINES,
        SWEEPS_AGAIN,
        SUBSTITUTES
    } stage; /* of the round */
    int round, sweeps, threads;
    bool prefers_rows;                       /* doubleton equalities have stopped paying */
    struct pool pool, scratch;               /* for the reduced LP, and for the rest */
    struct pool row_entries, column_entries; /* for the two matrices, which may grow */
    int64_t row_room, column_room;           /* for entries */

    /* The first part of each record, the rest of the long ones, and the entries of all. */
    struct {
        char bytes[SHORT_RECORD];
    } *records;
    struct {
        char bytes[sizeof(struct record) - SHORT_RECORD];
    } *rests;
    struct entry *entries;
    int64_t record_count, record_capacity, rest_count, rest_capacity, entry_count, entry_capacity;
    struct suspect suspect_row, suspect_column;
    bool failed; /* out of memory */
};

#define FOR_KEPT_ENTRIES(side, other_side, line, k)                                                \
    for (int64_t k = (side).matrix.starts[line]; (k) < (side).matrix.starts[(line) + 1]; (k)++)    \
        if ((other_side).kept[(side).matrix.indices[k]])
#define FOR_ROW_ENTRIES(p, i, k) FOR_KEPT_ENTRIES ((p)->rows, (p)->columns, i, k)
#define FOR_COLUMN_ENTRIES(p, j, k) FOR_KEPT_ENTRIES ((p)->columns, (p)->rows, j, k)

static inline struct entry entry_at(const struct side *side, int64_t k)
{
    return (struct entry){side->matrix.indices[k], side->matrix.values[k]};
}

/* A bound, cost or value as a ray sees it: finite numbers vanish. */
static inline double constant(const struct solution *solution, double value)
{
    return solution->ray && isfinite(value) ? 0 : value;
}

/* a - b, or 0 if only rounding is left of it. A sign must not be read from noise. */
static inline double difference(double a, double b)
{
    return fabs(a - b) < 1e-14 * fabs(a) ? 0 : a - b;
}

/* The magnitude of an entry of a row, in units in which it can be compared with the row's others.
 */
static inline double entry_size(const struct presolve *p, struct entry entry)
{
    return fabs(entry.value) * p->column_units[entry.index];
}

/* A penalty must stay with its column. Moved to others, it would drown their costs. */
static inline bool is_penalty(const struct presolve *p, int32_t column)
{
    return fabs(p->lp.cost[column]) * p->column_units[column] >= p->least_penalty;
}

static inline bool must_be_whole(const struct presolve *p, int32_t column)
{
    return p->is_integer && p->is_integer[column];
}

/* By how much a row may be out of reach and still count as met. */
static inline double row_slop(const struct presolve *p, int32_t row)
{
    return larger(ROUNDING * p->row_magnitudes[row], p->row_allowances[row]);
}

struct interval {
    double lower, upper;
};

/* The values of v for which factor v lies in [lower, upper]. */
static inline struct interval divided(double lower, double upper, double factor)
{
    return factor > 0 ? (struct interval){lower / factor, upper / factor}
                      : (struct interval){upper / factor, lower / factor};
}

/* The status of `factor` times a variable that is at a bound. */
static inline uint8_t status_of_multiple(uint8_t status, double factor)
{
    return (status == SADDLE_AT_LOWER) == (factor > 0) ? SADDLE_AT_LOWER : SADDLE_AT_UPPER;
}

static inline bool is_at_bound(uint8_t status)
{
    return status == SADDLE_AT_LOWER || status == SADDLE_AT_UPPER;
}

/* Along a chain of forcing rows, multipliers can grow so large that their rounding is a residual of
 * its own. Such a row's may be any amount larger, and a little more settles the signs. */
static inline double with_margin(double multiplier)
{
    return fabs(multiplier) > 1e6 ? multiplier * (1 + 0x1p-44) : multiplier;
}

/* The address of an element of a basis, or NULL if there is no basis. */
static inline uint8_t *status_in(uint8_t *statuses, int32_t index)
{
    return statuses ? statuses + index : NULL;
}

/* Puts a variable at the bound that is nearer to 0, or at 0 if it has none. Returns its status. */
uint8_t rest_at_bound(double *value, double lower, double upper);
/* For a reduction in which a removed variable, which moves by `record->factor` times the survivor,
 * has given that its bounds, as `gave_lower` and `gave_upper` say. Returns whether the
 * survivor rests on such a bound. If so it becomes basic, and otherwise the removed one does. */
bool returns_bound(const struct record *record, double multiplier, uint8_t *survivor,
                   uint8_t *removed);

/* Logs a reduction, alone or with the kept entries of its row or of its column. */
void log_record(struct presolve *p, struct record record);
void log_with_row(struct presolve *p, struct record record);
void log_with_column(struct presolve *p, struct record record);
/* The column's first, and their number as `other`. */
void log_with_both(struct presolve *p, struct record record);

void remove_row(struct presolve *p, int32_t row);
void remove_column(struct presolve *p, int32_t column);
/* Moves `value` times the column into the rows' bounds and the offset. */
void shift_by_column(struct presolve *p, int32_t column, double value);
/* Intersects a column's bounds with `bounds`, which may be off by `slop`. If they do not meet, it
 * changes nothing and returns false. An integer column's are rounded inwards. */
bool tighten_column(struct presolve *p, int32_t column, struct interval bounds, double slop);

/* Whether the column may be expressed by the row's others: it is continuous, or it is whole
 * wherever they are and the row is at a bound. */
bool can_be_expressed(const struct presolve *p, int32_t row, struct entry entry);

/* The reductions. Those that return bool say whether they removed the row or column. */
void fix_column(struct presolve *p, int32_t column, double value);
bool reduce_singleton_row(struct presolve *p, int32_t row);
bool reduce_by_activity(struct presolve *p, int32_t row);
void reduce_dominated_columns(struct presolve *p);
void reduce_singleton_columns(struct presolve *p);
/* Removes a costless column that can satisfy all its rows by moving one way, and those rows. */
void remove_relaxing_column(struct presolve *p, int32_t column);
void reduce_parallel_rows(struct presolve *p);
void reduce_parallel_columns(struct presolve *p);
/* Must end a round, since the matrix is stale until the replacements are applied. */
void reduce_doubleton_equalities(struct presolve *p);
/* Likewise. Its `replacements` name the row, times the factor, that takes a column's place. */
void reduce_implied_free_columns(struct presolve *p);

#endif
