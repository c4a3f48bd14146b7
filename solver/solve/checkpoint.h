/* The format of a checkpoint, which has two parts, each with a version and a checksum.
 *
 * The public part is a heading and a point in the user's terms, and every later release reads it.
 * The private part is the state of the solve and of its phase. It is used only by the release that
 * wrote it, for the same model and the same algorithm. Otherwise a solve goes on from the public
 * point. */
#ifndef SADDLE_SOLVE_CHECKPOINT_H
#define SADDLE_SOLVE_CHECKPOINT_H

#include "solve/solver.h"

/* Stored as it is, so nothing may be added without a new version. */
struct heading {
    int32_t rows, columns, status, ray_length;
    int32_t has_private_part, unused;
    int64_t sequence, iteration, restart, last_active_change;
    double seconds, primal_weight;
    char method[16];
};

/* y is stored with the signs of minimising. */
struct public_point {
    struct point point;
    double *ray;
};

static inline double *ray_of(const struct answer *answer, int status)
{
    return status == SADDLE_PRIMAL_INFEASIBLE ? answer->rays.y : answer->rays.x;
}

static inline int32_t ray_length(const struct lp *lp, int status)
{
    return status == SADDLE_PRIMAL_INFEASIBLE ? lp->rows : lp->columns;
}

/* All but `has_private_part`. */
struct heading heading_of(const struct saddle_solver *solver);
struct saddle_progress progress_of(const struct heading *heading);

bool save_public_part(struct saddle_sink sink, struct heading heading, struct public_point point,
                      struct saddle_error *error);
/* Fails unless it is for a model of the answer's size. */
bool load_public_part(struct saddle_source source, struct heading *heading, struct answer *answer,
                      struct saddle_error *error);

/* The start of the private part, which the phase's own bytes follow. Returns false if what is
 * loaded is not for this solver, which is then left as it was. */
bool archive_solve_state(struct archive *archive, struct saddle_solver *solver);

#endif
