/* The state of the barrier phase, which barrier.c, set_up.c and judge.c share. */
#ifndef SADDLE_BARRIER_STATE_H
#define SADDLE_BARRIER_STATE_H

#include "barrier/price.h"
#include "barrier/step.h"
#include "phase/phase.h"

enum {
    MOST_ITERATIONS = 1000
};

/* With the order, the iterate and the best point, this is all that an iteration starts from. Saved
 * as it is. */
struct numbers {
    struct ordering_progress ordering;
    struct barrier_price price;
    struct regularization regularization;
    double best_error, best_mu, work, work_since_restart;
    int64_t iterations;
    struct last_offer offer;
    int32_t idle_iterations, retries; /* the latter of this iteration */
    int32_t best_has_passed; /* at the options' tolerance, which may be looser than the turn's */
    int32_t nodes;           /* in the order */
    int32_t starts;          /* 0 while there is no iterate */
    int32_t is_warm;         /* the last was from another phase's point */
    double least_error;      /* since the last start */
    double mu_at_review;     /* see judge.c */
};

struct barrier {
    struct phase_context *context;
    struct saddle_span saved;
    struct suspect suspects[2]; /* presolve's, by the kind of ray */
    enum {
        NEEDS_SCALING,
        NEEDS_ORDER,
        NEEDS_FORM,
        NEEDS_LAYOUT,
        NEEDS_START,
        FACTORING,
        STEPPING
    } stage;
    double set_up_work; /* that a restore would repeat, and so is not yet in the turn's */
    bool starts_cold;   /* any given point has been found wanting */
    bool is_prepared;   /* the system has its diagonals */
    /* The most that it has forecast, and has been about to spend, while ordering before its turn.
     */
    struct outlay {
        double forecast, work;
    } early;
    struct numbers numbers;
    /* Until the form below is made. */
    struct standard_form source;
    struct ordering ordering;
    struct line_order order; /* of the source */
    struct equality_form form;
    struct interior interior;
    struct newton newton;
    struct step step;
    struct point best;       /* scaled */
    struct iterate unscaled; /* what was read last */
    struct pool pool;
};

#endif
