/* Seeded properties of the normalized duality gap, on small dense LPs. */
#include "first_order/lagrangian/normalized_gap.h"
#include "tests/unit/support.h"

enum {
    N = 7,
    M = 5,
    TRIALS = 3000
};

struct instance {
    double a[M][N], cost[N], lower[N], upper[N], row_lower[M], row_upper[M];
    double x[N], y[M], column_scales[N], row_scales[M], weight;
};

/* Small whole numbers make ties and zero gradients common. */
static double pick(uint64_t *seed, int least, int most)
{
    return least + (double)(random_next(seed) % (uint64_t)(most - least + 1));
}

static void pick_bounds(uint64_t *seed, double around, double *lower, double *upper)
{
    *lower = pick(seed, 0, 3) == 0 ? -INFINITY : around - pick(seed, 0, 2);
    *upper = pick(seed, 0, 3) == 0 ? INFINITY : around + pick(seed, 0, 2);
}

static double activity(const struct instance *p, int i)
{
    double sum = 0;
    for (int j = 0; j < N; j++)
        sum += p->a[i][j] * p->x[j];
    return sum;
}

static double reduced_cost(const struct instance *p, int j)
{
    double r = p->cost[j];
    for (int i = 0; i < M; i++)
        r -= p->a[i][j] * p->y[i];
    return r;
}

static struct instance random_instance(uint64_t seed, bool optimal)
{
    struct instance p = {.weight = pow(2, pick(&seed, -2, 2))};
    for (int j = 0; j < N; j++) {
        p.x[j] = pick(&seed, -2, 2);
        p.column_scales[j] = pow(2, pick(&seed, -1, 1));
        pick_bounds(&seed, p.x[j], &p.lower[j], &p.upper[j]);
    }
    for (int i = 0; i < M; i++) {
        for (int j = 0; j < N; j++)
            p.a[i][j] = pick(&seed, -1, 1);
        double at = activity(&p, i);
        pick_bounds(&seed, at + (optimal ? 0 : pick(&seed, -3, 3)), &p.row_lower[i],
                    &p.row_upper[i]);
        bool positive = optimal ? p.row_lower[i] == at : isfinite(p.row_lower[i]);
        bool negative = optimal ? p.row_upper[i] == at : isfinite(p.row_upper[i]);
        p.y[i] = pick(&seed, -2 * negative, 2 * positive);
        p.row_scales[i] = pow(2, pick(&seed, -1, 1));
    }
    for (int j = 0; j < N; j++)
        p.cost[j] = optimal ? pick(&seed, -2 * (p.x[j] == p.upper[j]), 2 * (p.x[j] == p.lower[j])) -
                                  reduced_cost(&p, j)
                            : pick(&seed, -2, 2);
    return p;
}

static double gap_of(struct instance *p, double radius)
{
    double activities[M], reduced_costs[N];
    struct breakpoint scratch[N + 2 * M];
    for (int i = 0; i < M; i++)
        activities[i] = activity(p, i);
    for (int j = 0; j < N; j++)
        reduced_costs[j] = reduced_cost(p, j);
    struct lp lp = {
        M, N, 0, p->cost, p->lower, p->upper, p->row_lower, p->row_upper, .ranks = NULL};
    struct metric metric = {{p->column_scales, p->row_scales}, p->weight, 1};
    return normalized_gap(&lp, &metric, &(struct iterate){{p->x, p->y}, activities, reduced_costs},
                          radius, scratch, 1);
}

static double row_term(const struct instance *p, int i, double y)
{
    return y == 0 ? 0 : y * ((y > 0 ? p->row_lower[i] : p->row_upper[i]) - activity(p, i));
}

/* The gain and the distance of the proximal step of length t, from the Lagrangian itself. */
static double gain_at(const struct instance *p, double t, double *distance)
{
    double gain = 0, squares = 0;
    for (int j = 0; j < N; j++) {
        double scale = p->column_scales[j] / p->weight;
        double move =
            clamp(p->x[j] - t * scale * reduced_cost(p, j), p->lower[j], p->upper[j]) - p->x[j];
        gain -= reduced_cost(p, j) * move;
        squares += move * move / scale;
    }
    for (int i = 0; i < M; i++) {
        double scale = p->row_scales[i] * p->weight, a = activity(p, i);
        double up = p->y[i] + t * scale * (p->row_lower[i] - a),
               down = p->y[i] + t * scale * (p->row_upper[i] - a);
        double y = up > 0 ? up : down < 0 ? down : 0;
        gain += row_term(p, i, y) - row_term(p, i, p->y[i]);
        squares += square(y - p->y[i]) / scale;
    }
    *distance = sqrt(squares);
    return gain;
}

TEST(agrees_with_bisection)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        struct instance p = random_instance(seed, false);
        double radius = pow(2, (double)(seed % 9) - 4), low = 1e-9, high = 1e9, distance;
        for (int k = 0; k < 64; k++) {
            double middle = sqrt(low * high);
            gain_at(&p, middle, &distance);
            *(distance < radius ? &low : &high) = middle;
        }
        assert_near(gap_of(&p, radius), gain_at(&p, low, &distance) / radius, 1e-9);
    }
}

TEST(does_not_increase_with_the_radius)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        struct instance p = random_instance(seed, false);
        for (int k = -8; k < 8; k++)
            assert_true(gap_of(&p, pow(2, k)) <=
                        gap_of(&p, k == -8 ? 0 : pow(2, k - 1)) * (1 + 1e-12));
    }
}

TEST(is_zero_at_an_optimum)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        struct instance p = random_instance(seed, true);
        assert_true(gap_of(&p, 0) == 0 && gap_of(&p, 1) == 0 && gap_of(&p, 1e6) == 0);
    }
}

/* In standard form, with ||z|| <= R and r <= R, the KKT error is at most gap sqrt(1 + R^2). */
TEST(bounds_the_kkt_error)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        struct instance p = random_instance(seed, false);
        double size = 1, error = 0, duality_gap = 0;
        uint64_t random = ~seed;
        p.weight = 1;
        for (int j = 0; j < N; j++) {
            p.x[j] = fabs(p.x[j]);
            p.lower[j] = 0;
            p.upper[j] = INFINITY;
            p.column_scales[j] = 1;
            size += square(p.x[j]);
            error += square(smaller(reduced_cost(&p, j), 0));
            duality_gap += p.cost[j] * p.x[j];
        }
        for (int i = 0; i < M; i++) {
            p.row_lower[i] = p.row_upper[i] = pick(&random, -3, 3);
            p.row_scales[i] = 1;
            size += square(p.y[i]);
            error += square(activity(&p, i) - p.row_lower[i]);
            duality_gap -= p.row_lower[i] * p.y[i];
        }
        double gap = gap_of(&p, sqrt(size) * random_between(&random, 0.01, 1));
        assert_true(sqrt(error + square(larger(duality_gap, 0))) <=
                    gap * sqrt(1 + size) * (1 + 1e-12));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_bisection),
                                       cmocka_unit_test(does_not_increase_with_the_radius),
                                       cmocka_unit_test(is_zero_at_an_optimum),
                                       cmocka_unit_test(bounds_the_kkt_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
