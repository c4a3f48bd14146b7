/* Algorithm 1 of the paper, a bounded piece at a time. */
#ifndef SADDLE_FIRST_ORDER_MAIN_LOOP_H
#define SADDLE_FIRST_ORDER_MAIN_LOOP_H

#include "first_order/driver.h"

enum saddle_event iterate(struct driver *driver);

#endif
