#include "server/api/thinning.h"

static bool is_restart(const struct saddle_progress *points, size_t k)
{
    return points[k].restart != points[k - 1].restart;
}

/* All of them, or if there are more than `room` an even spread. Returns how many. */
static size_t keep_restarts(const struct saddle_progress *points, size_t count, size_t room,
                            bool *kept)
{
    size_t restarts = 0, seen = 0, taken = 0;
    for (size_t k = 1; k + 1 < count; k++)
        restarts += is_restart(points, k);
    for (size_t k = 1; k + 1 < count; k++) {
        if (is_restart(points, k) && ++seen * room >= (taken + 1) * restarts) {
            kept[k] = true;
            taken++;
        }
    }
    return taken;
}

static void keep_extremes(const struct saddle_progress *points, size_t begin, size_t end,
                          bool *kept)
{
    size_t lowest = begin, highest = begin;
    for (size_t k = begin; k < end; k++) {
        lowest = points[k].normalized_gap < points[lowest].normalized_gap ? k : lowest;
        highest = points[k].normalized_gap > points[highest].normalized_gap ? k : highest;
    }
    kept[lowest] = kept[highest] = true;
}

size_t thin_trace(struct saddle_progress *points, size_t count, size_t most, bool *kept)
{
    if (count <= most)
        return count;
    kept[count - 1] = true;
    kept[0] = most > 1;
    size_t room = most > 2 ? most - 2 : 0,
           stretches = (room - keep_restarts(points, count, room, kept)) / 2, left = 0;
    for (size_t k = 0; k < stretches; k++)
        keep_extremes(points, count * k / stretches, count * (k + 1) / stretches, kept);
    for (size_t k = 0; k < count; k++)
        if (kept[k])
            points[left++] = points[k];
    return left;
}
