#include "server/jobs/forecast.h"

#include <math.h>
#include <string.h>

/* Seconds of solving to watch before saying anything, and before calling it a stall. */
#define LEAST_OBSERVATION 0.5
#define LEAST_STALL 2.0
/* Over the latter two thirds of the time observed: a fall in log(error) below the first is a stall.
 * An estimate needs the second, at rates in the two thirds that are within the third factor of each
 * other. */
#define STALLED_FALL 0.1
#define STEADY_FALL 0.5
#define STEADY_RATIO 5.0

static double log_error_at(const struct forecaster *self, double seconds)
{
    int k = 0;
    while (k + 1 < self->count && self->samples[k + 1].seconds <= seconds)
        k++;
    return self->samples[k].log_error;
}

/* Samples are spaced ever wider, and the last one follows the solve until it is far enough on. */
static void observe(struct forecaster *self, double seconds, double log_error)
{
    int last = self->count - 1;
    if (last >= 0)
        log_error = fmin(log_error, self->samples[last].log_error);
    double origin = self->samples[0].seconds;
    bool spaced = last < 1 || self->samples[last].seconds - origin >
                                  0.01 + 1.04 * (self->samples[last - 1].seconds - origin);
    self->count += spaced && self->count < FORECAST_SAMPLES;
    self->samples[self->count - 1].seconds = seconds;
    self->samples[self->count - 1].log_error = log_error;
}

double largest_error(const struct saddle_progress *point)
{
    return fmax(point->gap, fmax(point->primal_residual, point->dual_residual));
}

struct forecast forecast_from(struct forecaster *self, const struct saddle_progress *point)
{
    struct forecast forecast = {.seconds_left = NAN};
    /* The errors of the other phases do not fall steadily, so they say nothing of the end. */
    if (point->phase != SADDLE_PHASE_FIRST_ORDER)
        return forecast;
    double error = largest_error(point);
    observe(self, point->seconds, log(error));
    double third = (point->seconds - self->samples[0].seconds) / 3,
           now = self->samples[self->count - 1].log_error;
    double middle = log_error_at(self, point->seconds - third);
    double earlier_fall = log_error_at(self, point->seconds - 2 * third) - middle,
           later_fall = middle - now;
    double fall = earlier_fall + later_fall, to_go = now - log(self->tolerance);
    if (3 * third >= LEAST_STALL && fall < STALLED_FALL)
        forecast.stalled = error == point->primal_residual ? "primal_residual"
                           : error == point->dual_residual ? "dual_residual"
                                                           : "gap";
    if (3 * third >= LEAST_OBSERVATION && fall >= STEADY_FALL && to_go > 0 &&
        fmax(earlier_fall, later_fall) <= STEADY_RATIO * fmin(earlier_fall, later_fall))
        forecast.seconds_left = to_go / fall * 2 * third;
    return forecast;
}
