/* Forecasts the work of crossover and of the simplex method: the pivots that are left, times the
 * work of one. */
#ifndef SADDLE_SIMPLEX_PACE_H
#define SADDLE_SIMPLEX_PACE_H

#include "phase/forecast.h"
#include "simplex/stages.h"

/* Before they have begun. */
struct forecast forecast_from_point(struct outlook outlook);
struct forecast forecast_from_logicals(struct outlook outlook);
struct forecast forecast_from_basis(struct outlook outlook);

/* Where the pivots have begun. */
enum pivots_from {
    OWN_BASIS, /* that crossover or an earlier round has left */
    GIVEN_BASIS,
    LOGICALS
};

/* Takes a pass over the variables. */
struct forecast forecast_of_stages(const struct stages *stages, enum pivots_from from);
/* Until the whole is factored, for a start from so many blocks in the first division. */
struct forecast forecast_of_blocks(const struct stages *stages, int32_t finest);

#endif
