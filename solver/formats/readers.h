/* Model files become models, and back. A reader streams: it holds one line at a time, and puts
 * rows, columns and entries into a builder. read.c undoes any compression and tells MPS from LP
 * format by content. The writers of these formats disagree on details, so a reader follows the
 * convention of the program named in the file's header, and refuses a file that could mean two
 * things. */
#ifndef SADDLE_FORMATS_READERS_H
#define SADDLE_FORMATS_READERS_H

#include "formats/lines.h"
#include "model/builder.h"

/* Each reads all the lines into the builder. docs/formats.md lists the conventions they follow. */
bool read_mps(struct lines *lines, struct builder *builder);
bool read_lp(struct lines *lines, struct builder *builder);

/* Refuses a part of a model that is not linear, such as "quadratic terms". */
bool refuse_part(struct builder *builder, int64_t line, const char *part);

#endif
