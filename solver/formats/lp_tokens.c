#include "formats/lp_tokens.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/number.h"
#include "support/numeric.h"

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

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* PuLP's title is only the problem's name, so the two lines after it must be as PuLP's are too. */
static void recognise_writer(struct tokens *tokens, const char *line)
{
    static const char *const headers[] = {"\\ LP format - for model browsing",
                                          "\\ File written by HiGHS", "\\ SCIP STATISTICS"};
    for (int k = 0; !tokens->text && k < COUNT_OF(headers); k++)
        if (starts_with(line, headers[k]))
            tokens->writer = WRITER_ANY_NAMES;
    if (tokens->lines->number == 1 && starts_with(line, "\\* Problem: ")) {
        tokens->writer = WRITER_PLAIN_NAMES;
    } else if (tokens->lines->number == 1) {
        tokens->opens_with_title =
            starts_with(line, "\\* ") && strcmp(line + 3 + strcspn(line + 3, " "), " *\\") == 0;
    } else if (tokens->lines->number == 2) {
        tokens->opens_with_title &= strcmp(line, "Minimize") == 0 || strcmp(line, "Maximize") == 0;
    } else if (tokens->lines->number == 3 && tokens->opens_with_title) {
        size_t label = strcspn(line, " ");
        tokens->writer = label > 0 && line[label - 1] == ':' ? WRITER_PLAIN_NAMES : WRITER_UNKNOWN;
    }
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
            tokens->rest = tokens->line = lines_next(tokens->lines);
            if (!tokens->rest)
                return;
            if (!tokens->text || tokens->lines->number <= 3)
                recognise_writer(tokens, tokens->line);
            if (tokens->writer == WRITER_UNKNOWN)
                replace_typography(tokens->line);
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

/* A known writer's names end only where no name could go on. */
static char *written_word_end(const struct tokens *tokens, char *at)
{
    const char *inside_names = tokens->writer == WRITER_ANY_NAMES ? "+-*^[" : "";
    for (at = word_end(at); *at && strchr(inside_names, *at);)
        at = word_end(at + 1);
    return at;
}

/* Where a row's name ends, if one starts here. Before its colon it may hold anything but a blank.
 */
static char *label_end(const struct tokens *tokens, char *at)
{
    char *end = at + strcspn(at, " \t\\");
    bool is_whole = end > at + 1 && end[-1] == ':';
    if (is_whole && (tokens->writer != WRITER_UNKNOWN || !memchr(at, ':', (size_t)(end - at - 1))))
        return end - 1;
    end = word_end(at);
    return end > at && *skip_blanks(end) == ':' ? end : NULL;
}

const char *tokens_unbroken_text(const struct tokens *tokens)
{
    const char *at = tokens->start;
    while (at > tokens->line && !is_blank(at[-1]) && at[-1] != ':')
        at--;
    return at;
}

bool refuse_hyphen(struct builder *builder, int64_t line, const char *text)
{
    return fail_at_line(builder->error, line,
                        "'%.*s' can be one name or a subtraction; put blanks around a minus sign, "
                        "and for names with hyphens use MPS format",
                        (int)fewer(80, (int64_t)strcspn(text, " \t")), text);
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

static bool take_word(struct tokens *tokens, char *end)
{
    char *at = tokens->rest;
    if (end == at)
        return FAIL("unexpected '%c'", *at);
    bool label = *skip_blanks(end) == ':';
    bool ends_statement = end[-1] == ';' && !label && (end == at + 1 || tokens->sense_has_colon);
    if (tokens->writer == WRITER_UNKNOWN &&
        (ends_statement || starts_with(at, "/*") || starts_with(at, "//")))
        return refuse_lp_solve(tokens);
    if (!take(tokens, label ? TOKEN_LABEL : TOKEN_WORD, end))
        return false;
    tokens->rest += label;
    return true;
}

/* `end` is the end of the number that the token starts with. */
static bool take_number(struct tokens *tokens, char *end)
{
    char *at = tokens->rest;
    int shown = (int)fewer(80, (int64_t)strcspn(at, " \t"));
    if (tokens->writer != WRITER_UNKNOWN && written_word_end(tokens, end) > end)
        return take_word(tokens, written_word_end(tokens, end));
    if (tokens->follows_hyphen && at[0] == '0' && isdigit((unsigned char)at[1]))
        return refuse_hyphen(tokens->builder, tokens->lines->number, tokens_unbroken_text(tokens));
    if (*end == '_' && end + strspn(end, "_.0123456789") < word_end(end))
        return FAIL("'%.*s' can be one name, or %.*s times '%.*s'; put a blank after a "
                    "coefficient, and for names that start with a digit use MPS format",
                    shown, at, (int)(end - at), at, (int)fewer(80, word_end(end) - end), end);
    bool fortran = (*end | 32) == 'd' && (end[1] == '+' || end[1] == '-') &&
                   memchr(at, '.', (size_t)(end - at));
    if (*end != '\0' && (strchr(",./'_(", *end) || fortran))
        return FAIL("'%.*s' is not a number", shown, at);
    return take(tokens, TOKEN_NUMBER, end);
}

/* Notes how the token that starts at `rest` is spaced from the last one. */
static void note_spacing(struct tokens *tokens)
{
    char *at = tokens->start = tokens->rest;
    bool touches = !tokens->starts_line && !is_blank(at[-1]);
    bool after_operand = tokens->kind == TOKEN_WORD || tokens->kind == TOKEN_NUMBER;
    tokens->follows_hyphen =
        touches && at[-1] == '-' && (tokens->touches_operand && tokens->kind == TOKEN_SIGN);
    tokens->touches_operand = touches && after_operand;
    tokens->typed_tightly |= tokens->touches_operand && strchr("+<=>", *at);
    tokens->has_spaced_signs |= !touches && after_operand && (*at == '+' || *at == '-');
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
    note_spacing(tokens);
    char *end = tokens->starts_line ? label_end(tokens, at) : NULL;
    if (end)
        return take_word(tokens, end);
    if (starts_with(at, "->") || starts_with(at, "<->"))
        return refuse_part(tokens->builder, tokens->lines->number, "indicator constraints");
    if (*at == '[' && tokens->writer == WRITER_ANY_NAMES && (unsigned char)at[1] > ' ')
        return take_word(tokens, written_word_end(tokens, at));
    if (*at == '[' || *at == '^')
        return refuse_part(tokens->builder, tokens->lines->number, "quadratic terms");
    if (*at == '<' || *at == '=' || *at == '>')
        return take_relation(tokens);
    tokens->value = *at == '-' ? -1 : 1;
    if (*at == '+' || *at == '-' || *at == '*')
        return take(tokens, *at == '*' ? TOKEN_TIMES : TOKEN_SIGN, at + 1);
    end = (char *)scan_decimal(at, false, &tokens->value);
    return end ? take_number(tokens, end) : take_word(tokens, written_word_end(tokens, at));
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
