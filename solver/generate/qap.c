/* The Adams-Johnson relaxation of a quadratic assignment problem: x_ij puts facility i at site j of
 * a grid, and y_ijkl stands for the product x_ij x_kl. */
#include "generate/generator.h"

#include <stdlib.h>

/* After 2n assignment rows, each x_ij has n - 1 rows over the other facilities, and n - 1 over the
 * other sites. */
static int32_t linking_row(int n, int i, int j, bool by_site, int other)
{
    return 2 * n + ((i * n + j) * 2 + by_site) * (n - 1) + other - (other > (by_site ? j : i));
}

static void add_placement(struct generator *g, int n, int i, int j)
{
    int32_t x = add_column(g, 0, INFINITY, "x_%d_%d", i, j);
    add_entry(g, i, x, 1);
    add_entry(g, n + j, x, 1);
    for (int k = 0; k < 2 * (n - 1); k++)
        add_entry(g, add_row(g, 0, 0, "link_%d_%d_%d", i, j, k), x, -1);
}

static void add_pair(struct generator *g, int n, int i, int k)
{
    int width = (int)ceil(sqrt(n));
    double traffic = draw(g, 0, 1) < 0.35 ? 0 : round(draw(g, 1, 10));
    for (int j = 0; j < n; j++) {
        for (int l = 0; l < n; l++) {
            if (j == l)
                continue;
            int distance = abs(j % width - l % width) + abs(j / width - l / width);
            int32_t y = add_column(g, traffic * distance, INFINITY, "y_%d_%d_%d_%d", i, j, k, l);
            add_entry(g, linking_row(n, i, j, false, k), y, 1);
            add_entry(g, linking_row(n, i, j, true, l), y, 1);
            add_entry(g, linking_row(n, k, l, false, i), y, 1);
            add_entry(g, linking_row(n, k, l, true, j), y, 1);
        }
    }
}

void generate_qap(struct generator *g, int64_t nonzeros)
{
    int n = (int)larger(3, round(pow((double)nonzeros / 2, 0.25) + 0.25));
    for (int k = 0; k < 2 * n; k++)
        add_row(g, 1, 1, "%s_%d", k < n ? "facility" : "site", k % n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            add_placement(g, n, i, j);
    for (int i = 0; i < n; i++)
        for (int k = i + 1; k < n && !g->failed; k++)
            add_pair(g, n, i, k);
}
