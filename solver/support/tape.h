/* Records what is written to an archive, so that it can be encoded later and on another thread.
 * Recording only copies bytes; scattering, leaving out zeros and checksums wait for tape_play. */
#ifndef SADDLE_SUPPORT_TAPE_H
#define SADDLE_SUPPORT_TAPE_H

#include "support/archive.h"

/* Begins zeroed. Free `bytes` when done. */
struct tape {
    char *bytes;
    int64_t size, capacity;
};

/* Empties the tape, and makes `archive` record on it. The archive fails if memory runs out. */
void tape_record(struct tape *tape, struct archive *archive, struct saddle_error *error);
/* Repeats the recorded calls on an archive that saves. */
void tape_play(const struct tape *tape, struct archive *archive);

#endif
