#include "first_order/working_set.h"

#include "support/numeric.h"
#include "support/parallel.h"

/* A copy pays if it has at most this share of the whole problem's work, or of the last copy's. */
#define WORTH_USING 0.7
#define WORTH_SHRINKING 0.85
#define MARGIN 2
/* A line that was left out wrongly stays in for this many updates. */
#define PROBATION 4

void working_set_create(struct working_set *set, struct pool *pool, const struct lp *whole)
{
    set->members.columns = NEW_ARRAY(pool, uint8_t, whole->columns);
    set->members.rows = NEW_ARRAY(pool, uint8_t, whole->rows);
    set->wanted.columns = NEW_ARRAY(pool, uint8_t, whole->columns);
    set->wanted.rows = NEW_ARRAY(pool, uint8_t, whole->rows);
}

/* Sums of work: of all lines, the wanted ones and the members. And how many wanted are not members.
 */
enum {
    ALL,
    WANTED,
    MEMBERS,
    MISSING
};

struct update {
    const struct working_set *set;
    const struct problem *whole;
    const struct iterate *previous, *now;
    bool may_shrink;
};

/* `rest` is a column's reduced cost towards the bound that it is at, or the slack of a row whose
 * multiplier is 0. It is negative for a line that would move. */
static inline void classify(int64_t tally[], uint8_t *wanted, bool member, double rest,
                            double change, int32_t length, bool may_shrink)
{
    int count = *wanted - (may_shrink & (*wanted > 0));
    bool was_wrong = !member & (rest < 0), moving = !(rest > MARGIN * fabs(change));
    count = was_wrong ? PROBATION : count | ((count == 0) & moving);
    int64_t work = 2 * (int64_t)length + 3;
    *wanted = (uint8_t)count;
    tally[ALL] += work;
    tally[WANTED] += (count > 0) * work;
    tally[MEMBERS] += member * work;
    tally[MISSING] += !member & (count > 0);
}

static void classify_columns(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct update *update = context;
    const struct working_set set = *update->set;
    const struct lp lp = update->whole->lp;
    const struct iterate now = *update->now, previous = *update->previous;
    int64_t tally[MISSING + 1] = {0};
    for (int64_t j = begin; j < end; j++) {
        double x = now.point.x[j], r = now.reduced_costs[j];
        double rest = larger(x == lp.column_lower[j] ? r : -INFINITY,
                             x == lp.column_upper[j] ? -r : -INFINITY);
        classify(tally, &set.wanted.columns[j], !set.in_use || set.members.columns[j], rest,
                 r - previous.reduced_costs[j], update->whole->by_columns.lengths[j],
                 update->may_shrink);
    }
    for (int k = ALL; k <= MISSING; k++)
        sums[k] = (double)tally[k];
}

static void classify_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct update *update = context;
    const struct working_set set = *update->set;
    const struct lp lp = update->whole->lp;
    const struct iterate now = *update->now, previous = *update->previous;
    int64_t tally[MISSING + 1] = {0};
    for (int64_t i = begin; i < end; i++) {
        double activity = now.activities[i];
        double slack = smaller(activity - lp.row_lower[i], lp.row_upper[i] - activity);
        classify(tally, &set.wanted.rows[i], !set.in_use || set.members.rows[i],
                 now.point.y[i] == 0 ? slack : -INFINITY, activity - previous.activities[i],
                 update->whole->by_rows.lengths[i], update->may_shrink);
    }
    for (int k = ALL; k <= MISSING; k++)
        sums[k] = (double)tally[k];
}

static void admit(uint8_t *members, const uint8_t *wanted, int32_t count, int threads)
{
#pragma omp parallel for simd num_threads(threads_for(threads, count / 8))
    for (int32_t k = 0; k < count; k++)
        members[k] = wanted[k] > 0;
}

bool working_set_update(struct working_set *set, const struct problem *whole,
                        const struct iterate *previous, const struct iterate *now, bool may_shrink,
                        int threads)
{
    const struct lp *lp = &whole->lp;
    struct update update = {set, whole, previous, now, may_shrink};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(lp, threads), classify_columns, &update, columns);
    parallel_sums(rows_of(lp, threads), classify_rows, &update, rows);
    double wanted = columns[WANTED] / columns[ALL] * rows[WANTED] / rows[ALL];
    double members = columns[MEMBERS] / columns[ALL] * rows[MEMBERS] / rows[ALL];
    if (wanted > WORTH_USING) {
        bool was_in_use = set->in_use;
        set->in_use = false;
        return was_in_use;
    }
    if (columns[MISSING] + rows[MISSING] == 0 && wanted > WORTH_SHRINKING * members)
        return false;
    admit(set->members.columns, set->wanted.columns, lp->columns, threads);
    admit(set->members.rows, set->wanted.rows, lp->rows, threads);
    return set->in_use = true;
}

/* Moves the fixed columns' activity into the rows' bounds. */
static void shift_bounds(struct working_set *set, const struct problem *whole, const double *x,
                         struct point scratch, int threads)
{
    bool any = false;
#pragma omp parallel for reduction(| : any) num_threads(threads_for(threads, whole->lp.columns))
    for (int32_t j = 0; j < whole->lp.columns; j++) {
        scratch.x[j] = set->members.columns[j] ? 0 : x[j];
        any |= scratch.x[j] != 0;
    }
    if (extent_max(columns_of(&whole->lp, 1), any) == 0)
        return;
    multiply(whole, scratch.x, scratch.y, threads);
    struct problem *part = &set->problem;
    PARALLEL_FOR(threads, part->lp.rows)
    for (int32_t i = 0; i < part->lp.rows; i++) {
        double shift = part->row_origins[i] < 0 ? 0 : scratch.y[part->row_origins[i]];
        part->lp.row_lower[i] -= shift;
        part->lp.row_upper[i] -= shift;
    }
}

bool working_set_build(struct working_set *set, const struct problem *whole, const double *x,
                       struct point scratch, int threads)
{
    if (!set->in_use) {
        problem_free(&set->problem);
        return true;
    }
    if (!problem_extract(&set->problem, whole, set->members.rows, set->members.columns, threads))
        return false;
    shift_bounds(set, whole, x, scratch, threads);
    return true;
}

struct subject {
    const struct lp *lp;
    const struct iterate *iterate;
    struct point scales;
    struct marks members;
};

static void sum_columns(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject subject = *(const struct subject *)context;
    const double *x = subject.iterate->point.x, *reduced_costs = subject.iterate->reduced_costs;
    double sum = 0;
    for (int64_t j = begin; j < end; j++) {
        double r = reduced_costs[j];
        bool can_move = x[j] != (r > 0 ? subject.lp->column_lower[j] : subject.lp->column_upper[j]);
        sum += (can_move & !subject.members.columns[j]) * subject.scales.x[j] * r * r;
    }
    sums[0] = sum;
}

static void sum_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject subject = *(const struct subject *)context;
    double sum = 0;
    for (int64_t i = begin; i < end; i++) {
        double activity = subject.iterate->activities[i];
        double violation =
            activity - clamp(activity, subject.lp->row_lower[i], subject.lp->row_upper[i]);
        sum += !subject.members.rows[i] * subject.scales.y[i] * violation * violation;
    }
    sums[0] = sum;
}

double working_set_excluded_step(const struct working_set *set, const struct lp *whole,
                                 const struct metric *metric, const struct iterate *iterate,
                                 int threads)
{
    struct subject subject = {whole, iterate, metric->scales, set->members};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(whole, threads), sum_columns, &subject, columns);
    parallel_sums(rows_of(whole, threads), sum_rows, &subject, rows);
    return metric->step *
           sqrt(columns[0] / metric->primal_weight + rows[0] * metric->primal_weight);
}

static void archive_side(struct vector_archive *vectors, bool rows, uint8_t *members,
                         uint8_t *wanted)
{
    const struct scatter *side = rows ? &vectors->rows : &vectors->columns;
    archive_line_values(vectors, rows, members, sizeof *members);
    archive_line_values(vectors, rows, wanted, sizeof *wanted);
    /* Padding is not stored, and is always a member. */
    for (int32_t k = 0; vectors->archive->loading && k < side->count; k++)
        members[k] = side->positions[k] < 0 || members[k] != 0;
}

void working_set_archive(struct working_set *set, struct vector_archive *vectors)
{
    uint8_t in_use = set->in_use;
    ARCHIVE_VALUE(vectors->archive, in_use);
    set->in_use = in_use != 0;
    archive_side(vectors, false, set->members.columns, set->wanted.columns);
    archive_side(vectors, true, set->members.rows, set->wanted.rows);
}
