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

/* Some programs write names as they are, with hyphens or leading digits, and separate all tokens by
 * blanks. They are known by the comments that open their files. */
enum lp_writer {
    WRITER_UNKNOWN,
    WRITER_PLAIN_NAMES, /* PuLP and GLPK: names may start with anything, but hold no sign */
    WRITER_ANY_NAMES    /* Gurobi, HiGHS and SCIP */
};

struct tokens {
    enum token kind;
    char *text; /* as written, and valid until the next token */
    double value;
    bool starts_line;
    bool touches_operand; /* no blank parts it from the name or number before it */
    bool follows_hyphen;  /* it is typed against a minus sign that touches an operand */
    char *line, *start;   /* of the token */
    char *rest;           /* of the line, after the token and any blanks */
    int64_t text_capacity;
    /* What the file has shown so far. */
    enum lp_writer writer;
    bool opens_with_title; /* a first line like PuLP's */
    bool typed_tightly, has_spaced_signs;
    bool sense_has_colon; /* as lp_solve's has */
    struct lines *lines;
    struct builder *builder;
};

/* Moves to the next token. */
bool tokens_next(struct tokens *tokens);
/* If the line goes on with `words`, in any letter case, moves past them and returns true. */
bool tokens_skip(struct tokens *tokens, const char *words);

/* The start of the text between blanks that holds the token. */
const char *tokens_unbroken_text(const struct tokens *tokens);
/* Refuses `text`, which can be one name or a subtraction. */
bool refuse_hyphen(struct builder *builder, int64_t line, const char *text);

/* Whether `name` reads as one word wherever it stands. */
bool is_plain_lp_name(const char *name);

#endif
