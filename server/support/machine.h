/* What this process may use of the machine, given its affinity, its resource limits, and its
 * control group and that group's parents. */
#ifndef SERVER_SUPPORT_MACHINE_H
#define SERVER_SUPPORT_MACHINE_H

#include <stdint.h>

int64_t available_cores(void);
int64_t available_memory(void);
/* After `bytes` have been freed, and before someone else is promised them: takes them back from
 * malloc, which might keep them for one thread, unless they are little beside `max_memory`. */
void give_back_memory(int64_t bytes, int64_t max_memory);

#endif
