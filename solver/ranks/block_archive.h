/* Saves a vector of which each rank has a block. */
#ifndef SADDLE_RANKS_BLOCK_ARCHIVE_H
#define SADDLE_RANKS_BLOCK_ARCHIVE_H

#include "support/archive.h"
#include "support/parallel.h"

/* Like archive_scattered, but every rank calls it, and saves the elements of all. */
void archive_from_blocks(struct archive *archive, struct extent extent, struct scatter *scatter,
                         void *values, size_t element_size);

#endif
