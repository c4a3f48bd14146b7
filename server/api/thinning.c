#include "server/api/thinning.h"

#include "server/jobs/forecast.h"

enum {
    EXTREMES_PER_STRETCH = 4
};

static bool is_restart(const struct saddle_progress *points, size_t k)
{
    return points[k].restart != points[k - 1].restart;
}

static bool is_edge_of_phase(const struct saddle_progress *points, size_t k)
{
    return points[k].phase != points[k - 1].phase || points[k].phase != points[k + 1].phase;
}

/* Of the inner points that are `wanted` and not kept yet, keeps all, or if there are more than
 * `room` an even spread. Returns how many. */
static size_t keep_spread(const struct saddle_progress *points, size_t count, size_t room,
                          bool (*wanted)(const struct saddle_progress *points, size_t k),
                          bool *kept)
{
    size_t candidates = 0, seen = 0, taken = 0;
    for (size_t k = 1; k + 1 < count; k++)
        candidates += !kept[k] && wanted(points, k);
    for (size_t k = 1; k + 1 < count; k++) {
        if (!kept[k] && wanted(points, k) && ++seen * room >= (taken + 1) * candidates) {
            kept[k] = true;
            taken++;
        }
    }
    return taken;
}

static double normalized_gap(const struct saddle_progress *point)
{
    return point->normalized_gap;
}

static void keep_extremes(const struct saddle_progress *points, size_t begin, size_t end,
                          double (*measure)(const struct saddle_progress *point), bool *kept)
{
    size_t lowest = begin, highest = begin;
    for (size_t k = begin; k < end; k++) {
        lowest = measure(&points[k]) < measure(&points[lowest]) ? k : lowest;
        highest = measure(&points[k]) > measure(&points[highest]) ? k : highest;
    }
    kept[lowest] = kept[highest] = true;
}

size_t thin_trace(struct saddle_progress *points, size_t count, size_t most, bool *kept)
{
    if (count <= most)
        return count;
    kept[count - 1] = true;
    kept[0] = most > 1;
    size_t room = most > 2 ? most - 2 : 0, left = 0;
    room -= keep_spread(points, count, room, is_edge_of_phase, kept);
    room -= keep_spread(points, count, room, is_restart, kept);
    for (size_t k = 0, stretches = room / EXTREMES_PER_STRETCH; k < stretches; k++) {
        size_t begin = count * k / stretches, end = count * (k + 1) / stretches;
        keep_extremes(points, begin, end, normalized_gap, kept);
        keep_extremes(points, begin, end, largest_error, kept);
    }
    for (size_t k = 0; k < count; k++)
        if (kept[k])
            points[left++] = points[k];
    return left;
}
