/* Text in an LP file that can be read in two ways.
 *
 * People type 3x-2y for a sum, and some programs write buy_2024-01 or 2030wind for one name. Where
 * no header names such a program (lp_tokens.h), the file is read as people type it. This module
 * watches how each name is used, and at the end refuses the file if the other reading is as likely,
 * or warns if it is merely possible. A file that has a + or a relation typed against an operand
 * cannot be from such a program, and raises no doubt. */
#ifndef SADDLE_FORMATS_LP_AMBIGUITY_H
#define SADDLE_FORMATS_LP_AMBIGUITY_H

#include "formats/lp_tokens.h"

/* The LP reader's flags of a column. */
enum {
    COLUMN_HAS_LOWER = 1,
    COLUMN_SEEN_ALONE = 2, /* between blanks, so it is certainly a name */
    COLUMN_DOUBTED = 4
};

enum {
    MOST_DOUBTS = 64
};

/* The first places at which names touch a minus sign or a number. Begins zeroed. */
struct ambiguities {
    int count;
    struct doubt {
        int32_t column;
        int64_t line;
        bool is_hyphen;
        char text[80]; /* from blank to blank */
    } doubts[MOST_DOUBTS];
};

/* Notes that the current token names `column`. */
void watch_name(struct ambiguities *ambiguities, const struct tokens *token, int32_t column);
/* After the last token. Returns false if the file is refused. */
bool settle_ambiguities(const struct ambiguities *ambiguities, const struct tokens *token);

#endif
