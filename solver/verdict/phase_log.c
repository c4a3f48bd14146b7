#include "verdict/phase_log.h"

#include "support/memory.h"

#include <string.h>

static const char *const PHASE_NAMES[] = {"first_order", "barrier",  "crossover",
                                          "simplex",     "conflict", "branch_and_cut"};

static const char *const REASON_TEXTS[REASONS] = {
    [REASON_ASKED_FOR] = "The options ask for this method.",
    [REASON_DEFAULT] = "The first-order method is forecast to be the quickest.",
    [REASON_SMALL_MODEL] = "The model is small.",
    [REASON_GIVEN_BASIS] = "A starting basis was given.",
    [REASON_GIVEN_POINT] = "A starting point was given.",
    [REASON_PASSED] = "The point is optimal within the tolerance, but is not known to be a vertex.",
    [REASON_CLOSE] = "The point is close enough to the optimum to suggest a basis.",
    [REASON_STALLED] = "The first-order method is making little progress.",
    [REASON_CLEAN_UP] = "Crossover has found a basis, which must be made optimal and checked.",
    [REASON_OVER_BUDGET] = "The pivots have used up their share of the work.",
    [REASON_NO_VERTEX] = "The pivots could not reach a vertex from where they began.",
    [REASON_OVERFLOW] = "The first-order method's numbers overflowed.",
    [REASON_RESUMED] = "The solve was resumed with other options.",
    [REASON_CHEAP_FACTOR] =
        "A barrier solve is priced below what the other methods are forecast to need.",
    [REASON_BARRIER_STUCK] = "The barrier method has stopped making progress.",
    [REASON_NO_MEMORY] = "The barrier's factor does not fit in the memory that the solve may use.",
    [REASON_INFEASIBLE] =
        "The model is infeasible, and the proof may use more bounds than it needs.",
    [REASON_SHARE] =
        "It gets a small share of the work, in case another method's forecast is wrong.",
    [REASON_CHEAP_PIVOTS] = "The simplex method is forecast to be the quickest.",
    [REASON_KEPT_BASIS] = "The dual method goes on from the last basis.",
    [REASON_STILL_FEASIBLE] =
        "The last basis is still feasible, so the primal method goes on from there.",
    [REASON_INTEGERS] = "The model has integer columns.",
};

const char *saddle_phase_name(enum saddle_phase phase)
{
    return (unsigned)phase < COUNT_OF(PHASE_NAMES) ? PHASE_NAMES[phase] : "unknown";
}

static void add_counts(struct phase_log_entry *to, struct phase_log_entry from)
{
    to->iterations += from.iterations;
    to->seconds += from.seconds;
}

static void fold_oldest_repeat(struct phase_log *log)
{
    struct phase_log_entry *entries = log->entries, *firsts[COUNT_OF(PHASE_NAMES)] = {0};
    int32_t k = 0;
    for (; !firsts[entries[k].phase]; k++)
        firsts[entries[k].phase] = &entries[k];
    add_counts(firsts[entries[k].phase], entries[k]);
    memmove(entries + k, entries + k + 1, (size_t)(--log->count - k) * sizeof *entries);
}

void phase_log_add(struct phase_log *log, struct phase_log_entry entry)
{
    struct phase_log_entry *last = log->count > 0 ? &log->entries[log->count - 1] : NULL;
    if (last && last->phase == SADDLE_PHASE_FIRST_ORDER && last->iterations == 0) {
        entry.seconds += last->seconds;
        last = --log->count > 0 ? last - 1 : NULL;
    }
    if (last && last->phase == entry.phase) {
        bool has_won =
            last->reason == REASON_SHARE && entry.iterations > 0 && entry.reason != REASON_CLEAN_UP;
        last->reason = has_won ? entry.reason : last->reason;
        add_counts(last, entry);
        return;
    }
    if (log->count == MOST_LOG_ENTRIES)
        fold_oldest_repeat(log);
    log->entries[log->count++] = entry;
}

void phase_log_archive(struct phase_log *log, struct archive *archive)
{
    ARCHIVE_VALUE(archive, log->count);
    if (!archive_require(archive, (uint32_t)log->count <= MOST_LOG_ENTRIES, "is inconsistent"))
        return;
    ARCHIVE_ARRAY(archive, log->entries, log->count);
    for (const struct phase_log_entry *entry = log->entries; entry < log->entries + log->count;
         entry++)
        archive_require(archive,
                        (uint32_t)entry->phase < COUNT_OF(PHASE_NAMES) &&
                            (uint32_t)entry->reason < REASONS &&
                            (uint64_t)entry->iterations >> 56 == 0,
                        "is inconsistent");
}

struct saddle_phase_summary phase_log_summary(const struct phase_log *log, int32_t index)
{
    const struct phase_log_entry *entry = &log->entries[index];
    return (struct saddle_phase_summary){entry->phase, entry->iterations, entry->seconds,
                                         REASON_TEXTS[entry->reason]};
}
