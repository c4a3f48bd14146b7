/* The last touches to a cut before it becomes a candidate. Fixed columns and tiny coefficients are
 * removed, large ones shrink, and the bound is moved out by what rounding may have done. A cut on
 * integers alone is scaled to whole coefficients if it can be, and its bound is rounded. */
#ifndef SADDLE_INTEGER_CUTS_DRAFT_H
#define SADDLE_INTEGER_CUTS_DRAFT_H

#include "integer/cuts/separation.h"

/* For the separation's `cut` <= upper, which it clears. Says whether that has become a candidate.
 */
bool offer_cut(struct separation *separation, double upper);

#endif
