#include "integer/cuts/selection.h"

#include "integer/cuts/linear_sum.h"

#include <stdlib.h>

/* The cosine between two chosen cuts. */
#define MOST_PARALLELISM 0.5

struct rated_cut {
    struct candidate_cut *cut;
    double score;
};

static int by_score(const void *a, const void *b)
{
    const struct rated_cut *one = a, *other = b;
    return one->score != other->score ? (one->score < other->score) - (one->score > other->score)
                                      : (one->cut > other->cut) - (one->cut < other->cut);
}

/* The chosen cuts, and their entries linked by column. */
struct choice {
    struct sparse cuts;
    double *upper, *norms;
    int64_t *last_of_column, *previous; /* counted from 1 */
    int32_t *cut_of_entry;
    struct linear_sum products;
};

static struct choice choice_create(struct pool *pool, int32_t cuts, int32_t columns,
                                   int64_t entries)
{
    struct choice choice = {.cuts = sparse_create(pool, cuts, columns, entries)};
    choice.upper = NEW_ARRAY(pool, double, cuts);
    choice.norms = NEW_ARRAY(pool, double, cuts);
    choice.last_of_column = NEW_ARRAY(pool, int64_t, columns);
    choice.previous = NEW_ARRAY(pool, int64_t, entries);
    choice.cut_of_entry = NEW_ARRAY(pool, int32_t, entries);
    choice.products = sum_create(pool, cuts);
    choice.cuts.lines = 0;
    return choice;
}

static bool is_parallel_to_any(struct choice *choice, const struct cut_entry *entries,
                               struct candidate_cut cut, int64_t *work)
{
    for (const struct cut_entry *e = entries; e < entries + cut.length; e++)
        for (int64_t at = choice->last_of_column[e->column]; at > 0;
             at = choice->previous[at - 1]) {
            sum_add(&choice->products, choice->cut_of_entry[at - 1],
                    e->value * choice->cuts.values[at - 1]);
            *work += 4;
        }
    bool is_parallel = false;
    for (int32_t k = 0; k < choice->products.count; k++) {
        int32_t other = choice->products.listed[k];
        is_parallel |=
            sum_at(&choice->products, other) > MOST_PARALLELISM * cut.norm * choice->norms[other];
    }
    sum_clear(&choice->products);
    return is_parallel;
}

static void choose(struct choice *choice, const struct cut_entry *entries, struct candidate_cut cut)
{
    struct sparse *cuts = &choice->cuts;
    int64_t at = cuts->starts[cuts->lines];
    for (const struct cut_entry *e = entries; e < entries + cut.length; e++, at++) {
        cuts->indices[at] = (int32_t)e->column;
        cuts->values[at] = e->value;
        choice->cut_of_entry[at] = cuts->lines;
        choice->previous[at] = choice->last_of_column[e->column];
        choice->last_of_column[e->column] = at + 1;
    }
    choice->upper[cuts->lines] = cut.upper;
    choice->norms[cuts->lines] = cut.norm;
    cuts->starts[++cuts->lines] = at;
}

/* Columns that are at a bound where they add least do not move to meet the cut, so they are left
 * out of its norm. The more columns do move, the denser the factors become. */
static double score_of(const struct candidates *self, struct candidate_cut cut,
                       const struct subproblem *subproblem)
{
    const struct domain *domain = &subproblem->domain;
    double squares = 0, moving = 0;
    for (const struct cut_entry *e = self->entries + cut.begin, *end = e + cut.length; e < end;
         e++) {
        double least = (e->value > 0 ? domain->global_lower : domain->global_upper)[e->column];
        bool moves = fabs(subproblem->point.x[e->column] - least) > INTEGRALITY_TOLERANCE;
        squares += moves ? square(e->value) : 0;
        moving += moves;
    }
    return moving > 0 ? cut.efficacy * cut.norm / (sqrt(squares) * moving) : INFINITY;
}

int32_t select_cuts(struct candidates *self, struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    struct pool pool = {0};
    struct rated_cut *rated = NEW_ARRAY(&pool, struct rated_cut, self->count);
    int32_t count = 0;
    int64_t entries = 0;
    for (int64_t k = 0; rated && k < self->count; k++)
        if (self->list[k].efficacy > 0) {
            rated[count++] =
                (struct rated_cut){&self->list[k], score_of(self, self->list[k], subproblem)};
            entries += self->list[k].length;
        }
    struct choice choice = choice_create(&pool, count, problem->columns, entries);
    subproblem->counts.work += 3 * entries + 100 * (int64_t)count;
    if (rated)
        qsort(rated, (size_t)count, sizeof *rated, by_score);
    /* One round may add as many entries as the problem has. */
    for (int32_t k = 0;
         !pool.failed && k < count && entries_of(&choice.cuts) < size_of_problem(problem); k++) {
        struct candidate_cut *cut = rated[k].cut;
        if (is_parallel_to_any(&choice, self->entries + cut->begin, *cut, &subproblem->counts.work))
            continue;
        choose(&choice, self->entries + cut->begin, *cut);
        candidate_leaves(cut);
    }
    subproblem->failed |=
        pool.failed || (choice.cuts.lines > 0 &&
                        !relaxation_add_cuts(&subproblem->relaxation, &choice.cuts, choice.upper));
    pool_free(&pool);
    return choice.cuts.lines;
}
