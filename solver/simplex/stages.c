#include "simplex/stages.h"

#include "simplex/basic_solution.h"
#include "simplex/crossover.h"
#include "simplex/far_bounds.h"
#include "simplex/primal.h"
#include "simplex/ray_push.h"
#include "simplex/shifts.h"

/* A start that is far from the optimum gets larger pivots from a looser tolerance. */
#define FIRST_TOLERANCE 1e-7
#define WARM_TOLERANCE 1e-9
/* Below this tolerance, x and d are computed anew after every pivot. */
#define ROUNDING_OF_UPDATES 1e-14
/* Crossover's first basis is free to leave out any column, and so can ask for more. */
static const struct pivot_rule USUAL_RULE = {0.1, 1e-11}, CAREFUL_RULE = {0.5, 1e-11},
                               CHOOSY_RULE = {0.1, 1e-3};
enum {
    MOST_ROUNDS = 12,
    MOST_FALSE_ENDS = 20,
    /* Pushes may come in any order, so those that need a new factorization wait for each other. */
    MOST_POSTPONED = 30,
    SETBACKS_BEFORE_CARE = 5,
    WORK_PER_STEP = 200,
    /* What goes with a factorization, for each variable: a copy of the state, and a few scans. */
    WORK_AROUND_FACTOR = 12,
    /* A restored solve repeats the steps since the last factorization, and the trace gets its
     * points only there. So one follows after this much work, beyond twice its own. */
    MOST_WORK_BETWEEN_FACTORS = 400000000
};

bool stages_create(struct stages *s, const struct standard_form *form, int32_t most_basic)
{
    *s = (struct stages){.most_candidates = most_basic, .factor = FACTOR_IS_DUE};
    if (!tableau_create(&s->tableau, form, most_basic))
        return false;
    struct pool *pool = &s->tableau.pool;
    pricing_create(&s->pricing, pool, form->variables);
    s->breakpoints = NEW_ARRAY(pool, struct dual_breakpoint, (int64_t)form->variables + 1);
    s->candidates = NEW_ARRAY(pool, int32_t, most_basic);
    s->tableau.numbers.tolerance = FIRST_TOLERANCE;
    return !pool->failed;
}

void stages_free(struct stages *s)
{
    tableau_free(&s->tableau);
}

static void enter(struct stages *s, enum stage stage)
{
    struct tableau *t = &s->tableau;
    if (stage == STAGE_PRIMAL)
        primal_reset_weights(t);
    else if (s->numbers.stage != STAGE_PHASE_ONE && !s->keeps_weights)
        fill_vector(t->weights, 1, t->variables);
    if (stage != STAGE_DUAL || s->numbers.stage != STAGE_PHASE_ONE)
        t->numbers.perturbations = t->numbers.degenerate_steps = 0;
    s->numbers.stage = stage;
    s->numbers.next_push = s->numbers.pass = 0;
    s->numbers.false_ends = 0;
}

bool stages_start_from_point(struct stages *s, struct point point)
{
    enter(s, STAGE_DUAL_PUSH);
    return crossover_start(&s->tableau, point);
}

void stages_start_from_logicals(struct stages *s)
{
    struct tableau *t = &s->tableau;
    copy_vector(t->d, t->cost, t->variables);
    memset(t->states + t->form->lp.columns, BASIC, (size_t)t->form->lp.rows);
    place_by_reduced_costs(t);
    enter(s, STAGE_LOGICALS);
}

void stages_start_from_basis(struct stages *s, const uint8_t *statuses)
{
    struct tableau *t = &s->tableau;
    for (int32_t j = 0; j < t->variables; j++) {
        if (statuses[j] == SADDLE_FREE)
            put_to_rest(t, j, false);
        else
            place_at_bound(t, j, statuses[j] == SADDLE_AT_UPPER);
        t->states[j] = statuses[j] == SADDLE_BASIC ? BASIC : t->states[j];
    }
    t->numbers.tolerance = WARM_TOLERANCE;
    enter(s, STAGE_DUAL);
}

void stages_start_from_blocks(struct stages *s)
{
    s->numbers.stage = STAGE_DUAL;
    s->numbers.next_push = 0;
    s->tableau.numbers.perturbations = s->tableau.numbers.has_shifted_costs = true;
}

void stages_start_from_ray(struct stages *s, const double *y)
{
    ray_push_start(&s->tableau, y);
    s->tableau.numbers.tolerance = WARM_TOLERANCE;
    enter(s, STAGE_RAY_PUSH);
}

static void refresh(struct stages *s)
{
    if (s->may_flip)
        flip_to_reduced_costs(&s->tableau);
    s->may_flip = false;
    if (s->numbers.stage == STAGE_RAY_PUSH)
        compute_values(&s->tableau);
    else if (s->numbers.stage == STAGE_PRIMAL)
        primal_refresh(&s->tableau, &s->pricing);
    else if (!is_crossover(s))
        dual_refresh(&s->tableau, &s->pricing);
    s->is_fresh = true;
}

void stages_start_again(struct stages *s, struct feasibility kept)
{
    struct tableau *t = &s->tableau;
    copy_vector(t->cost, t->form->cost, t->variables);
    copy_vector(t->lower, t->form->lower, t->variables);
    copy_vector(t->upper, t->form->upper, t->variables);
    for (int32_t j = 0; j < t->variables; j++)
        if (t->states[j] != BASIC)
            put_to_rest(t, j, t->states[j] == FIXED ? t->d[j] < 0 : t->states[j] == CAN_FALL);
    t->numbers = (struct tableau_numbers){.random = t->numbers.random, .tolerance = WARM_TOLERANCE};
    s->numbers = (struct stage_numbers){0};
    s->factored_at = 0;
    s->may_flip = !kept.primal && !kept.dual;
    enter(s, kept.primal ? STAGE_PRIMAL : STAGE_DUAL);
    if (s->factor != FACTOR_IS_READY) {
        s->factor = FACTOR_IS_DUE;
        return;
    }
    s->numbers.factorizations = 1;
    refresh(s);
}

/* Returns how far the variable has moved. */
static double take_bounds(struct tableau *t, int32_t j)
{
    double before = t->x[j];
    t->lower[j] = t->form->lower[j];
    t->upper[j] = t->form->upper[j];
    if (t->states[j] == BASIC)
        return 0;
    put_to_rest(t, j, fabs(t->d[j]) > t->numbers.tolerance ? t->d[j] < 0 : is_nearer_upper(t, j));
    if (cost_violation(t, j) > t->numbers.tolerance)
        shift_cost(t, j, 0);
    return t->x[j] - before;
}

void stages_follow_bounds(struct stages *s, const int32_t *variables, int32_t count,
                          double tolerance)
{
    struct tableau *t = &s->tableau;
    bool can_update = s->factor == FACTOR_IS_READY && !t->numbers.has_shifted_bounds &&
                      tolerance >= t->numbers.tolerance &&
                      (s->numbers.stage == STAGE_DUAL || s->pricing.infeasibilities == 0);
    t->numbers.tolerance = tolerance;
    s->numbers.rounds = s->numbers.setbacks = 0;
    restore_bounds(t);
    enter(s, STAGE_DUAL);
    for (int32_t k = 0; k < count; k++) {
        double move = take_bounds(t, variables[k]);
        if (can_update && move != 0)
            note_move(t, variables[k], move);
    }
    if (can_update) {
        follow_moves(t);
        dual_list_candidates(t, &s->pricing);
        count_work(t, 2 * (int64_t)t->form->lp.rows);
        s->is_fresh = false;
    } else if (s->factor == FACTOR_IS_READY) {
        refresh(s);
    }
}

/* Logicals come first, so that they keep their rows. */
static void begin_factorization(struct stages *s)
{
    struct tableau *t = &s->tableau;
    int32_t count = 0;
    for (int32_t k = 0, m = t->form->lp.rows; k < t->variables && count < s->most_candidates; k++) {
        int32_t j = k < m ? t->form->lp.columns + k : k - m;
        s->candidates[count] = j;
        count += t->states[j] == BASIC;
    }
    bool is_first_of_crossover = is_crossover(s) && s->numbers.iterations == 0;
    lu_begin(&t->lu, s->candidates, count,
             is_first_of_crossover                         ? CHOOSY_RULE
             : s->numbers.setbacks >= SETBACKS_BEFORE_CARE ? CAREFUL_RULE
                                                           : USUAL_RULE);
    s->factor = FACTOR_IS_UNDER_WAY;
}

/* The factorization may have left columns out, and put logicals in their place. */
static void adopt_factored_basis(struct stages *s)
{
    struct tableau *t = &s->tableau;
    bool is_repaired = false;
    for (int32_t j = 0; j < t->variables; j++) {
        if (lu_has_column(&t->lu, j) == (t->states[j] == BASIC))
            continue;
        is_repaired = true;
        t->weights[j] = 1;
        if (t->states[j] != BASIC)
            t->states[j] = BASIC;
        else if (is_crossover(s) && s->numbers.stage != STAGE_RAY_PUSH)
            crossover_make_nonbasic(t, j);
        else
            put_to_rest(t, j, is_nearer_upper(t, j));
    }
    s->numbers.setbacks += is_repaired && s->numbers.iterations > 0;
    s->numbers.next_push = is_repaired || s->numbers.postponed > 0 ? 0 : s->numbers.next_push;
    s->numbers.postponed = 0;
    count_work(t, WORK_AROUND_FACTOR * (int64_t)t->variables);
}

static void leave_logicals(struct stages *s)
{
    struct tableau *t = &s->tableau;
    bool is_dual_feasible = place_by_reduced_costs(t);
    enter(s, is_dual_feasible ? STAGE_DUAL : STAGE_PHASE_ONE);
    perturb_costs(t);
    if (!is_dual_feasible)
        set_phase_one_bounds(t);
}

static void rest_all_between_bounds(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++)
        if (t->states[j] == OFF_BOUNDS)
            put_to_rest(t, j, is_nearer_upper(t, j));
}

static enum stages_report give_up(struct stages *s)
{
    struct tableau *t = &s->tableau;
    restore_costs(t);
    restore_bounds(t);
    rest_all_between_bounds(t);
    compute_values(t);
    compute_reduced_costs(t);
    return STAGES_STUCK;
}

static void begin_pace(struct stages *s)
{
    memset(s->numbers.trend, 0, sizeof s->numbers.trend);
    s->numbers.paced_from.iterations = s->numbers.iterations;
    s->numbers.paced_from.work = s->tableau.numbers.work + s->tableau.lu.sweep.work;
}

static enum stages_report factor(struct stages *s)
{
    if (s->factor == FACTOR_IS_DUE)
        begin_factorization(s);
    enum lu_progress progress = lu_factor(&s->tableau.lu);
    if (progress != LU_DONE)
        return progress == LU_WORKING     ? STAGES_WORKING
               : progress == LU_TOO_LARGE ? STAGES_TOO_LARGE
                                          : STAGES_NO_MEMORY;
    s->factor = FACTOR_IS_READY;
    s->factored_at = s->tableau.numbers.work;
    if (blocks_done(&s->numbers) > 0)
        stages_start_from_blocks(s);
    adopt_factored_basis(s);
    if (lu_is_mostly_filling(&s->tableau.lu)) {
        s->factor = FACTOR_IS_DUE;
        return STAGES_WORKING;
    }
    s->numbers.factorizations++;
    if (s->numbers.stage == STAGE_LOGICALS)
        leave_logicals(s);
    refresh(s);
    if (s->numbers.factorizations == 1 || s->numbers.iterations == s->numbers.paced_from.iterations)
        begin_pace(s);
    return s->numbers.setbacks < MOST_SETBACKS ? STAGES_WORKING : give_up(s);
}

void stages_begin_round(struct stages *s, double tolerance)
{
    struct tableau *t = &s->tableau;
    s->numbers.rounds = tolerance < t->numbers.tolerance ? 0 : s->numbers.rounds + 1;
    t->numbers.tolerance = tolerance;
    restore_bounds(t);
    enter(s, STAGE_DUAL);
    refresh(s);
}

bool stages_seek_near_vertex(struct stages *s)
{
    enum far_move move = next_far_move(&s->tableau, &s->numbers.far_moves);
    if (move == PUSH_RESTING)
        enter(s, STAGE_PRIMAL_PUSH);
    else if (move != NO_FAR_MOVE)
        stages_begin_round(s, s->tableau.numbers.tolerance);
    return move != NO_FAR_MOVE;
}

static void end_phase_one(struct stages *s)
{
    restore_bounds(&s->tableau);
    place_by_reduced_costs(&s->tableau);
    enter(s, STAGE_DUAL);
}

static enum stages_report end_stage(struct stages *s)
{
    struct tableau *t = &s->tableau;
    switch (s->numbers.stage) {
    case STAGE_DUAL_PUSH:
        enter(s, STAGE_PRIMAL_PUSH);
        break;
    case STAGE_RAY_PUSH:
    case STAGE_PRIMAL_PUSH:
        rest_all_between_bounds(t);
        enter(s, STAGE_DUAL);
        begin_pace(s);
        break;
    case STAGE_PHASE_ONE:
        end_phase_one(s);
        break;
    case STAGE_DUAL:
        if (!t->numbers.has_shifted_costs)
            return STAGES_OPTIMAL;
        restore_costs(t);
        enter(s, STAGE_PRIMAL);
        break;
    default:
        if (!t->numbers.has_shifted_bounds)
            return STAGES_OPTIMAL;
        if (s->numbers.rounds >= MOST_ROUNDS)
            return give_up(s);
        stages_begin_round(s, t->numbers.tolerance);
        return STAGES_WORKING;
    }
    refresh(s);
    return STAGES_WORKING;
}

void stages_pass_over_candidate(struct stages *s)
{
    s->numbers.setbacks++;
    if (is_crossover(s))
        s->numbers.next_push++;
    else
        pricing_drop(&s->pricing, &s->tableau, s->candidate);
}

static enum step take_step(struct stages *s)
{
    switch (s->numbers.stage) {
    case STAGE_RAY_PUSH: {
        enum step step = ray_push(&s->tableau, s->breakpoints, &s->numbers.next_push);
        s->candidate = s->numbers.next_push;
        return step;
    }
    case STAGE_DUAL_PUSH:
        return dual_push(&s->tableau, s->breakpoints, s->numbers.pass, &s->numbers.next_push);
    case STAGE_PRIMAL_PUSH:
        return primal_push(&s->tableau, &s->numbers.next_push);
    case STAGE_PRIMAL:
        return primal_step(&s->tableau, &s->pricing, &s->candidate);
    default:
        return dual_step(&s->tableau, &s->pricing, s->breakpoints, &s->candidate);
    }
}

bool factor_is_stale(const struct stages *s)
{
    const struct tableau *t = &s->tableau;
    int64_t refresh = is_crossover(s) ? 0 : 2 * standard_form_size(t->form);
    return lu_is_stale(&t->lu, WORK_AROUND_FACTOR * (int64_t)t->variables + refresh) ||
           t->numbers.work - s->factored_at > MOST_WORK_BETWEEN_FACTORS + 2 * t->lu.factor_work;
}

static bool may_postpone(const struct stages *s)
{
    return (s->numbers.stage == STAGE_DUAL_PUSH || s->numbers.stage == STAGE_PRIMAL_PUSH) &&
           s->numbers.postponed < MOST_POSTPONED;
}

static enum stages_report iterate(struct stages *s)
{
    struct tableau *t = &s->tableau;
    enum step step = take_step(s);
    if (step == STEP_TAKEN_WITHOUT_UPDATE ||
        (step == STEP_TAKEN && t->numbers.tolerance < ROUNDING_OF_UPDATES)) {
        s->numbers.iterations++;
        s->numbers.setbacks++;
        s->factor = FACTOR_IS_DUE;
    } else if (step == STEP_TAKEN) {
        s->numbers.iterations++;
        s->is_fresh = false;
        if (factor_is_stale(s))
            s->factor = FACTOR_IS_DUE;
    } else if (step == STEP_UNSTABLE && lu_updates(&t->lu) > 0 && may_postpone(s)) {
        s->numbers.postponed++;
        s->numbers.next_push++;
    } else if (step == STEP_NONE_LEFT && s->numbers.stage == STAGE_DUAL_PUSH &&
               s->numbers.pass < LAST_PASS) {
        s->numbers.pass++;
        s->numbers.next_push = 0;
    } else if ((step == STEP_UNSTABLE && lu_updates(&t->lu) > 0) ||
               (step == STEP_NONE_LEFT && s->numbers.postponed > 0)) {
        s->factor = FACTOR_IS_DUE;
    } else if (step == STEP_UNSTABLE ||
               (step == STEP_FOUND_RAY && s->numbers.stage == STAGE_PHASE_ONE)) {
        stages_pass_over_candidate(s);
    } else if (step == STEP_FOUND_RAY) {
        return s->numbers.stage == STAGE_PRIMAL ? STAGES_COLUMN_RAY : STAGES_ROW_RAY;
    } else if (step == STEP_NONE_LEFT && !s->is_fresh) {
        refresh(s);
        if (++s->numbers.false_ends > MOST_FALSE_ENDS)
            return end_stage(s);
    } else if (step == STEP_NONE_LEFT) {
        return end_stage(s);
    }
    return step == STEP_NO_MEMORY ? STAGES_NO_MEMORY : STAGES_WORKING;
}

static void note_infeasibilities(struct stages *s)
{
    struct trend_mark *trend = s->numbers.trend;
    int64_t work = s->tableau.numbers.work - s->numbers.paced_from.work;
    s->numbers.infeasibilities = s->pricing.infeasibilities;
    if (2 * work < 3 * trend[0].work)
        return;
    memmove(trend + 1, trend, (TREND_MARKS - 1) * sizeof *trend);
    trend[0] = (struct trend_mark){work, s->numbers.iterations - s->numbers.paced_from.iterations,
                                   s->pricing.infeasibilities};
}

enum stages_report stages_advance(struct stages *s)
{
    enum stages_report report = s->factor == FACTOR_IS_READY ? iterate(s) : factor(s);
    if (s->factor != FACTOR_IS_UNDER_WAY)
        note_infeasibilities(s);
    count_work(&s->tableau, WORK_PER_STEP + lu_take_work(&s->tableau.lu));
    return report;
}
