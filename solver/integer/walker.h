/* One member of a crew: a walk, with an LP, a domain and an incumbent of its own, that works in
 * turns. Where a turn ends depends only on counted work. A limit may interrupt it, and it then goes
 * on as if nothing had. */
#ifndef SADDLE_INTEGER_WALKER_H
#define SADDLE_INTEGER_WALKER_H

#include "integer/searcher.h"
#include "integer/walk.h"

struct walker {
    struct subproblem subproblem;
    struct walk walk;
    int64_t until; /* the work at which its turn ends */
    bool rests;    /* it begins no visit */
    bool saves_memory;
    int64_t nogoods_shared;
};

/* It has the root, but no basis yet. NULL if out of memory. */
struct walker *walker_create(const struct reduction *reduction, const struct mip *problem,
                             const struct search_task *task);
void walker_free(struct walker *walker);
/* These two are for walkers that are between visits. The first gives a new one all that the other
 * has but its nodes, and is false if out of memory. */
bool walker_take_after(struct walker *walker, struct walker *other);
void walker_archive(struct walker *walker, struct archive *archive);

void walker_begin_turn(struct walker *walker, int64_t work, bool rests, bool saves_memory);
/* Takes at most so many iterations and nodes of it, and returns what it has taken. */
struct search_counts walker_take_turn(struct walker *walker, int64_t iterations, int64_t nodes);

static inline bool has_turn(const struct walker *walker)
{
    const struct walk *walk = &walker->walk;
    return walker->subproblem.counts.work < walker->until &&
           !(walker->rests ? is_between_visits(walk) : walk_is_over(walk));
}

static inline bool walker_has_failed(const struct walker *walker)
{
    return subproblem_has_failed(&walker->subproblem) || walker->walk.tree.failed;
}

/* The memory for a solve of a model, and that for a walker without its tree. */
int64_t bytes_for(const struct saddle_model *model);
int64_t walker_bytes(const struct walker *walker);

#endif
