/* With checkpoints=budgeted: which restart points a job can afford to save, so that checkpoints
 * never slow it by much. */
#ifndef SERVER_JOBS_SAVE_BUDGET_H
#define SERVER_JOBS_SAVE_BUDGET_H

#include <stdbool.h>
#include <stdint.h>

/* The first snapshot is mostly zeros, and says little of the size of the next. */
#define LIKELY_BYTES_PER_LINE 12

/* Begin zeroed, with `lines` set. Times are in seconds, and `now` counts from the run's start. */
struct save_budget {
    int64_t lines; /* the model's rows and columns */
    double spent, expected_cost;
    double written_until; /* snapshots before this replace one that is already paid for */
};

/* Notes a snapshot of `bytes` that has just been taken, in `seconds`. */
void budget_charge(struct save_budget *budget, double now, double seconds, int64_t bytes);
/* Whether there is enough for one more snapshot, and for the one that will end the run. */
bool budget_allows(const struct save_budget *budget, double now);

#endif
