/* The restart driver's state, shared by the files of this folder and by nothing else. */
#ifndef SADDLE_DRIVER_SOLVER_H
#define SADDLE_DRIVER_SOLVER_H

#include "certificate.h"
#include "driver/run.h"
#include "options.h"
#include "primal_weight.h"
#include "scaling.h"
#include "support/archive.h"
#include "working_set.h"

enum stage {
    STAGE_CREATED,
    STAGE_PRESOLVE,
    STAGE_LAYOUT,
    STAGE_SCALING,
    STAGE_NORM,
    STAGE_WEIGHT_SEARCH,
    STAGE_START,
    STAGE_ITERATING
};

/* The scalars that steer the iterations. They are saved as they are, so there is no padding. */
struct course {
    int64_t iterations, restarts;
    int64_t
        began_at_iteration; /* of this search, which may have started from a checkpoint's point */
    int64_t work;           /* in the units of a problem's work */
    int64_t reviewed_at_work, refitted_at_work, judged_at_work;
    int64_t traced_at_iteration;
    uint64_t active_bounds; /* a hash */
    struct primal_weight weight;
    double step;
    double reference;      /* the gap or fixed-point error that the epoch has to reduce */
    double previous_error; /* the fixed-point error at the last check */
    double best_error;
    double anchor_primal_error, anchor_dual_error;
    int64_t diverging;           /* the last epoch moved nearly along a ray */
    int64_t proved_last_time[2]; /* by enum ray_kind */
    /* With dual infeasibility proved, costs are dropped, and until this work the search is for a
     * feasible point or a proof that there is none. 0 otherwise. */
    int64_t feasibility_deadline;
};

/* What preparation has got through. It is never saved: a restored solve prepares again. */
struct preparation {
    int passes;
    struct norm_estimate norm;
    int weight_trial;
    double best_weight_error;
};

struct saddle_solver {
    struct saddle_options options; /* with the defaults filled in */
    struct saddle_options given_options;
    const struct saddle_ranks *ranks; /* NULL for one process */
    struct saddle_model *dealt_model; /* with ranks: the answer's model */
    struct saddle_layout layout;
    const struct method *method;
    enum stage stage;
    struct preparation preparation;
    struct answer answer; /* holds the starting point until the iterations begin */
    struct presolve *presolve;
    struct problem problem; /* the whole of the presolved LP; the points below are its */

    struct point units; /* of the user's model, until the layout */
    struct pool units_pool;
    struct point magnitudes; /* from equilibration */
    struct point emphasis;   /* factors that adapt them */
    struct point scales;
    struct iterate anchor;  /* z^{n,0} */
    struct iterate current; /* the candidate of the latest review */
    /* Rays are sought in the move from here. It is the anchor, or without restarts the point at
     * which they were last sought. */
    struct iterate landmark;
    struct point best;
    enum candidate candidate; /* which one `current` is */
    struct errors errors;     /* of `current` */
    /* Two views of the same scratch memory. Computing a normalized gap overwrites `spare`. */
    struct iterate spare;
    struct breakpoint *breakpoints;

    struct working_set working_set;
    struct run run;
    bool has_candidate; /* the run has stepped since it started or was restored */
    struct course course;
    struct saddle_progress progress;

    double seconds;
    void *saved_state; /* a checkpoint's private part, until the iterations begin */
    size_t saved_size;
    uint64_t model_hash, fingerprint; /* 0 until needed */
    double *staging;                  /* room for the user's rows or columns, for checkpoints */
    struct pool pool;
};

static inline struct metric whole_metric(const struct saddle_solver *solver)
{
    return (struct metric){solver->scales, solver->course.weight.value, solver->course.step};
}

static inline bool has_own_landmark(const struct saddle_solver *solver)
{
    return solver->options.algorithm.restart == RESTART_NONE;
}

static inline bool is_limit(enum saddle_status status)
{
    return status == SADDLE_TIME_LIMIT || status == SADDLE_ITERATION_LIMIT;
}

static inline int threads_of(const struct saddle_solver *solver)
{
    return solver->run.epoch.threads;
}

/* Functions that return an event give SADDLE_EVENT_FAILED, and those that return bool give false,
 * only when memory runs out. */

/* solver.c */
enum saddle_status limit_reached(const struct saddle_solver *solver); /* or SADDLE_IN_PROGRESS */
/* Makes the answer the latest point examined, unless the solve is done. */
void evaluate_answer_so_far(struct saddle_solver *solver);

/* ranks.c */
enum call {
    CALL_JOIN,
    CALL_ADVANCE,
    CALL_SAVE,
    CALL_EVALUATE,
    CALL_DISMISS
};
/* Gives the followers solvers of their own, at STAGE_LAYOUT. */
void enlist_followers(struct saddle_solver *solver);
/* Has the followers, if they have joined, make the call that the leader is about to. */
void announce(const struct saddle_solver *solver, enum call call);
/* Creates `problem`, or this rank's block of it. */
bool lay_out_problem(struct saddle_solver *solver, const struct problem_source *source);

/* prepare.c: one bounded piece of the preparation. */
enum saddle_event prepare(struct saddle_solver *solver);

/* review.c: makes a candidate `current`, and evaluates it on the whole problem. */
void review(struct saddle_solver *solver, enum candidate which);
/* Evaluates `current` as it is. */
void evaluate_current(struct saddle_solver *solver);
/* Keeps `current` if it is the best so far, and says whether it ends the solve. With `seek_rays`,
 * that includes testing its move from the landmark for a proof of infeasibility. */
enum saddle_status judge(struct saddle_solver *solver, bool seek_rays);
/* For a direction in `spare`. */
struct ray_search ray_search_of(struct saddle_solver *solver);
/* The normalized duality gap of `current`, within its distance from the anchor. */
double gap_of_current(struct saddle_solver *solver);
/* Notes whether `current` is at other bounds than the point last watched. */
void watch_active_bounds(struct saddle_solver *solver);
/* Makes a trace point of `current`. */
void trace(struct saddle_solver *solver, double normalized_gap);
bool trace_is_due(const struct saddle_solver *solver);
enum saddle_event finish(struct saddle_solver *solver, enum saddle_status status);

/* check.c: the steps until the next check, and the check, which may restart or finish. */
int64_t steps_to_check(const struct saddle_solver *solver);
enum saddle_event check(struct saddle_solver *solver);

/* restart.c */
enum restart_cause {
    RESTART_BY_RULE,
    RESTART_BY_PRESSURE
};
/* Makes `current` the anchor, after adapting what the options let adapt. */
bool restart(struct saddle_solver *solver, enum restart_cause cause);
/* Puts the anchor and the landmark at `current`. */
void move_anchor(struct saddle_solver *solver);
/* Sets up the scales, working set and method for the course, and starts an epoch at the anchor. */
bool begin_epoch(struct saddle_solver *solver);
/* Drops the costs and starts again from the origin. */
bool begin_feasibility_search(struct saddle_solver *solver);

/* saved_state.c: a checkpoint's private part. */
void save_state(struct saddle_solver *solver, struct archive *archive);
/* Continues from `saved_state` and frees it. Clears `resumed` if it does not fit. */
bool resume_saved_state(struct saddle_solver *solver, bool *resumed);

#endif
