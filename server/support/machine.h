/* What this process may use of the machine, given its affinity, its resource limits, and its
 * control group and that group's parents. */
#ifndef SERVER_SUPPORT_MACHINE_H
#define SERVER_SUPPORT_MACHINE_H

#include <stdint.h>

int64_t available_cores(void);
int64_t available_memory(void);

#endif
