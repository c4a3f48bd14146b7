/* Judges the barrier's iterates: whether they still gain, pass the criterion or show a ray. */
#ifndef SADDLE_BARRIER_JUDGE_H
#define SADDLE_BARRIER_JUDGE_H

#include "barrier/state.h"

/* A point in the presolved LP's units, which is valid until the next call. */
struct reduced_point barrier_read_out(struct barrier *barrier, struct point scaled);
/* Puts it in the answer, and evaluates it there. */
void barrier_evaluate(struct barrier *barrier, struct point scaled);

/* The status that the iterate establishes. Keeps it if it is the best so far. */
enum saddle_status barrier_examine(struct barrier *barrier);
/* The status that the last direction proves, or "in progress". */
enum saddle_status barrier_look_for_rays(struct barrier *barrier);

/* Ends at the point that the answer holds. */
enum saddle_event barrier_leave(struct barrier *barrier, enum saddle_status status);
/* Ends at the best iterate. */
enum saddle_event barrier_conclude(struct barrier *barrier, enum saddle_status status);

#endif
