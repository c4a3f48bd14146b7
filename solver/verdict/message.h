/* What a result's status means for this model, in words. */
#ifndef SADDLE_VERDICT_MESSAGE_H
#define SADDLE_VERDICT_MESSAGE_H

#include "verdict/answer.h"

/* Writes the message of a result that is otherwise complete. */
void explain_result(struct saddle_result *result, const struct answer *answer);

#endif
