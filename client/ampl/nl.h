/* Between AMPL's files and Saddle's messages. Only this part knows the AMPL solver library, whose
 * header defines many short names. */
#ifndef AMPL_NL_H
#define AMPL_NL_H

#include "client/cli/arguments.h"
#include "proto/submission.h"

struct session;

/* Reads the options, and the .nl file that the words name. Ends the program after complaining if it
 * cannot. `url` and `shows_progress` are the options that are not the solver's. */
struct session *read_problem(char **words, struct submission *problem, const char **url,
                             bool *shows_progress);
/* Writes the .sol file, and frees the session. */
void write_solution(struct session *session, const struct saddle_model *model,
                    const Saddle__Result *result);

#endif
