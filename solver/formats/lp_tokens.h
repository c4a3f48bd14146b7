/* The tokens of CPLEX LP format. Whether a word is a keyword depends on where it stands, which is
 * for the parser to say. */
#ifndef SADDLE_FORMATS_LP_TOKENS_H
#define SADDLE_FORMATS_LP_TOKENS_H

#include "formats/readers.h"

enum token {
    TOKEN_END, /* of the file */
    TOKEN_WORD,
    TOKEN_LABEL, /* a word and its colon */
    TOKEN_NUMBER,
    TOKEN_SIGN,     /* `value` is 1 or -1 */
    TOKEN_RELATION, /* `value` is -1 for <=, 0 for = and 1 for >= */
    TOKEN_TIMES
};

struct tokens {
    enum token kind;
    char *text; /* as written, and valid until the next token */
    double value;
    bool starts_line;
    char *rest; /* of the line, after the token and any blanks */
    int64_t text_capacity;
    struct lines *lines;
    struct builder *builder;
};

/* Moves to the next token. */
bool tokens_next(struct tokens *tokens);
/* If the line goes on with `words`, in any letter case, moves past them and returns true. */
bool tokens_skip(struct tokens *tokens, const char *words);

/* Whether `name` reads as one word wherever it stands. */
bool is_plain_lp_name(const char *name);

#endif
