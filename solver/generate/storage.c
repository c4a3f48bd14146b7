/* Sites over a long run of hours, with seasons: how much solar, wind and gas to build, with
 * batteries for the night and hydrogen for the winter, under a cap on gas. The stores chain every
 * hour to the next, which first-order methods find hard. A year of one site is about 290,000
 * nonzeros. Larger models have more sites, and choose the lines between them too. */
#include "generate/generator.h"

#include <stdio.h>

enum {
    ENTRIES_PER_HOUR = 33,
    ENTRIES_OF_LINES = 12, /* for each site and hour, less the next number at the ends */
    MISSING_AT_ENDS = 16,
    HOURS_PER_YEAR = 8760
};

/* Its balances are the rows from `first_row` on, one for each hour. */
struct site {
    int index, hours;
    int32_t first_row;
    char suffix[16]; /* of its names */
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

static int32_t add_capacity(struct generator *g, const struct site *site, const char *name,
                            double hourly_cost)
{
    return add_column(g, site->hours * hourly_cost * draw(g, 0.9, 1.1), INFINITY, "build_%s%s",
                      name, site->suffix);
}

/* The last hour's level carries over to the first. */
static void add_store(struct generator *g, const struct site *site, const struct store *store)
{
    int32_t energy = add_capacity(g, site, store->level, store->energy_cost);
    int32_t in = add_capacity(g, site, store->charge, store->charge_cost);
    int32_t out = add_capacity(g, site, store->discharge, store->discharge_cost);
    int32_t first = g->builder.model.rows;
    for (int hour = 0; hour < site->hours; hour++)
        add_row(g, 0, 0, "%s_balance%s_%d", store->level, site->suffix, hour);
    for (int hour = 0; hour < site->hours && !g->failed; hour++) {
        int32_t level = add_use(g, store->level, 0, energy, 1, site->index, hour);
        int32_t charge = add_use(g, store->charge, 0, in, 1, site->index, hour);
        int32_t discharge = add_use(g, store->discharge, 0.1, out, 1, site->index, hour);
        add_entry(g, first + hour, level, 1);
        add_entry(g, first + (hour + 1) % site->hours, level, -store->retention);
        add_entry(g, first + hour, charge, -store->efficiency_in);
        add_entry(g, first + hour, discharge, rounded(1 / store->efficiency_out));
        add_entry(g, site->first_row + hour, charge, -1);
        add_entry(g, site->first_row + hour, discharge, 1);
    }
}

/* 1 in midwinter, and -1 in midsummer. */
static double winter(int hour)
{
    return cos(2 * M_PI * (hour % HOURS_PER_YEAR) / HOURS_PER_YEAR);
}

static void add_generation(struct generator *g, const struct site *site, double demand)
{
    int32_t solar = add_capacity(g, site, "solar", 5), wind = add_capacity(g, site, "wind", 13);
    int32_t gas = add_capacity(g, site, "gas", 7),
            cap = add_row(g, -INFINITY, round(0.01 * demand), "gas_cap%s", site->suffix);
    double weather = 0;
    for (int hour = 0; hour < site->hours && !g->failed; hour++) {
        int32_t balance = site->first_row + hour;
        double sun = larger(0, sin((hour % 24 - 6) * M_PI / 12)) * (0.6 - 0.3 * winter(hour));
        weather = 0.98 * weather + draw(g, -0.08, 0.08);
        add_entry(g, balance, solar, rounded(sun * draw(g, 0.6, 1)));
        add_entry(g, balance, wind,
                  rounded(clamp(0.32 + 0.1 * winter(hour) + weather, 0.01, 0.95)));
        int32_t burnt = add_use(g, "gas", 70, gas, 1, site->index, hour);
        add_entry(g, balance, burnt, 1);
        add_entry(g, cap, burnt, 1);
        add_entry(g, balance, add_column(g, 3000, INFINITY, "shed%s_%d", site->suffix, hour), 1);
    }
}

static void add_site(struct generator *g, const struct site *site)
{
    double total = 0;
    for (int hour = 0; hour < site->hours; hour++) {
        double demand = rounded(75 + 15 * winter(hour) + 15 * sin((hour % 24 - 11) * M_PI / 12) +
                                draw(g, -4, 4));
        g->builder.rows[site->first_row + hour].lower = demand;
        total += demand;
    }
    add_generation(g, site, total);
    for (size_t k = 0; k < sizeof STORES / sizeof *STORES; k++)
        add_store(g, site, &STORES[k]);
}

/* It carries power either way, and loses a little of it. */
static void add_line(struct generator *g, const struct site *site, int other, const char *kind)
{
    int32_t built = add_capacity(g, site, kind, 3), ends[] = {site->first_row, other * site->hours};
    for (int back = 0; back < 2; back++) {
        char name[32];
        snprintf(name, sizeof name, "%s_%s", kind, back ? "in" : "out");
        for (int hour = 0; hour < site->hours && !g->failed; hour++) {
            int32_t flow = add_use(g, name, 0, built, 1, site->index, hour);
            add_entry(g, ends[back] + hour, flow, -1);
            add_entry(g, ends[!back] + hour, flow, 0.97);
        }
    }
}

/* The sites lie along a line, and every second one is also joined to the third after it. */
void generate_storage(struct generator *g, int64_t nonzeros)
{
    int sites = (int)more(1, nonzeros / HOURS_PER_YEAR / (ENTRIES_PER_HOUR + ENTRIES_OF_LINES));
    int64_t per_hour =
        sites > 1 ? (int64_t)sites * (ENTRIES_PER_HOUR + ENTRIES_OF_LINES) - MISSING_AT_ENDS
                  : ENTRIES_PER_HOUR;
    struct site site = {.hours = (int)more(2, nonzeros / per_hour)};
    for (int index = 0; index < sites; index++)
        for (int hour = 0; hour < site.hours && !g->failed; hour++)
            sites > 1 ? add_row(g, 0, INFINITY, "balance_%d_%d", index, hour)
                      : add_row(g, 0, INFINITY, "balance_%d", hour);
    for (; site.index < sites && !g->failed; site.index++, site.first_row += site.hours) {
        if (sites > 1)
            snprintf(site.suffix, sizeof site.suffix, "_%d", site.index);
        add_site(g, &site);
        if (site.index + 1 < sites)
            add_line(g, &site, site.index + 1, "line");
        if (site.index % 2 == 0 && site.index + 3 < sites)
            add_line(g, &site, site.index + 3, "bypass");
    }
}
