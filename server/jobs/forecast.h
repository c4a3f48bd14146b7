/* How long a solve has left, from the rate at which its best error has been falling. */
#ifndef SERVER_JOBS_FORECAST_H
#define SERVER_JOBS_FORECAST_H

#include "saddle.h"

struct forecast {
    double seconds_left; /* NaN unless the rate is steady enough */
    const char *stalled; /* the field name of the error that has stopped falling, or NULL */
};

enum {
    FORECAST_SAMPLES = 512
};

/* Begin zeroed, with `tolerance` set; NaN there gives no estimates. */
struct forecaster {
    double tolerance;
    int count;
    struct {
        double seconds, log_error;
    } samples[FORECAST_SAMPLES];
};

struct forecast forecast_from(struct forecaster *forecaster, const struct saddle_progress *point);
/* Of a point's three relative errors. */
double largest_error(const struct saddle_progress *point);

#endif
