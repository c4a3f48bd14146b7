/* One region over a long run of hours, with seasons: how much solar, wind and gas to build, with
 * batteries for the night and hydrogen for the winter, under a cap on gas. The stores chain every
 * hour to the next, which first-order methods find hard. A year is about 290,000 nonzeros. */
#include "generate/generator.h"

enum {
    ENTRIES_PER_HOUR = 33,
    HOURS_PER_YEAR = 8760
};

struct store {
    const char *level, *charge, *discharge;
    double energy_cost, charge_cost, discharge_cost; /* of capacity, per hour */
    double efficiency_in, efficiency_out, retention;
};

static const struct store STORES[] = {
    {"battery", "battery_in", "battery_out", 1.2, 0.4, 0.4, 0.95, 0.95, 0.9998},
    {"hydrogen", "electrolysis", "turbine", 0.008, 5, 6, 0.7, 0.55, 1},
};

static int32_t add_capacity(struct generator *g, const char *name, double hourly_cost, int hours)
{
    return add_column(g, hours * hourly_cost * draw(g, 0.9, 1.1), INFINITY, "build_%s", name);
}

/* Rows 0 to hours - 1 are the balances. The last hour's level carries over to the first. */
static void add_store(struct generator *g, const struct store *store, int hours)
{
    int32_t energy = add_capacity(g, store->level, store->energy_cost, hours);
    int32_t in = add_capacity(g, store->charge, store->charge_cost, hours);
    int32_t out = add_capacity(g, store->discharge, store->discharge_cost, hours);
    int32_t first = g->builder.model.rows;
    for (int hour = 0; hour < hours; hour++)
        add_row(g, 0, 0, "%s_balance_%d", store->level, hour);
    for (int hour = 0; hour < hours && !g->failed; hour++) {
        int32_t level = add_use(g, store->level, 0, energy, 1, 0, hour);
        int32_t charge = add_use(g, store->charge, 0, in, 1, 0, hour);
        int32_t discharge = add_use(g, store->discharge, 0.1, out, 1, 0, hour);
        add_entry(g, first + hour, level, 1);
        add_entry(g, first + (hour + 1) % hours, level, -store->retention);
        add_entry(g, first + hour, charge, -store->efficiency_in);
        add_entry(g, first + hour, discharge, rounded(1 / store->efficiency_out));
        add_entry(g, hour, charge, -1);
        add_entry(g, hour, discharge, 1);
    }
}

/* 1 in midwinter, and -1 in midsummer. */
static double winter(int hour)
{
    return cos(2 * M_PI * (hour % HOURS_PER_YEAR) / HOURS_PER_YEAR);
}

static void add_generation(struct generator *g, int hours, double demand)
{
    int32_t solar = add_capacity(g, "solar", 5, hours), wind = add_capacity(g, "wind", 13, hours);
    int32_t gas = add_capacity(g, "gas", 7, hours),
            cap = add_row(g, -INFINITY, round(0.01 * demand), "gas_cap");
    double weather = 0;
    for (int hour = 0; hour < hours && !g->failed; hour++) {
        double sun = larger(0, sin((hour % 24 - 6) * M_PI / 12)) * (0.6 - 0.3 * winter(hour));
        weather = 0.98 * weather + draw(g, -0.08, 0.08);
        add_entry(g, hour, solar, rounded(sun * draw(g, 0.6, 1)));
        add_entry(g, hour, wind, rounded(clamp(0.32 + 0.1 * winter(hour) + weather, 0.01, 0.95)));
        int32_t burnt = add_use(g, "gas", 70, gas, 1, 0, hour);
        add_entry(g, hour, burnt, 1);
        add_entry(g, cap, burnt, 1);
        add_entry(g, hour, add_column(g, 3000, INFINITY, "shed_%d", hour), 1);
    }
}

void generate_storage(struct generator *g, int64_t nonzeros)
{
    int hours = (int)more(2, nonzeros / ENTRIES_PER_HOUR);
    double total = 0;
    for (int hour = 0; hour < hours; hour++) {
        double demand = rounded(75 + 15 * winter(hour) + 15 * sin((hour % 24 - 11) * M_PI / 12) +
                                draw(g, -4, 4));
        add_row(g, demand, INFINITY, "balance_%d", hour);
        total += demand;
    }
    add_generation(g, hours, total);
    for (size_t k = 0; k < sizeof STORES / sizeof *STORES; k++)
        add_store(g, &STORES[k], hours);
}
