/* Capacity expansion: how much solar, wind, gas and storage to build in regions on a ring of lines,
 * and how to run them hour by hour, at least cost. Demand may be shed at a high price. */
#include "generate/generator.h"

enum {
    SOLAR,
    WIND,
    GAS,
    STORAGE,
    TECHNOLOGIES,
    ENTRIES_PER_HOUR = 22
};

static const char *const NAMES[] = {"solar", "wind", "gas", "storage"};

/* Rows 0 to regions x hours - 1 are the balances. */
static void add_region(struct generator *g, int region, int regions, int hours)
{
    static const double hourly_costs[] = {6, 14, 9, 1.5};
    int32_t built[TECHNOLOGIES], first_level = g->builder.model.rows;
    for (int k = 0; k < TECHNOLOGIES; k++)
        built[k] = add_column(g, hours * rounded(hourly_costs[k] * draw(g, 0.8, 1.2)), INFINITY,
                              "build_%s_%d", NAMES[k], region);
    for (int hour = 0; hour < hours; hour++)
        add_row(g, 0, 0, "level_%d_%d", region, hour);
    double fuel = draw(g, 55, 85), line = draw(g, 10, 40), wind = draw(g, 0.1, 0.7);
    for (int hour = 0; hour < hours && !g->failed; hour++) {
        int32_t balance = region * hours + hour, level = first_level + hour;
        double sun = rounded(larger(0, sin((hour % 24 - 6) * M_PI / 12)) * draw(g, 0.5, 1));
        wind = rounded(clamp(wind + draw(g, -0.1, 0.1), 0.02, 0.9));
        add_entry(g, balance, add_use(g, "solar", 0, built[SOLAR], sun, region, hour), 1);
        add_entry(g, balance, add_use(g, "wind", 0, built[WIND], wind, region, hour), 1);
        add_entry(g, balance, add_use(g, "gas", fuel, built[GAS], 1, region, hour), 1);
        add_entry(g, balance, add_column(g, 1000, INFINITY, "shed_%d_%d", region, hour), 1);
        int32_t stored = add_use(g, "stored", 0, built[STORAGE], 1, region, hour);
        int32_t charge = add_column(g, 0, INFINITY, "charge_%d_%d", region, hour);
        int32_t discharge = add_column(g, 0.5, INFINITY, "discharge_%d_%d", region, hour);
        add_entry(g, level, stored, 1);
        add_entry(g, first_level + (hour + 1) % hours, stored, -0.999);
        add_entry(g, level, charge, -0.92);
        add_entry(g, level, discharge, 1);
        add_entry(g, balance, charge, -1);
        add_entry(g, balance, discharge, 0.92);
        for (int side = -1; regions > 1 && side <= 1; side += 2) {
            int32_t sent =
                add_column(g, 1, line, "send_%s_%d_%d", side < 0 ? "west" : "east", region, hour);
            add_entry(g, balance, sent, -1);
            add_entry(g, (region + side + regions) % regions * hours + hour, sent, 0.97);
        }
    }
}

void generate_capacity(struct generator *g, int64_t nonzeros)
{
    double cells = (double)nonzeros / ENTRIES_PER_HOUR;
    int regions = (int)larger(1, round(sqrt(cells / 24) / 2));
    int hours = (int)larger(2, round(cells / regions));
    for (int region = 0; region < regions; region++) {
        double peak = draw(g, 50, 150);
        for (int hour = 0; hour < hours; hour++) {
            double demand = rounded(
                peak * (0.75 + 0.2 * sin((hour % 24 - 11) * M_PI / 12) + draw(g, -0.05, 0.05)));
            add_row(g, demand, demand, "balance_%d_%d", region, hour);
        }
    }
    for (int region = 0; region < regions; region++)
        add_region(g, region, regions, hours);
}
