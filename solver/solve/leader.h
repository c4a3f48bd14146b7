/* A solve on several ranks. The leader's caller owns the loop, as ever. Once the model is
 * presolved, the leader announces each call made on it, and the followers (follower.c) make the
 * same call. */
#ifndef SADDLE_SOLVE_LEADER_H
#define SADDLE_SOLVE_LEADER_H

#include "phase/phase.h"

/* All is NULL and false in a single process, where each function below does next to nothing. */
struct team {
    const struct saddle_ranks *ranks;
    struct saddle_model *model; /* the answer's, which shrinks to this rank's share */
    bool has_joined;
};

/* Only the leader's clock counts, so that all reach a time limit together. */
struct announcement {
    enum call {
        CALL_JOIN,
        CALL_ADVANCE,
        CALL_SNAPSHOT,
        CALL_RESULT,
        CALL_DISMISS
    } call;
    double seconds;
};

/* On the leader, after presolve: gives the followers solvers of their own, unless they have them.
 */
void enlist_followers(struct saddle_solver *solver);
/* Gives every rank what the leader's solver was told or has found before then. False if out of
 * memory. */
bool share_beginning(struct saddle_solver *solver);
/* Has the followers, if they have joined, make the call that the leader is about to. */
void announce(const struct saddle_solver *solver, enum call call);
/* Creates the phase on this rank's block of the input, or on all of it. NULL if out of memory. */
void *create_phase_on_block(struct saddle_solver *solver, struct phase_input input);

#endif
