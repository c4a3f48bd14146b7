#include "integer/tree.h"

#include <stdlib.h>

void search_tree_free(struct search_tree *tree)
{
    free(tree->decisions);
    free(tree->heap.at);
    free(tree->stack.at);
    free(tree->path);
}

static void retain(struct search_tree *tree, int32_t decision)
{
    if (decision != NO_DECISION)
        tree->decisions[decision].users++;
}

static void make_free(struct search_tree *tree, int32_t decision)
{
    tree->decisions[decision].parent = tree->first_free;
    tree->first_free = decision;
    tree->free_count++;
}

static void release(struct search_tree *tree, int32_t decision)
{
    while (decision != NO_DECISION && --tree->decisions[decision].users == 0) {
        int32_t parent = tree->decisions[decision].parent;
        make_free(tree, decision);
        decision = parent;
    }
}

void tree_release(struct search_tree *tree, struct node node)
{
    release(tree, node.decision);
}

struct node tree_child(struct search_tree *tree, struct node parent, struct bound_change change)
{
    retain(tree, parent.decision);
    int32_t decision = tree->first_free;
    if (decision != NO_DECISION) {
        tree->first_free = tree->decisions[decision].parent;
        tree->free_count--;
    } else if (tree->decision_count < INT32_MAX &&
               RESERVE(tree->decisions, tree->decision_capacity, tree->decision_count + 1)) {
        decision = (int32_t)tree->decision_count++;
    } else {
        tree->failed = true;
        return parent;
    }
    tree->decisions[decision] =
        (struct decision){change, parent.decision, depth_of(tree, parent.decision) + 1, 1};
    return (struct node){parent.bound, decision, 0};
}

static bool append(struct search_tree *tree, struct node_list *list, struct node node)
{
    tree->failed |= !RESERVE(list->at, list->capacity, list->count + 1);
    if (!tree->failed)
        list->at[list->count++] = node;
    return !tree->failed;
}

void tree_push(struct search_tree *tree, struct node node)
{
    append(tree, &tree->stack, node);
}

static bool comes_before(const struct search_tree *tree, struct node one, struct node other)
{
    return one.bound != other.bound ? one.bound < other.bound
                                    : depth_of(tree, one.decision) > depth_of(tree, other.decision);
}

static void sift_down(struct search_tree *tree, int64_t place, struct node node)
{
    struct node *heap = tree->heap.at;
    for (int64_t child; (child = 2 * place + 1) < tree->heap.count; place = child) {
        child += child + 1 < tree->heap.count && comes_before(tree, heap[child + 1], heap[child]);
        if (!comes_before(tree, heap[child], node))
            break;
        heap[place] = heap[child];
    }
    heap[place] = node;
}

static struct node pop_heap(struct search_tree *tree)
{
    struct node best = tree->heap.at[0];
    tree->heap.count--;
    sift_down(tree, 0, tree->heap.at[tree->heap.count]);
    return best;
}

struct node tree_pop(struct search_tree *tree)
{
    return tree->stack.count > 0 ? tree->stack.at[--tree->stack.count] : pop_heap(tree);
}

static void put_in_heap(struct search_tree *tree, struct node node)
{
    if (!append(tree, &tree->heap, node))
        return;
    struct node *heap = tree->heap.at;
    int64_t place = tree->heap.count - 1;
    for (; place > 0 && comes_before(tree, node, heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = node;
}

void tree_end_plunge(struct search_tree *tree)
{
    while (tree->stack.count > 0)
        put_in_heap(tree, tree_pop(tree));
}

static struct node take_best(struct search_tree *tree)
{
    struct node_list *stack = &tree->stack;
    if (stack->count == 0 || (tree->heap.count > 0 && tree->heap.at[0].bound <= stack->at[0].bound))
        return pop_heap(tree);
    struct node best = stack->at[0];
    memmove(stack->at, stack->at + 1, (size_t)--stack->count * sizeof *stack->at);
    return best;
}

/* The decisions are copied from the last to the first, and each becomes the parent of the copy
 * before it. */
void tree_hand_over(struct search_tree *from, struct search_tree *to)
{
    struct node node = take_best(from), copy = {node.bound, NO_DECISION, node.distance};
    int32_t child = NO_DECISION;
    for (int32_t at = node.decision; at != NO_DECISION; at = from->decisions[at].parent) {
        int32_t made =
            tree_child(to, (struct node){.decision = NO_DECISION}, from->decisions[at].change)
                .decision;
        if (to->failed)
            return;
        to->decisions[made].depth = from->decisions[at].depth;
        *(child == NO_DECISION ? &copy.decision : &to->decisions[child].parent) = made;
        child = made;
    }
    tree_release(from, node);
    put_in_heap(to, copy);
}

static void prune_list(struct search_tree *tree, struct node_list *list, double cutoff)
{
    int64_t kept = 0;
    for (int64_t k = 0; k < list->count; k++) {
        if (list->at[k].bound < cutoff)
            list->at[kept++] = list->at[k];
        else
            tree_release(tree, list->at[k]);
    }
    list->count = kept;
}

void tree_prune(struct search_tree *tree, double cutoff)
{
    prune_list(tree, &tree->stack, cutoff);
    prune_list(tree, &tree->heap, cutoff);
    for (int64_t place = tree->heap.count / 2 - 1; place >= 0; place--)
        sift_down(tree, place, tree->heap.at[place]);
    tree->unsolved_bound = tree->unsolved_bound < cutoff ? tree->unsolved_bound : INFINITY;
}

static void shorten_path(struct search_tree *tree, struct domain *domain, int64_t length)
{
    if (length < tree->path_length)
        domain_undo(domain, tree->path[length].trail);
    while (tree->path_length > length)
        release(tree, tree->path[--tree->path_length].decision);
}

bool tree_enter(struct search_tree *tree, struct domain *domain, int32_t decision)
{
    int32_t depth = depth_of(tree, decision), shared = depth;
    tree->failed |= !RESERVE(tree->path, tree->path_capacity, depth + 1);
    if (tree->failed)
        return false;
    for (int32_t at = decision;
         shared > 0 && (shared > tree->path_length || tree->path[shared - 1].decision != at);
         shared--)
        at = tree->decisions[at].parent;
    shorten_path(tree, domain, shared);
    for (int32_t level = depth; level > shared; level--) {
        tree->path[level - 1].decision = decision;
        decision = tree->decisions[decision].parent;
    }
    while (tree->path_length < depth && !domain->is_empty) {
        struct step_of_path *step = &tree->path[tree->path_length++];
        retain(tree, step->decision);
        step->trail = domain->trail_length;
        domain_impose(domain, tree->decisions[step->decision].change);
    }
    return !domain->is_empty;
}

static bool is_decision(const struct search_tree *tree, int32_t decision)
{
    return decision >= NO_DECISION && decision < tree->decision_count;
}

/* Counts one more user. Returns whether the decision and its past make sense. */
static bool adopt(struct search_tree *tree, int32_t decision, const struct mip *problem)
{
    while (is_decision(tree, decision) && decision != NO_DECISION) {
        struct decision *d = &tree->decisions[decision];
        if (d->users++ > 0)
            return true;
        if (!is_sound_change(d->change, problem->columns) || !is_decision(tree, d->parent) ||
            d->depth != (int64_t)depth_of(tree, d->parent) + 1)
            return false;
        decision = d->parent;
    }
    return decision == NO_DECISION;
}

void tree_archive(struct search_tree *tree, struct archive *archive, const struct mip *problem)
{
    ARCHIVE_VALUE(archive, tree->unsolved_bound);
    ARCHIVE_LIST(archive, tree->decisions, tree->decision_count, tree->decision_capacity);
    ARCHIVE_LIST(archive, tree->heap.at, tree->heap.count, tree->heap.capacity);
    ARCHIVE_LIST(archive, tree->stack.at, tree->stack.count, tree->stack.capacity);
    if (!archive->loading || archive->failed)
        return;
    bool is_sound = true;
    for (int64_t k = 0; k < tree->decision_count; k++)
        tree->decisions[k].users = 0;
    for (int64_t k = 0; is_sound && k < open_nodes(tree); k++) {
        struct node node =
            k < tree->heap.count ? tree->heap.at[k] : tree->stack.at[k - tree->heap.count];
        is_sound = adopt(tree, node.decision, problem);
    }
    archive_require(archive, is_sound, "is inconsistent");
    tree->path_length = tree->free_count = 0;
    tree->first_free = NO_DECISION;
    while (tree->decision_count > 0 && tree->decisions[tree->decision_count - 1].users == 0)
        tree->decision_count--;
    for (int64_t k = tree->decision_count - 1; k >= 0; k--)
        if (tree->decisions[k].users == 0)
            make_free(tree, (int32_t)k);
}
