/* Brings the matrix by rows up to date at the end of a round. */
#ifndef SADDLE_PRESOLVE_REWRITE_H
#define SADDLE_PRESOLVE_REWRITE_H

#include "presolve/reduction.h"

/* In place: drops what was removed, and applies the doubleton equalities' replacements. */
void rewrite_with_columns(struct presolve *p);
/* The same for the rows that replace implied free columns, in new memory. */
void rewrite_with_rows(struct presolve *p);

#endif
