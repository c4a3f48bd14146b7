/* Orders a part by minimum degree, with regard to its halo: its neighbours in the separators. */
#ifndef SADDLE_LINEAR_DISSECTION_LEAF_H
#define SADDLE_LINEAR_DISSECTION_LEAF_H

#include "linear/dissection/graph.h"

/* Threads may order parts at once that have no edge between them. False if out of memory. */
bool order_leaf(const struct ordered_graph *graph, struct part part);

#endif
