/* Cuts a window of a chain (chain.h) at the fewest nodes that part its first level from its last.
 *
 * A maximum flow finds how few those are. There are usually many such cuts, one between any two
 * hours, and the same flow yields them all (Picard and Queyranne, 1980). */
#ifndef SADDLE_LINEAR_DISSECTION_WINDOW_H
#define SADDLE_LINEAR_DISSECTION_WINDOW_H

#include "linear/dissection/graph.h"

/* `levels` and `places` are by number in the window, which is in breadth-first order. Place 2k is
 * the piece before cut k, and place 2k + 1 is that cut. Pieces between two cuts have at least
 * `least_piece` nodes. Returns the number of cuts, or 0 if out of
 * memory. */
int32_t cut_window(const struct ordered_graph *graph, struct part window, const int32_t *levels,
                   int32_t least_piece, int32_t *places);

#endif
