/* Branch and cut, a bounded piece at a time:
 *
 *     presolve -> a first plan -> the root's LP, by any phase -> the crew's walks through the tree
 *        ^                                                                |
 *        +---------- a restart, once many columns are fixed --------------+
 *
 * Factors and a half-done dive cannot be saved. So every so often, when the crew is at rest, the
 * search drops an anchor: it saves itself, and goes on from what it has saved. A search that is
 * created from the last anchor therefore repeats the very same steps. Anchors are spaced by counted
 * work, in proportion to their size, so they take a small share of it however large the tree grows.
 * While the root's LP is being solved, that solve's own checkpoint serves instead. Presolve is not
 * saved but done again, with the bounds of each restart. */
#ifndef SADDLE_INTEGER_SEARCH_H
#define SADDLE_INTEGER_SEARCH_H

#include "integer/searcher.h"

/* A piece of branch and cut after which there is nothing new to show. */
struct activity_report quiet_activity(void);

/* It fills in the task's `searcher`. NULL if out of memory. */
struct search *search_create(struct search_task task);
struct search_report search_advance(struct search *search, struct resources resources);
/* Brings the task's memory up to date. False if out of memory. */
bool search_remember(struct search *search);
void search_free(struct search *search);

#endif
