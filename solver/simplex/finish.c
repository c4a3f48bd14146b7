#include "simplex/finish.h"

#include "simplex/far_bounds.h"
#include "verdict/guard.h"
#include "verdict/vertex.h"

/* A basis that is no vertex is taken on as far as this. */
#define TIGHTEST_TOLERANCE 1e-25
enum {
    PASSES_PER_RAY = 20
};

double largest_tolerated(const struct tableau *t)
{
    double largest = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        double violation = larger(fabs(bound_violation(t, j)), cost_violation(t, j));
        largest = violation <= t->numbers.tolerance ? larger(largest, violation) : largest;
    }
    return largest;
}

static bool is_exact(struct finish f, bool snaps)
{
    answer_take(f.answer, read_vertex(f.readout, &f.stages->tableau, snaps), false, f.threads);
    answer_evaluate(f.answer, f.threads);
    f.answer->has_moved = true;
    return basis_is_exact(f.answer);
}

enum saddle_status test_vertex(struct finish f, bool is_stuck)
{
    struct tableau *t = &f.stages->tableau;
    if (!is_stuck && stages_seek_near_vertex(f.stages))
        return SADDLE_IN_PROGRESS;
    double left = largest_tolerated(t);
    bool can_go_on = left > TIGHTEST_TOLERANCE && f.stages->numbers.setbacks < MOST_SETBACKS;
    /* Beside far values the verdict cannot see a small violation, which may prove infeasibility. */
    bool may_hide = can_go_on && left > TIGHT_TOLERANCE && has_far_values(t);
    if (!may_hide && (is_exact(f, true) || is_exact(f, false))) {
        f.answer->is_exact = true;
        f.answer->shortfall = rests_between_bounds(t) ? SHORT_OF_NEAR_BOUNDS : NO_SHORTFALL;
        return SADDLE_OPTIMAL;
    }
    if (can_go_on) {
        stages_begin_round(f.stages, smaller(TIGHTENING * t->numbers.tolerance, left / 2));
        return SADDLE_IN_PROGRESS;
    }
    f.answer->has_basis = false;
    return SADDLE_NUMERICAL_ERROR;
}

enum saddle_status test_ray(struct finish f, enum ray_kind kind, bool *is_feasible)
{
    struct tableau *t = &f.stages->tableau;
    count_work(t, PASSES_PER_RAY * standard_form_size(t->form));
    if (!proves_ray(f.readout, t, kind, f.stages->candidate, f.answer)) {
        stages_pass_over_candidate(f.stages);
        return SADDLE_IN_PROGRESS;
    }
    answer_take(f.answer, read_point(f.readout, t), false, f.threads);
    if (kind == ROW_RAY)
        return SADDLE_PRIMAL_INFEASIBLE;
    /* With shifted bounds the point may not be feasible, and then the model may have no such point.
     */
    answer_evaluate(f.answer, f.threads);
    f.answer->has_moved = true;
    *is_feasible = answer_is_exactly_feasible(f.answer);
    if (*is_feasible || t->numbers.tolerance <= TIGHT_TOLERANCE)
        return SADDLE_DUAL_INFEASIBLE;
    tighten(f.stages);
    return SADDLE_IN_PROGRESS;
}
