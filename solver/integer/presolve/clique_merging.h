/* Clique merging (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020). A literal is one value of a
 * binary, and a clique is a set of literals of which at most one holds. Most rows with binaries
 * show one. A row that is nothing but a clique is extended by literals that exclude all its own,
 * and then takes the place of every such row that it contains. So a + b <= 1, b + c <= 1 and a + c
 * <= 1 become a + b + c <= 1, which is both smaller and tighter. */
#ifndef SADDLE_INTEGER_PRESOLVE_CLIQUE_MERGING_H
#define SADDLE_INTEGER_PRESOLVE_CLIQUE_MERGING_H

#include "integer/presolve/tightening.h"

/* A row that has been replaced loses its bounds. False if out of memory. */
bool merge_cliques(struct saddle_model *model, int64_t most_work, struct tightening *outcome);

#endif
