/* The format of a checkpoint, which has two parts, each with a version and a checksum.
 *
 * The public part is a heading, a point in the user's terms and perhaps a basis, and every later
 * release reads it. The private part is the state of the solve and of its phases. It is used only
 * by the release that wrote it, for the same model and the same algorithm. Otherwise a solve goes
 * on from the public point. */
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
    /* From version 2 on. Only the log's own entries are stored. Version 3 has added
     * SHORT_OF_NEAR_BOUNDS, with which an exact point is no vertex. */
    struct {
        int32_t phase, has_basis, is_exact, shortfall, barrier_megabytes, conflict;
    } outcome;
    struct phase_log phases;
    /* Version 4 adds the second of these, and is written only for a model with integers. */
    bool has_integers;
    struct search_standing search;
};

/* y is stored with the signs of minimising. */
struct public_point {
    struct point point;
    double *ray;
    uint8_t *statuses; /* of the columns and then the rows */
};

static inline double *ray_of(const struct answer *answer, int status)
{
    return status == SADDLE_DUAL_INFEASIBLE ? answer->rays.x : answer->rays.y;
}

static inline int32_t ray_length(const struct lp *lp, int status)
{
    return status == SADDLE_DUAL_INFEASIBLE ? lp->columns : lp->rows;
}

struct heading heading_of(const struct saddle_solver *solver);
struct saddle_progress progress_of(const struct heading *heading);

bool save_public_part(struct saddle_sink sink, struct heading heading, struct public_point point,
                      struct saddle_error *error);
/* Gives the answer the point, the basis and the log. Fails unless it is for a model of that size.
 */
bool load_public_part(struct saddle_source source, struct heading *heading, struct answer *answer,
                      struct saddle_error *error);

/* The start of the private part, which the bytes of the phase whose turn it is follow. */
void save_solve_state(struct archive *archive, struct saddle_solver *solver);
/* These two take the whole private part. If that is not for this solver, `*fits` is false and the
 * solver is left as it was. False if out of memory. */
bool load_solve_state(struct saddle_solver *solver, struct saddle_span saved,
                      const struct answer *public_part, bool *fits);
bool load_integer_state(struct saddle_solver *solver, struct saddle_span saved, bool *fits);

#endif
