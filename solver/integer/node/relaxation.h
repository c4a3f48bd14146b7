/* The LP of the search: the problem's rows and the cuts, on a live basis, solved again and again
 * for the bounds of a domain. It takes only the integer columns' bounds from there, since the
 * others are implied, and would make it degenerate. Objectives include the problem's offset. */
#ifndef SADDLE_INTEGER_NODE_RELAXATION_H
#define SADDLE_INTEGER_NODE_RELAXATION_H

#include "integer/propagation/conflict_analysis.h"
#include "live/bookmark.h"

enum accuracy {
    ROUGH,  /* for costs that may be a little shifted, and with no bound */
    USUAL,  /* with a bound that is close to the objective */
    CAREFUL /* to a tight tolerance, and with all the domain's bounds */
};

enum lp_outcome {
    LP_RUNNING,
    LP_OPTIMAL,
    LP_INFEASIBLE,
    LP_CUT_OFF,
    LP_AT_LIMIT, /* the objective is an estimate */
    LP_UNSOLVED, /* rounding has defeated it, and nothing is known */
    LP_NO_MEMORY
};

enum {
    ALL_CUTS = -1 /* as an age: even those that are tight */
};

struct lp_request {
    enum accuracy accuracy;
    double cutoff;           /* it may end once its bound has reached this */
    int64_t most_iterations; /* 0 for no limit */
};

struct relaxation {
    const struct mip *problem;
    struct saddle_model *model;
    int32_t *ages; /* by cut: for how many solves it has been slack */
    int64_t age_capacity;
    struct origins origins;
    struct live_basis *basis;
    struct bookmark bookmark;

    struct lp_request request;
    enum lp_outcome outcome;
    int64_t solve_iterations, next_look; /* of this solve; work at which to look at the cutoff */
    double objective, bound;
    double surplus;        /* scaled: by which a proof of infeasibility holds */
    double *reduced_costs; /* scaled, and those of the bound */
    int32_t *changed;
    int64_t *work, *iterations;
    struct pool pool;
};

/* Has no cuts and no basis yet. False if out of memory; free it either way. */
bool relaxation_create(struct relaxation *relaxation, const struct mip *problem, int64_t *work,
                       int64_t *iterations);
void relaxation_free(struct relaxation *relaxation);
/* Takes a basis, or with NULL that of the logicals. False if out of memory. */
bool relaxation_start(struct relaxation *relaxation, const uint8_t *column_status,
                      const uint8_t *row_status);
/* Saves or loads the cuts and the basis. */
void relaxation_archive(struct relaxation *relaxation, struct archive *archive);

void relaxation_begin(struct relaxation *relaxation, const struct domain *domain,
                      struct lp_request request);
/* Goes on with the solve, for at most so many iterations, and about so much work. */
void relaxation_advance(struct relaxation *relaxation, int64_t work, int64_t iterations);
/* After a solve that was not careful and has pruned: its proof, in `r`. */
struct refutation relaxation_refutation(const struct relaxation *relaxation, double *r);

/* The cuts are rows a'x <= upper. False if out of memory. */
bool relaxation_add_cuts(struct relaxation *relaxation, const struct sparse *cuts,
                         const double *upper);
/* After an optimum: counts it in the cuts' ages. */
void relaxation_age_cuts(struct relaxation *relaxation);
/* Whether a cut is slack, and older than this. */
bool cut_is_stale(const struct relaxation *relaxation, int32_t cut, int32_t most_age);
/* Drops all such. False if out of memory. */
bool relaxation_drop_cuts(struct relaxation *relaxation, int32_t most_age);

static inline int32_t cut_count(const struct relaxation *relaxation)
{
    return relaxation->model->rows - relaxation->problem->rows;
}

static inline bool is_pruned(enum lp_outcome outcome)
{
    return outcome == LP_INFEASIBLE || outcome == LP_CUT_OFF;
}

/* A variable is a column, or after those a row's activity. */
static inline double relaxation_value(const struct relaxation *relaxation, int32_t variable)
{
    return relaxation->basis->stages.tableau.x[variable] * relaxation->basis->form.units[variable];
}

/* After a solve with a bound: by how much that rises for each unit that the column moves from the
 * bound that this calls for, which is left in `*at`. */
double relaxation_reduced_cost(const struct relaxation *relaxation, int32_t column, double *at);

#endif
