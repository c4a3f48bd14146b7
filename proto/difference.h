/* Differences, and a repair's report, as messages. Each is NULL if the arena fails. */
#ifndef PROTO_DIFFERENCE_H
#define PROTO_DIFFERENCE_H

#include "proto/convert.h"

/* With one page of each list. */
Saddle__Difference *difference_to_message(struct arena *arena,
                                          const struct saddle_difference *difference,
                                          struct page page);
/* Of a repair's last step. */
Saddle__RepairReport *repair_to_message(struct arena *arena, const struct saddle_repair_step *step);

#endif
