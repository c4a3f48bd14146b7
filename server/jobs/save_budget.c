#include "server/jobs/save_budget.h"

#include "server/jobs/recorder.h"

#include <math.h>

/* Saving may take this share of the run, plus an allowance that covers small jobs whole. */
#define SHARE 0.02
#define ALLOWANCE 0.01
/* The processor time that the store takes from the solve's threads. */
#define SECONDS_PER_BYTE 4e-9

void budget_charge(struct save_budget *budget, double now, double seconds, int64_t bytes)
{
    double writing = SECONDS_PER_BYTE * (double)bytes;
    double likely = SECONDS_PER_BYTE * LIKELY_BYTES_PER_LINE * (double)budget->lines;
    budget->expected_cost = seconds + (budget->spent > 0 ? writing : fmax(writing, likely));
    budget->spent += seconds;
    if (now >= budget->written_until) {
        budget->spent += writing;
        budget->written_until = now + RECORDING_PAUSE;
    }
}

bool budget_allows(const struct save_budget *budget, double now)
{
    return budget->spent + 2 * budget->expected_cost <= ALLOWANCE + SHARE * now;
}
