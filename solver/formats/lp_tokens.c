#include "formats/lp_tokens.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/number.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define FAIL(...) fail_at_line(tokens->builder->error, tokens->lines->number, __VA_ARGS__)

static bool ends_word(char c)
{
    switch (c) {
    case '+':
    case '-':
    case '*':
    case '^':
    case '<':
    case '>':
    case '=':
    case ':':
    case '[':
    case '\\':
        return true;
    default:
        return (unsigned char)c <= ' ';
    }
}

/* Replaces the characters that documents put in formulas by those that they stand for. */
static void replace_typography(char *line)
{
    static const char *const pairs[][2] = {
        {"\u2212", "-"}, {"\u2013", "-"}, {"\u2264", "<="}, {"\u2265", ">="},
        {"\u00a0", " "}, {"\u202f", " "}, {"\u00d7", "*"},  {"\u200b", ""},
    };
    char *out = line;
    while (*line) {
        int k = (unsigned char)*line < 0x80 ? COUNT_OF(pairs) : 0;
        while (k < COUNT_OF(pairs) && strncmp(line, pairs[k][0], strlen(pairs[k][0])) != 0)
            k++;
        if (k == COUNT_OF(pairs)) {
            *out++ = *line++;
            continue;
        }
        out = mempcpy(out, pairs[k][1], strlen(pairs[k][1]));
        line += strlen(pairs[k][0]);
    }
    *out = '\0';
}

/* Moves `rest` to the next token, or makes it NULL at the end of the file. */
static void skip_to_token(struct tokens *tokens)
{
    for (tokens->starts_line = false;;) {
        char *at = tokens->rest ? skip_blanks(tokens->rest) : NULL;
        char *close = at && at[0] == '\\' && at[1] == '*' ? strstr(at + 2, "*\\") : NULL;
        if (close) {
            tokens->rest = close + 2;
        } else if (at && *at != '\0' && *at != '\\') {
            tokens->rest = at;
            return;
        } else {
            tokens->starts_line = true;
            tokens->rest = lines_next(tokens->lines);
            if (!tokens->rest)
                return;
            replace_typography(tokens->rest);
        }
    }
}

/* Subscripts belong to a name whatever they hold, as in flow[a-b,3] and x(-1). */
static char *word_end(char *at)
{
    for (bool closed = true;; at++) {
        if (closed && (*at == '[' || *at == '(')) {
            char *close = at + strcspn(at, *at == '[' ? "] \t" : ") \t");
            closed = *close == ']' || *close == ')';
            at = closed ? close : at;
        }
        if (ends_word(*at))
            return at;
    }
}

static bool take(struct tokens *tokens, enum token kind, char *end)
{
    int64_t length = end - tokens->rest;
    if (!RESERVE(tokens->text, tokens->text_capacity, length + 1))
        return out_of_memory(tokens->builder->error);
    *(char *)mempcpy(tokens->text, tokens->rest, (size_t)length) = '\0';
    tokens->kind = kind;
    tokens->rest = skip_blanks(end);
    return true;
}

static bool refuse_lp_solve(struct tokens *tokens)
{
    return FAIL("this looks like lp_solve's format, which Saddle does not read; write CPLEX LP "
                "format, or convert it with lp_solve -parse -wfmps");
}

static bool take_word(struct tokens *tokens)
{
    char *at = tokens->rest, *end = word_end(at);
    if (end == at)
        return FAIL("unexpected '%c'", *at);
    if (end[-1] == ';' || strncmp(at, "/*", 2) == 0 || strncmp(at, "//", 2) == 0)
        return refuse_lp_solve(tokens);
    bool label = *skip_blanks(end) == ':';
    if (!take(tokens, label ? TOKEN_LABEL : TOKEN_WORD, end))
        return false;
    tokens->rest += label;
    return true;
}

static bool take_relation(struct tokens *tokens)
{
    char *at = tokens->rest;
    size_t length = strspn(at, "<=>");
    bool less = memchr(at, '<', length), greater = memchr(at, '>', length);
    if (length > 2 || (less && greater) || (length == 2 && at[0] == at[1] && at[0] != '='))
        return FAIL("'%.*s' is not a relation (<=, >= or =)", (int)(length < 8 ? length : 8), at);
    tokens->value = less ? -1 : greater;
    return take(tokens, TOKEN_RELATION, at + length);
}

bool tokens_next(struct tokens *tokens)
{
    skip_to_token(tokens);
    char *at = tokens->rest;
    if (!at) {
        tokens->kind = TOKEN_END;
        return !tokens->lines->failed;
    }
    if (strncmp(at, "->", 2) == 0 || strncmp(at, "<->", 3) == 0)
        return refuse_part(tokens->builder, tokens->lines->number, "indicator constraints");
    if (*at == '[' || *at == '^')
        return refuse_part(tokens->builder, tokens->lines->number, "quadratic terms");
    if (*at == '<' || *at == '=' || *at == '>')
        return take_relation(tokens);
    tokens->value = *at == '-' ? -1 : 1;
    if (*at == '+' || *at == '-' || *at == '*')
        return take(tokens, *at == '*' ? TOKEN_TIMES : TOKEN_SIGN, at + 1);
    char *end = (char *)scan_decimal(at, false, &tokens->value);
    if (!end || (tokens->starts_line && *skip_blanks(word_end(at)) == ':'))
        return take_word(tokens);
    bool fortran = (*end | 32) == 'd' && (end[1] == '+' || end[1] == '-') &&
                   memchr(at, '.', (size_t)(end - at));
    if (*end != '\0' && (strchr(",./'_(", *end) || fortran) &&
        !(*end == '_' && !isdigit((unsigned char)end[1])))
        return FAIL("'%.*s' is not a number", (int)strcspn(at, " \t") % 80, at);
    return take(tokens, TOKEN_NUMBER, end);
}

bool tokens_skip(struct tokens *tokens, const char *words)
{
    size_t length = strlen(words);
    if (strncasecmp(tokens->rest, words, length) != 0 || !ends_word(tokens->rest[length]))
        return false;
    tokens->rest = skip_blanks(tokens->rest + length);
    tokens->rest += *tokens->rest == ':';
    return true;
}

bool is_plain_lp_name(const char *name)
{
    static const char *const reserved[] = {
        "inf",      "infinity", "nan",    "free",     "st",      "s.t.",     "st.",      "subject",
        "such",     "bound",    "bounds", "gen",      "general", "generals", "int",      "integer",
        "integers", "bin",      "binary", "binaries", "semi",    "semis",    "sos",      "end",
        "lazy",     "user",     "pwlobj", "min",      "max",     "minimize", "maximize",
    };
    for (int k = 0; k < COUNT_OF(reserved); k++)
        if (strcasecmp(name, reserved[k]) == 0)
            return false;
    for (const char *at = name; *at; at++)
        if (*at == ';' || *at == '/' || *at == '\xe2' || *at == '\xc2' ||
            strncmp(at, "\u00d7", 2) == 0)
            return false;
    return *name && !strchr("0123456789.,[(", *name) && *word_end((char *)name) == '\0';
}
