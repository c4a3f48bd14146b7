/* Reads the model that a command is given, with its starting basis. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "client/cli/arguments.h"
#include "proto/submission.h"

#define FORMAT_FLAG {"format", INPUT_FORMATS, "needed only for protobuf and mpmodel", 0}
#define READ_BASIS_FLAG {"read-basis", "FILE", "start from this basis, in the MPS basis format", 0}

/* Shows the model's warnings. Returns an exit code, and has complained unless that is EXIT_OK. Free
 * the submission either way. */
int read_input(const struct arguments *arguments, struct submission *input);

#endif
