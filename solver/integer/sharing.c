#include "integer/sharing.h"

enum {
    SHORT_NOGOOD = 12
};

static void share_incumbent(struct walker *const *walkers, int count)
{
    const struct incumbent *best = &walkers[0]->subproblem.incumbent;
    for (int k = 1; k < count; k++)
        if (walkers[k]->subproblem.incumbent.objective < best->objective)
            best = &walkers[k]->subproblem.incumbent;
    for (int k = 0; k < count; k++) {
        struct incumbent *own = &walkers[k]->subproblem.incumbent;
        if (best->objective < own->objective)
            incumbent_take(own, best->x);
        walk_prune(&walkers[k]->walk);
    }
}

static void share_pseudocosts(struct walker *const *walkers, int count)
{
    for (int from = 0; from < count; from++) {
        struct pseudocosts *source = &walkers[from]->subproblem.pseudocosts;
        for (int to = 0; to < count; to++)
            if (to != from)
                pseudocosts_take_news(&walkers[to]->subproblem.pseudocosts, source);
        source->news_count = 0;
    }
}

/* A walker's own are the last that it has. */
static void share_nogoods(struct walker *const *walkers, int count)
{
    struct {
        int64_t begin, end;
    } news[count];
    for (int k = 0; k < count; k++) {
        const struct nogoods *nogoods = &walkers[k]->subproblem.domain.nogoods;
        news[k].end = nogoods->count;
        news[k].begin = more(0, nogoods->count - (nogoods->learnt - walkers[k]->nogoods_shared));
    }
    for (int from = 0; from < count; from++) {
        const struct nogoods *source = &walkers[from]->subproblem.domain.nogoods;
        for (int64_t k = news[from].begin; k < fewer(news[from].end, source->count); k++)
            for (int to = 0; to < count && source->list[k].length <= SHORT_NOGOOD; to++)
                if (to != from)
                    domain_learn(&walkers[to]->subproblem.domain, members_of(source, (int32_t)k),
                                 source->list[k].length);
    }
    for (int k = 0; k < count; k++)
        walkers[k]->nogoods_shared = walkers[k]->subproblem.domain.nogoods.learnt;
}

/* The least bound among the nodes that a walker can do without. */
static double bound_to_spare(const struct walker *walker)
{
    const struct search_tree *tree = &walker->walk.tree;
    bool needs_one = !walker->rests && is_between_visits(&walker->walk);
    return open_nodes(tree) > needs_one ? tree_bound(tree) : INFINITY;
}

/* The walker with the best node deals its best ones out, to those that have none as good. */
static void share_nodes(struct walker *const *walkers, int count)
{
    struct walker *giver = walkers[0];
    for (int k = 1; k < count; k++)
        giver = bound_to_spare(walkers[k]) < bound_to_spare(giver) ? walkers[k] : giver;
    for (int k = 0; k < count; k++)
        if (!walkers[k]->rests && bound_to_spare(giver) < tree_bound(&walkers[k]->walk.tree))
            tree_hand_over(&giver->walk.tree, &walkers[k]->walk.tree);
}

void share_among(struct walker *const *walkers, int count)
{
    share_incumbent(walkers, count);
    share_pseudocosts(walkers, count);
    if (count <= 1)
        return;
    share_nogoods(walkers, count);
    share_nodes(walkers, count);
}
