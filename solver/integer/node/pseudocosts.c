#include "integer/node/pseudocosts.h"

/* As shares of the average: the least that one direction counts for in a product, and the weights
 * of the lesser scores. */
#define LEAST_FACTOR 1e-6
#define WEIGHT_OF_NOGOODS 1e-2
#define WEIGHT_OF_PRUNING 1e-4
#define WEIGHT_OF_INFERENCES 1e-4
enum {
    MOST_NEWS = 4096
};

void pseudocosts_create(struct pseudocosts *self, struct pool *pool, int32_t columns)
{
    *self = (struct pseudocosts){pool_allocate(pool, columns + 1, sizeof *self->columns),
                                 .count = columns};
    self->news = NEW_ARRAY(pool, struct noted_branch, MOST_NEWS);
}

static void add_branch(struct branch_history *sums, struct branch_history branch)
{
    sums->gain += branch.gain;
    sums->solved += branch.solved;
    sums->inferences += branch.inferences;
    sums->branches += branch.branches;
    sums->pruned += branch.pruned;
}

static void add_noted(struct pseudocosts *self, struct noted_branch noted)
{
    add_branch(&self->columns[noted.column][noted.direction], noted.branch);
    add_branch(&self->columns[self->count][noted.direction], noted.branch);
}

void pseudocosts_note(struct pseudocosts *self, int32_t column, enum direction direction,
                      struct branch_history branch)
{
    struct noted_branch noted = {column, direction, branch};
    add_noted(self, noted);
    if (self->news_count < MOST_NEWS)
        self->news[self->news_count++] = noted;
}

void pseudocosts_take_news(struct pseudocosts *self, const struct pseudocosts *source)
{
    for (int32_t k = 0; k < source->news_count; k++)
        add_noted(self, source->news[k]);
}

static double mean(double sum, double count, double otherwise)
{
    return count > 0 ? sum / count : otherwise;
}

double expected_gain(const struct pseudocosts *self, int32_t column, enum direction direction,
                     double value)
{
    const struct branch_history *own = &self->columns[column][direction],
                                *all = &self->columns[self->count][direction];
    return mean(own->gain, own->solved, mean(all->gain, all->solved, 1)) *
           distance_of_branch(direction, value);
}

/* In [0, 1), and 1/2 for a column that is average in both directions. */
static double product_score(double down, double up, double average)
{
    if (!(average > 0))
        return 0;
    double product = larger(down / average, LEAST_FACTOR) * larger(up / average, LEAST_FACTOR);
    return 1 - 1 / (1 + product);
}

double branching_score(const struct pseudocosts *self, const struct nogoods *nogoods,
                       int32_t column, const double gains[2])
{
    const struct branch_history *down = &self->columns[column][DOWN], *up = down + 1;
    struct branch_history all = self->columns[self->count][DOWN];
    add_branch(&all, self->columns[self->count][UP]);
    double pruned = mean(all.pruned, all.branches, 0),
           inferences = mean(all.inferences, all.branches, 0);
    double mentions = nogoods->mentions[column],
           usual = (double)nogoods->member_count / self->count;
    return product_score(gains[DOWN], gains[UP], mean(all.gain, all.solved, 1)) +
           WEIGHT_OF_NOGOODS * mentions / (mentions + 1 + 10 * usual) +
           WEIGHT_OF_PRUNING * product_score(mean(down->pruned, down->branches, pruned),
                                             mean(up->pruned, up->branches, pruned), pruned) +
           WEIGHT_OF_INFERENCES * product_score(mean(down->inferences, down->branches, inferences),
                                                mean(up->inferences, up->branches, inferences),
                                                inferences);
}
