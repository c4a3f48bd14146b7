#include "integer/visit.h"

#include "integer/propagation/witness.h"

/* From here on, neighbouring whole numbers are too close to tell apart. */
#define LARGEST_BRANCH 1e15

/* The witness if it is in the node and could still improve on the incumbent, and otherwise NULL. */
static const double *witness_of_node(const struct walk *self)
{
    if (!CHECKS_WITNESS || !improving_witness(self->subproblem))
        return NULL;
    const struct subproblem *subproblem = self->subproblem;
    const struct mip *problem = &subproblem->problem;
    double objective = objective_of(problem, subproblem->witness);
    for (int32_t at = self->node.decision; at != NO_DECISION; at = self->tree.decisions[at].parent)
        if (!satisfies_change(subproblem->witness, self->tree.decisions[at].change))
            return NULL;
    REQUIRE_OF_WITNESS(subproblem->witness,
                       is_about_at_most(self->node.bound, objective, fabs(objective)),
                       "a node's bound");
    REQUIRE_OF_WITNESS(subproblem->witness,
                       is_within_bounds(subproblem->witness, subproblem->domain.lower,
                                        subproblem->domain.upper, problem->columns),
                       "propagation");
    return subproblem->witness;
}

static bool is_root(const struct walk *self)
{
    return self->node.decision == NO_DECISION;
}

static void leave_node(struct walk *self, bool has_pushed)
{
    tree_release(&self->tree, self->node);
    self->subproblem->counts.nodes++;
    self->portfolio.record.tried = 0;
    self->record.has_pushed = has_pushed;
    self->stage = BETWEEN_VISITS;
}

static void close_node(struct walk *self)
{
    REQUIRE_OF_WITNESS(witness_of_node(self), false, "closing a node");
    leave_node(self, false);
}

static bool is_cut_off(const struct walk *self)
{
    return self->subproblem->domain.is_empty ||
           self->node.bound >= self->subproblem->incumbent.cutoff;
}

static void put_back(struct walk *self)
{
    if (is_cut_off(self)) {
        close_node(self);
        return;
    }
    tree_push(&self->tree, self->node);
    self->record.has_pushed = true;
    self->stage = BETWEEN_VISITS;
}

/* The child with the given change is visited first. */
static void branch(struct walk *self, struct bound_change first)
{
    double value = self->subproblem->point.x[first.column];
    witness_of_node(self);
    for (int k = 0; k < 2; k++) {
        struct bound_change change = k == 0 ? opposite_of(first) : first;
        struct node child = tree_child(&self->tree, self->node, change);
        child.distance = is_fractional(value) ? (float)fabs(change.value - value) : 0;
        tree_push(&self->tree, child);
    }
    leave_node(self, true);
}

/* A column tends to go on the way that it has gone since the root. If it has hardly moved, the
 * branch up comes first, since that one usually fixes more of the other columns. */
static enum direction likely_direction(const struct walk *self, int32_t j)
{
    double value = self->subproblem->point.x[j], moved = value - self->root_values[j];
    return fabs(moved) > 0.4 ? moved > 0 : UP;
}

/* For a node whose solution is no incumbent, and yet has no fractional value to branch on. It is
 * divided at the value that is least whole, or with `takes_any` even at one that is. Failing that,
 * it keeps its bound for good. */
static void branch_without_fraction(struct walk *self, bool takes_any)
{
    const struct subproblem *subproblem = self->subproblem;
    const struct domain *domain = &subproblem->domain;
    double *x = subproblem->point.x, farthest = takes_any ? -1 : 0;
    int32_t best = -1;
    for (int32_t k = 0; k < subproblem->problem.integer_count; k++) {
        int32_t j = subproblem->problem.integers[k];
        x[j] = clamp(finite_or_zero(x[j]), domain->lower[j], domain->upper[j]);
        if (!is_fixed(domain, j) && distance_to_whole(x[j]) > farthest &&
            fabs(x[j]) < LARGEST_BRANCH) {
            best = j;
            farthest = distance_to_whole(x[j]);
        }
    }
    if (best >= 0) {
        double below = smaller(floor(x[best]), domain->upper[best] - 1);
        branch(self, (struct bound_change){best, DOWN, below});
        return;
    }
    self->tree.unsolved_bound = smaller(self->tree.unsolved_bound, self->node.bound);
    leave_node(self, false);
}

static void solve(struct walk *self, enum accuracy accuracy)
{
    self->accuracy = accuracy;
    self->stage = SOLVING;
    subproblem_solve(self->subproblem, accuracy, 0);
}

static void note_first_outcome(struct walk *self)
{
    const struct search_tree *tree = &self->tree;
    struct subproblem *subproblem = self->subproblem;
    if (self->node.distance > 0 && !is_root(self) &&
        tree->path_length == depth_of(tree, self->node.decision))
        note_branch(subproblem, tree->decisions[self->node.decision].change, self->node.distance,
                    self->node.bound,
                    subproblem->domain.trail_length - tree->path[tree->path_length - 1].trail);
    self->node.distance = 0;
}

void visit_begin(struct walk *self, struct node node)
{
    self->node = node;
    if (tree_enter(&self->tree, &self->subproblem->domain, node.decision)) {
        solve(self, USUAL);
    } else {
        note_first_outcome(self);
        subproblem_learn(self->subproblem);
        close_node(self);
    }
}

static void try_whole_point(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    enum offer offer = incumbent_offer(&subproblem->incumbent, subproblem->point.x);
    if (is_cut_off(self))
        close_node(self);
    else if (self->accuracy != CAREFUL)
        solve(self, CAREFUL);
    else
        branch_without_fraction(self, offer == OFFER_INFEASIBLE);
}

/* Returns whether the point is still within the integers' bounds. */
static bool tighten_node(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    struct domain *domain = &subproblem->domain;
    struct reduced_costs *costs = is_root(self) ? &self->root_costs : &self->node_costs;
    int64_t trail = domain->trail_length;
    double tolerance = self->accuracy == CAREFUL ? 0 : INTEGRALITY_TOLERANCE;
    if (!is_root(self) && subproblem->incumbent.cutoff == INFINITY)
        return true;
    reduced_costs_take(costs, subproblem);
    bool is_within = fix_by_reduced_costs(costs, subproblem);
    for (; trail < domain->trail_length; trail++) {
        int32_t j = domain->trail[trail].change.column;
        double value = subproblem->point.x[j];
        is_within &= !subproblem->problem.is_integer[j] ||
                     fabs(value - clamp(value, domain->lower[j], domain->upper[j])) <= tolerance;
    }
    if (is_root(self) && !domain->is_empty)
        domain_commit(domain);
    return is_within;
}

static bool cuts(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    if (is_root(self))
        return cut_at_root(&self->cutting, subproblem);
    return subproblem->counts.nodes == self->record.plunge_began_at &&
           cut_in_tree(&self->cutting, subproblem);
}

/* Dives go better from a root that has its cuts. A local search cannot wait that long. */
static bool wants_heuristics(const struct walk *self)
{
    return root_has_its_cuts(&self->cutting) || self->subproblem->is_nested;
}

static void use_fractional_point(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    if (is_root(self))
        copy_vector(self->root_values, subproblem->point.x, subproblem->problem.columns);
    subproblem_round(subproblem, &subproblem->point);
    witness_of_node(self);
    if (is_cut_off(self)) {
        close_node(self);
    } else if (wants_heuristics(self) && portfolio_begin(&self->portfolio, subproblem)) {
        self->stage = RUNNING_HEURISTIC;
    } else if (cuts(self)) {
        self->portfolio.record.tried = 0;
        put_back(self);
    } else {
        branching_begin(&self->branching, subproblem);
        self->stage = CHOOSING_BRANCH;
    }
}

static void use_optimum(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    self->node.bound = larger(self->node.bound, subproblem->relaxation.bound);
    relaxation_age_cuts(&subproblem->relaxation);
    subproblem_read(subproblem, &subproblem->point);
    bool is_within = tighten_node(self);
    if (is_cut_off(self))
        close_node(self);
    else if (!is_within)
        solve(self, self->accuracy);
    else if (subproblem->point.fractional_count == 0)
        try_whole_point(self);
    else
        use_fractional_point(self);
}

/* A solve that rounding has defeated is tried once more, from nothing. */
static void end_solve(struct walk *self)
{
    struct relaxation *relaxation = &self->subproblem->relaxation;
    self->branching.record.node_solves += self->node.distance > 0;
    self->branching.record.node_pivots +=
        self->node.distance > 0 ? relaxation->solve_iterations : 0;
    note_first_outcome(self);
    if (is_pruned(relaxation->outcome)) {
        subproblem_learn(self->subproblem);
        close_node(self);
    } else if (relaxation->outcome == LP_OPTIMAL) {
        use_optimum(self);
    } else if (self->accuracy == CAREFUL) {
        subproblem_read(self->subproblem, &self->subproblem->point);
        branch_without_fraction(self, true);
    } else if (relaxation_start(relaxation, NULL, NULL)) {
        solve(self, CAREFUL);
    } else {
        self->subproblem->failed = true;
    }
}

static void impose_on_node(struct walk *self, struct bound_change change)
{
    struct domain *domain = &self->subproblem->domain;
    REQUIRE_OF_WITNESS(witness_of_node(self), satisfies_change(self->subproblem->witness, change),
                       "strong branching");
    /* There may be no end to inferences that fix nothing, so a node limit must count them. */
    self->subproblem->counts.nodes +=
        change.value != (change.direction == UP ? domain->upper : domain->lower)[change.column];
    if (!is_root(self)) {
        struct node narrower = tree_child(&self->tree, self->node, change);
        tree_release(&self->tree, self->node);
        self->node = narrower;
    } else if (domain_impose(domain, change)) {
        domain_commit(domain);
    }
    put_back(self);
}

static void choose_branch(struct walk *self)
{
    enum branching_step step = branching_step(&self->branching, self->subproblem);
    int32_t j = self->branching.best.column;
    if (step == BRANCHING_HAS_INFERRED)
        impose_on_node(self, self->branching.inference);
    else if (step == BRANCHING_HAS_CHOSEN && is_cut_off(self))
        close_node(self);
    else if (step == BRANCHING_HAS_CHOSEN)
        branch(self, branch_from(j, likely_direction(self, j), self->subproblem->point.x[j]));
}

void visit_step(struct walk *self)
{
    if (self->stage == SOLVING)
        end_solve(self);
    else if (self->stage == CHOOSING_BRANCH)
        choose_branch(self);
    else if (!portfolio_step(&self->portfolio))
        put_back(self);
}
