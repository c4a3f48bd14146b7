#ifndef SADDLE_SUPPORT_NUMBER_H
#define SADDLE_SUPPORT_NUMBER_H

#include "saddle.h"

/* Reads the decimal that `text` starts with, correctly rounded, and returns its end; NULL if there
 * is none. With `fortran`, the exponent may follow a D. Too large a value becomes infinite. */
const char *scan_decimal(const char *text, bool fortran, double *value);

/* The same in extended precision, for a text that scan_decimal accepts. */
long double scan_long_decimal(const char *text);
/* Writes all the digits of an extended-precision value. */
void format_long_decimal(long double value, char text[SADDLE_NUMBER_SIZE]);

#endif
