/* All that comes before the barrier's first step, in the order of these functions. Each takes what
 * it can from the saved state, and sets the stage that follows. Those that return bool are false if
 * out of memory. */
#ifndef SADDLE_BARRIER_SET_UP_H
#define SADDLE_BARRIER_SET_UP_H

#include "barrier/state.h"

bool barrier_scale(struct barrier *barrier);
/* Ends the turn if the price or the memory is too much. Otherwise the caller may see what memory is
 * wanted, before the next advance spends it. */
enum saddle_event barrier_order(struct barrier *barrier);
/* Ends the phase if presolve has pointed at a ray. */
enum saddle_event barrier_make_form(struct barrier *barrier);
bool barrier_lay_out(struct barrier *barrier);

/* Writes what they read. */
void barrier_save(void *state, struct archive *archive);

#endif
