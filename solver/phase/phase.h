/* What a phase is, and what it is given.
 *
 * A solve is a sequence of phases. Each starts from the point that the answer holds, works on the
 * presolved LP in pieces of bounded size, and ends by leaving a point and a status in the answer.
 * A phase owns its state and knows no other phase; solve/contest.c chooses among them by their
 * forecasts. It gives each a turn, with a budget of work. A phase whose turn is over may get
 * another, and then goes on from what it saved.
 *
 * Every phase keeps two promises. Its iterates depend on neither the clock nor the number of
 * threads. And a phase that is created from what `save` wrote goes on to the same bits. */
#ifndef SADDLE_PHASE_PHASE_H
#define SADDLE_PHASE_PHASE_H

#include "phase/best_point.h"
#include "phase/forecast.h"
#include "phase/trace.h"
#include "support/options.h"

/* Saved as it is. */
struct turn {
    int64_t work, most_work;
    int64_t most_factor_entries;
    double tolerance; /* at which a phase without a basis ends */
    double rival;     /* a phase may end its turn early if its own forecast is above this */
    /* Of the answer's point, or infinite if that is none to start from. A phase without a basis
     * leaves its own here. */
    double error;
    int16_t is_share;     /* it is not the favourite, and should spend no more than `most_work` */
    int16_t seeks_vertex; /* so crossover will follow a point that passes */
    /* For the log: an enum saddle_phase, and an enum reason. The phase may change them. */
    int32_t phase, reason;
    /* What the phase leaves when its turn is over. */
    int16_t lacks_memory; /* a factor has passed its limit */
    int16_t has_stalled;
    struct forecast forecast;
};

static inline bool turn_is_over(const struct turn *turn)
{
    return turn->work >= turn->most_work;
}

/* The solve's own, and valid for as long as a phase is. */
struct phase_context {
    struct saddle_options options; /* with the defaults filled in */
    struct answer answer;
    struct best_point best;
    struct trace trace;
    struct turn turn;
    int threads; /* may change between advances */
    int kernels; /* enum kernel_set */
    struct saddle_layout layout;
    /* In bytes, for a factor, beyond saddle_memory_estimate. */
    struct {
        int64_t wanted, most;
    } memory;
};

/* Valid during `create` only, except for `saved`, which lasts until the phase is ready. */
struct phase_input {
    struct lp_part presolved;
    struct point units; /* see model/units.h */
    struct suspect suspect_row, suspect_column;
    /* What `save` wrote for this model and these options, or empty. A phase that cannot use it
     * starts from the answer's point. */
    struct saddle_span saved;
};

struct phase {
    /* NULL if out of memory. */
    void *(*create)(struct phase_context *context, const struct phase_input *input);
    /* One bounded piece of work, which never passes the iteration limit. DONE means that the phase
     * has ended as `stop` would leave it, with the status that it has reached. If only its
     * turn is over, that is "in progress", and it need leave no point. FAILED means that memory ran
     * out. */
    enum saddle_event (*advance)(void *state);
    /* False during the set-up, when the three functions below may not be called, except for `save`
     * after the phase has ended its turn. */
    bool (*is_ready)(const void *state);
    /* Ends at a limit. Leaves a point in the answer, with a status, and adds the last trace
     * point. The state stays as it was, so that a solve that is resumed goes on as if there had
     * been no limit. */
    void (*stop)(void *state, enum saddle_status limit);
    /* The latest point examined, which is a checkpoint's public point. NULL if the phase leaves the
     * answer's point alone. */
    struct reduced_point (*latest_point)(void *state);
    void (*save)(void *state, struct archive *archive);
    void (*free)(void *state);
    struct forecast (*first_forecast)(struct outlook outlook);
    /* Optional: whether its next work is no iteration, and so may go on at the iteration limit. */
    bool (*is_only_checking)(const void *state);
    /* Optional, while it is not ready: whether its next work is such that no restore repeats it. */
    bool (*is_on_first_step)(const void *state);
    /* Optional, while it is not ready: whether it is ordering a matrix. */
    bool (*is_ordering)(const void *state);
};

/* When a phase has last offered an iterate as the best point. Begins zeroed, and is saved as it is.
 */
struct last_offer {
    double error; /* as the phase has estimated it */
    double work;
};

/* Whether an iterate is worth the cost of evaluating it on the user's model, given its errors on
 * the presolved LP and the phase's work so far. If so, it becomes the last offer. */
bool phase_should_offer(const struct phase_context *context, struct last_offer *last,
                        const struct errors *errors, double work);
/* Offers the evaluated point in the answer as the best so far. */
void phase_offer_answer(struct phase_context *context, int32_t phase, bool has_passed);
/* Adds a trace point for the evaluated point in the answer. */
void phase_trace_answer(struct phase_context *context, double normalized_gap);
/* Ends a phase, given a point in the answer that is evaluated if the status is optimal. A phase
 * with no normalized gap of its own gives NaN, and the trace gets that of radius 0. */
void phase_conclude(struct phase_context *context, enum saddle_status status,
                    double normalized_gap);

static inline bool is_limit(enum saddle_status status)
{
    return status == SADDLE_TIME_LIMIT || status == SADDLE_ITERATION_LIMIT ||
           status == SADDLE_NODE_LIMIT;
}

#endif
