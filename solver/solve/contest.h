/* Which of the competing phases gets the next turn, and for how much work. */
#ifndef SADDLE_SOLVE_CONTEST_H
#define SADDLE_SOLVE_CONTEST_H

#include "solve/schedule.h"

struct award {
    enum phase_id id; /* NO_PHASE if none can go on */
    double work;
    double rival; /* the forecast above which the phase would lose the next turn */
    bool is_share;
};

struct award award_turn(const struct schedule *schedule, const struct phase_context *context);

#endif
