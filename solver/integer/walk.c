#include "integer/walk.h"

#include "support/error.h"

/* A plunge goes on while its bound is within this share of the gap from the least. */
#define NEAR_LEAST_BOUND 0.25
enum {
    LONGEST_PLUNGE = 100 /* in nodes; after so many it only goes on downwards */
};

bool walk_create(struct walk *self, struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    *self = (struct walk){subproblem, EMPTY_TREE, .record = {.pruned_for = INFINITY, INFINITY}};
    branching_create(&self->branching, &self->pool, problem);
    portfolio_create(&self->portfolio, &self->pool, problem);
    self->root_costs = reduced_costs_create(&self->pool, problem);
    self->node_costs = reduced_costs_create(&self->pool, problem);
    self->root_values = NEW_ARRAY(&self->pool, double, problem->columns);
    tree_push(&self->tree, (struct node){-INFINITY, NO_DECISION, 0});
    return !self->pool.failed && !self->tree.failed;
}

void walk_free(struct walk *self)
{
    search_tree_free(&self->tree);
    cutting_free(&self->cutting);
    pool_free(&self->pool);
}

static bool plunge_goes_on(const struct walk *self)
{
    const struct search_tree *tree = &self->tree;
    if (tree->stack.count == 0)
        return false;
    double least = tree_bound(tree), gap = self->subproblem->incumbent.cutoff - least;
    double rise = tree->stack.at[tree->stack.count - 1].bound - least;
    return !(rise > NEAR_LEAST_BOUND * gap) &&
           (self->record.has_pushed ||
            self->subproblem->counts.nodes - self->record.plunge_began_at < LONGEST_PLUNGE);
}

/* An empty domain at the root leaves no node. */
static void tighten_globally(struct walk *self)
{
    struct subproblem *subproblem = self->subproblem;
    self->record.fixed_for = subproblem->incumbent.cutoff;
    self->record.learnt = subproblem->domain.nogoods.learnt;
    domain_recall(&subproblem->domain);
    if (tree_enter(&self->tree, &subproblem->domain, NO_DECISION) &&
        fix_by_reduced_costs(&self->root_costs, subproblem))
        domain_commit(&subproblem->domain);
    else
        tree_prune(&self->tree, -INFINITY);
}

static void choose_node(struct walk *self, bool saves_memory)
{
    struct subproblem *subproblem = self->subproblem;
    if (!saves_memory && !plunge_goes_on(self)) {
        tree_end_plunge(&self->tree);
        self->record.plunge_began_at = subproblem->counts.nodes;
    }
    if (self->tree.stack.count == 0 && (subproblem->incumbent.cutoff < self->record.fixed_for ||
                                        subproblem->domain.nogoods.learnt > self->record.learnt))
        tighten_globally(self);
    if (open_nodes(&self->tree) > 0)
        visit_begin(self, tree_pop(&self->tree));
}

void walk_prune(struct walk *self)
{
    double cutoff = self->subproblem->incumbent.cutoff;
    if (cutoff < self->record.pruned_for)
        tree_prune(&self->tree, self->record.pruned_for = cutoff);
}

void walk_step(struct walk *self, bool saves_memory)
{
    if (is_between_visits(self))
        choose_node(self, saves_memory);
    else
        visit_step(self);
    walk_prune(self);
    self->subproblem->failed |= self->tree.failed;
}

static void archive_subproblem(struct subproblem *subproblem, struct archive *archive)
{
    struct domain *domain = &subproblem->domain;
    int32_t n = subproblem->problem.columns;
    ARCHIVE_VALUE(archive, subproblem->counts);
    ARCHIVE_VALUE(archive, subproblem->random);
    archive_require(archive, counts_are_sound(subproblem->counts), "is inconsistent");
    nogoods_archive(&domain->nogoods, archive);
    ARCHIVE_ARRAY(archive, domain->global_lower, n);
    ARCHIVE_ARRAY(archive, domain->global_upper, n);
    archive_sparse(archive, &subproblem->pseudocosts.columns[0][0].gain,
                   (n + 1) * (int64_t)(2 * sizeof(struct branch_history) / sizeof(double)));
    relaxation_archive(&subproblem->relaxation, archive);
    if (archive->loading && !archive->failed)
        domain_reset(domain);
}

void walk_archive(struct walk *self, struct archive *archive)
{
    struct subproblem *subproblem = self->subproblem;
    const struct mip *problem = &subproblem->problem;
    ARCHIVE_VALUE(archive, self->record);
    ARCHIVE_VALUE(archive, self->branching.record);
    ARCHIVE_VALUE(archive, self->portfolio.record);
    ARCHIVE_VALUE(archive, self->root_costs.bound);
    ARCHIVE_ARRAY(archive, self->root_costs.integers, problem->integer_count);
    archive_sparse(archive, self->root_values, problem->columns);
    cutting_archive(&self->cutting, archive, problem->columns);
    tree_archive(&self->tree, archive, problem);
    archive_subproblem(subproblem, archive);
    if (archive->loading && !archive->failed) {
        copy_vector(subproblem->point.x, self->root_values, problem->columns);
        tighten_globally(self);
    }
    if (self->tree.failed || subproblem_has_failed(subproblem))
        archive->failed = !out_of_memory(archive->error);
}
