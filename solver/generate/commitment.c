/* Unit commitment: which plants to run in each hour, and at what output, at least cost. A plant
 * that is on has a least output, pays for each start, stays on and off for some hours, and ramps
 * slowly. The plants that are on must also cover a reserve. Demand and reserve may be missed at a
 * high price. The last hour is followed by the first. */
#include "generate/generator.h"

enum {
    ENTRIES_PER_PLANT_HOUR = 24,
    MOST_PLANTS = 400
};
#define RESERVE_SHARE 0.1

struct plant {
    int number;
    double most, least, ramp; /* output, and its change in an hour */
    int hours_on, hours_off;
    int32_t first_column; /* each hour has three: whether it is on, whether it starts, its output */
};

struct hour {
    int32_t on, start, output;
};

static struct hour columns_of_hour(const struct plant *plant, int hour, int hours)
{
    int32_t on = plant->first_column + 3 * ((hour % hours + hours) % hours);
    return (struct hour){on, on + 1, on + 2};
}

static int32_t add_binary(struct generator *g, double cost, const char *name, int plant, int hour)
{
    int32_t column = add_column(g, cost, 1, "%s_%d_%d", name, plant, hour);
    if (column >= 0)
        g->builder.columns[column].is_integer = true;
    return column;
}

/* Large plants burn cheap fuel, and are slow and dear to start. */
static struct plant add_plant(struct generator *g, int number, int hours)
{
    double size = draw(g, 0, 1), most = round(40 + 400 * size * size);
    int longest = (int)smaller(1 + 7 * size, hours - 1);
    struct plant plant = {number,
                          most,
                          round(most * draw(g, 0.3, 0.55)),
                          round(most * (0.9 - 0.6 * size)),
                          longest,
                          (longest + 1) / 2,
                          g->builder.model.columns};
    double fuel = rounded((60 - 38 * size) * draw(g, 0.85, 1.15));
    double idling = round(most * draw(g, 3, 7)),
           start = round(most * (10 + 60 * size) * draw(g, 0.7, 1.3));
    for (int hour = 0; hour < hours; hour++) {
        add_binary(g, idling, "on", number, hour);
        add_binary(g, start, "start", number, hour);
        add_column(g, fuel, INFINITY, "output_%d_%d", number, hour);
    }
    return plant;
}

static void add_output_rows(struct generator *g, const struct plant *plant, int hour, int hours)
{
    struct hour now = columns_of_hour(plant, hour, hours),
                before = columns_of_hour(plant, hour - 1, hours);
    int32_t most = add_row(g, -INFINITY, 0, "most_%d_%d", plant->number, hour);
    int32_t least = add_row(g, 0, INFINITY, "least_%d_%d", plant->number, hour);
    int32_t ramp = add_row(g, -INFINITY, 0, "ramp_%d_%d", plant->number, hour);
    add_entry(g, most, now.output, 1);
    add_entry(g, most, now.on, -plant->most);
    add_entry(g, least, now.output, 1);
    add_entry(g, least, now.on, -plant->least);
    add_entry(g, ramp, now.output, 1);
    add_entry(g, ramp, before.output, -1);
    add_entry(g, ramp, now.on, -plant->ramp);
    add_entry(g, ramp, now.start, -plant->least);
    add_entry(g, 2 * hour, now.output, 1);
    add_entry(g, 2 * hour + 1, now.on, plant->most);
}

static void add_timing_rows(struct generator *g, const struct plant *plant, int hour, int hours)
{
    struct hour now = columns_of_hour(plant, hour, hours);
    int32_t starts = add_row(g, 0, INFINITY, "starts_%d_%d", plant->number, hour);
    int32_t stays_on = add_row(g, -INFINITY, 0, "stays_on_%d_%d", plant->number, hour);
    int32_t stays_off = add_row(g, -INFINITY, 1, "stays_off_%d_%d", plant->number, hour);
    add_entry(g, starts, now.start, 1);
    add_entry(g, starts, now.on, -1);
    add_entry(g, starts, columns_of_hour(plant, hour - 1, hours).on, 1);
    add_entry(g, stays_on, now.on, -1);
    for (int back = 0; back < plant->hours_on; back++)
        add_entry(g, stays_on, columns_of_hour(plant, hour - back, hours).start, 1);
    add_entry(g, stays_off, columns_of_hour(plant, hour - plant->hours_off, hours).on, 1);
    for (int back = 0; back < plant->hours_off; back++)
        add_entry(g, stays_off, columns_of_hour(plant, hour - back, hours).start, 1);
}

/* Rows 2h and 2h + 1 are the demand and the reserve of hour h. */
void generate_commitment(struct generator *g, int64_t nonzeros)
{
    double cells = (double)nonzeros / ENTRIES_PER_PLANT_HOUR;
    int plants = (int)clamp(round(smaller(cells / 24, sqrt(cells))), 2, MOST_PLANTS);
    int hours = (int)larger(2, round(cells / plants));
    for (int hour = 0; hour < hours; hour++) {
        double demand =
            round(plants * 173 *
                  (0.55 + 0.22 * sin((hour % 24 - 11) * M_PI / 12) + draw(g, -0.04, 0.04)));
        int32_t balance = add_row(g, demand, demand, "demand_%d", hour);
        int32_t reserve =
            add_row(g, round((1 + RESERVE_SHARE) * demand), INFINITY, "reserve_%d", hour);
        add_entry(g, balance, add_column(g, 1000, INFINITY, "shed_%d", hour), 1);
        add_entry(g, reserve, add_column(g, 300, INFINITY, "short_%d", hour), 1);
    }
    for (int number = 0; number < plants && !g->failed; number++) {
        struct plant plant = add_plant(g, number, hours);
        for (int hour = 0; hour < hours; hour++) {
            add_output_rows(g, &plant, hour, hours);
            add_timing_rows(g, &plant, hour, hours);
        }
    }
}
