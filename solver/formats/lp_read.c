/* The grammar of CPLEX LP format. */
#include "formats/lp_ambiguity.h"
#include "model/model.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/numeric.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum section {
    NO_SECTION,
    OBJECTIVE,
    CONSTRAINTS,
    BOUNDS,
    INTEGERS,
    BINARIES,
    REFUSED,
    END
};
enum {
    OBJECTIVE_ROW = -1
};

struct keyword {
    const char *word, *continuation;
    enum section section;
    const char *refused;
};

static const struct keyword KEYWORDS[] = {
    {"subject", "to", CONSTRAINTS, NULL},
    {"such", "that", CONSTRAINTS, NULL},
    {"st", NULL, CONSTRAINTS, NULL},
    {"s.t.", NULL, CONSTRAINTS, NULL},
    {"st.", NULL, CONSTRAINTS, NULL},
    {"lazy", "constraints", CONSTRAINTS, NULL},
    {"user", "cuts", REFUSED, "user cuts"},
    {"general", "constraints", REFUSED, "general constraints"},
    {"bounds", NULL, BOUNDS, NULL},
    {"bound", NULL, BOUNDS, NULL},
    {"general", NULL, INTEGERS, NULL},
    {"generals", NULL, INTEGERS, NULL},
    {"gen", NULL, INTEGERS, NULL},
    {"integer", NULL, INTEGERS, NULL},
    {"integers", NULL, INTEGERS, NULL},
    {"int", NULL, INTEGERS, NULL},
    {"binary", NULL, BINARIES, NULL},
    {"binaries", NULL, BINARIES, NULL},
    {"bin", NULL, BINARIES, NULL},
    {"semi", "-continuous", REFUSED, "semi-continuous columns"},
    {"semi", NULL, REFUSED, "semi-continuous columns"},
    {"semis", NULL, REFUSED, "semi-continuous columns"},
    {"sos", NULL, REFUSED, "SOS constraints"},
    {"pwlobj", NULL, REFUSED, "piecewise-linear objectives"},
    {"end", NULL, END, NULL},
};

struct parser {
    struct tokens token;
    struct builder *builder;
    enum section section;
    const char *refused;
    struct ambiguities ambiguities;
};

/* What parse_sum found besides the terms, which it has added to the model. */
struct sum {
    double constant;
    int64_t terms, constants;
};

#define LINE (parser->token.lines->number)
#define FAIL(...) fail_at_line(parser->builder->error, LINE, __VA_ARGS__)
#define NEXT() tokens_next(&parser->token)

static bool expected(struct parser *parser, const char *what)
{
    if (parser->token.kind == TOKEN_END)
        return FAIL("the file ends without End; is it cut short?");
    return FAIL("expected %s, not '%.80s'", what, parser->token.text);
}

static bool is_word(const struct tokens *token, const char *word)
{
    return token->kind == TOKEN_WORD && strcasecmp(token->text, word) == 0;
}

static bool is_infinity(const struct tokens *token)
{
    return is_word(token, "inf") || is_word(token, "infinity");
}

/* The keyword that the token is, unless what follows it on its line shows it to be a name. */
static const struct keyword *keyword_here(const struct parser *parser)
{
    struct tokens ahead = parser->token;
    bool labelled = ahead.kind == TOKEN_LABEL;
    if ((ahead.kind != TOKEN_WORD && !labelled) || strlen(ahead.text) > 8)
        return NULL;
    for (const struct keyword *keyword = KEYWORDS; keyword < KEYWORDS + COUNT_OF(KEYWORDS);
         keyword++) {
        if ((*ahead.text | 32) != *keyword->word || strcasecmp(ahead.text, keyword->word) != 0 ||
            (keyword->continuation && !tokens_skip(&ahead, keyword->continuation)))
            continue;
        if (keyword->continuation)
            return keyword;
        if (keyword->section == CONSTRAINTS)
            return parser->section == OBJECTIVE ? keyword : NULL;
        bool used_as_name = labelled || (*ahead.rest && strchr("<=>+-*", *ahead.rest)) ||
                            tokens_skip(&ahead, "free");
        return used_as_name ? NULL : keyword;
    }
    return NULL;
}

static bool enter_section(struct parser *parser, const struct keyword *keyword)
{
    parser->section = keyword->section;
    parser->refused = keyword->refused;
    if (keyword->continuation)
        tokens_skip(&parser->token, keyword->continuation);
    return NEXT();
}

static int32_t add_column(struct parser *parser)
{
    struct builder *builder = parser->builder;
    const char *name = parser->token.text, *slash = strrchr(name, '/');
    if (parser->token.writer != WRITER_UNKNOWN)
        return builder_add_column(builder, name);
    double divisor;
    bool ok = true;
    if (strcasecmp(name, "nan") == 0 || is_infinity(&parser->token))
        ok = FAIL("'%s' is neither a name nor a finite number", name);
    else if (*name == '(' || *name == '/' || *name == ',')
        ok = FAIL("'%.80s' is not a name; write sums out as coefficients times names, and for "
                  "names that start so use MPS format",
                  name);
    else if (slash && saddle_parse_number(slash + 1, &divisor))
        ok = model_warn(&builder->model, builder->error,
                        "a '/' before a number is part of a column's name, not a division");
    return ok ? builder_add_column(builder, name) : -1;
}

/* The column that the token names, which is created if new; -1 on failure. */
static int32_t column_here(struct parser *parser)
{
    int32_t column = saddle_strings_find(parser->builder->model.column_names, parser->token.text);
    column = column >= 0 ? column : add_column(parser);
    if (column >= 0)
        watch_name(&parser->ambiguities, &parser->token, column);
    return column;
}

static bool refuse_number_as_name(struct parser *parser)
{
    return FAIL("a name seems to be a number, or to start with a sign or a digit, which cannot be "
                "told from a constant here; rename it, or use MPS format");
}

static bool parse_signs(struct parser *parser, double *sign)
{
    for (*sign = 1; parser->token.kind == TOKEN_SIGN;) {
        *sign *= parser->token.value;
        if (!NEXT())
            return false;
    }
    return true;
}

static bool add_term(struct parser *parser, int32_t row, double coefficient)
{
    int32_t column = column_here(parser);
    if (column < 0)
        return false;
    if (!isfinite(coefficient))
        return FAIL("the coefficient of '%.80s' is not finite", parser->token.text);
    if (row == OBJECTIVE_ROW)
        parser->builder->columns[column].cost += coefficient;
    else if (!builder_add_entry(parser->builder, row, column, coefficient))
        return false;
    return NEXT() &&
           (parser->token.kind != TOKEN_TIMES ||
            refuse_part(parser->builder, LINE, "products after a name (quadratic terms)"));
}

/* One term or constant. Terms go to `row`, times `side`. */
static bool parse_term(struct parser *parser, int32_t row, double side, bool one_line,
                       struct sum *sum)
{
    const struct tokens *token = &parser->token;
    double coefficient;
    if (!parse_signs(parser, &coefficient))
        return false;
    if (token->kind == TOKEN_NUMBER || is_infinity(token)) {
        coefficient *= token->kind == TOKEN_NUMBER ? token->value : INFINITY;
        if (!NEXT())
            return false;
        bool times = token->kind == TOKEN_TIMES;
        if (times && !NEXT())
            return false;
        /* "2 bin" is a term; "2" and then a line with "bin" ends a section, and so does "2 end". */
        const struct keyword *keyword = keyword_here(parser);
        bool known =
            keyword && saddle_strings_find(parser->builder->model.column_names, token->text) >= 0;
        bool ends = token->starts_line ? one_line || keyword : keyword && one_line && !known;
        if (!times && token->kind == TOKEN_NUMBER && !token->starts_line)
            return FAIL("'%.*s' follows a number: either a sign is missing, or it is a name that "
                        "starts with a digit, which needs MPS format",
                        (int)fewer(80, (int64_t)strcspn(token->start, " \t")), token->start);
        if (!times && (token->kind != TOKEN_WORD || ends)) {
            /* The known writers put a constant only at the end of the objective or of a row. */
            if (token->writer != WRITER_UNKNOWN && coefficient != 0 && !one_line &&
                (token->kind == TOKEN_SIGN || (row != OBJECTIVE_ROW && sum->terms > 0)))
                return refuse_number_as_name(parser);
            sum->constant += coefficient;
            sum->constants++;
            return true;
        }
    }
    sum->terms++;
    return token->kind == TOKEN_WORD ? add_term(parser, row, side * coefficient)
                                     : expected(parser, "a number or a name");
}

/* A sum, which may be empty. With `one_line` it ends with the line on which it starts. */
static bool parse_sum(struct parser *parser, int32_t row, double side, bool one_line,
                      struct sum *sum)
{
    const struct tokens *token = &parser->token;
    *sum = (struct sum){0};
    bool empty = token->kind == TOKEN_RELATION || token->kind == TOKEN_END ||
                 (row == OBJECTIVE_ROW && keyword_here(parser));
    if (empty)
        return true;
    do {
        if (!parse_term(parser, row, side, one_line, sum))
            return false;
    } while (token->kind == TOKEN_SIGN && !(one_line && token->starts_line));
    return true;
}

/* Imposes "line RELATION value". */
static void impose(struct builder_line *line, double relation, double value)
{
    if (relation >= 0) {
        line->lower = value;
        line->flags |= COLUMN_HAS_LOWER;
    }
    if (relation <= 0)
        line->upper = value;
}

static bool parse_relation(struct parser *parser, double *relation)
{
    *relation = parser->token.value;
    return parser->token.kind == TOKEN_RELATION ? NEXT() : expected(parser, "+, -, <=, >= or =");
}

static int32_t start_row(struct parser *parser)
{
    struct builder *builder = parser->builder;
    if (parser->token.kind == TOKEN_LABEL) {
        if (saddle_strings_find(builder->model.row_names, parser->token.text) >= 0 &&
            !model_warn(&builder->model, builder->error, "several rows have the same name"))
            return -1;
        int32_t row = builder_add_row(builder, parser->token.text);
        return row >= 0 && NEXT() ? row : -1;
    }
    char name[SADDLE_NUMBER_SIZE];
    snprintf(name, sizeof name, "R%d", builder->model.rows + 1);
    return builder_add_row(builder, name);
}

/* "sum <= sum", or "number <= sum <= number". */
static bool parse_constraint(struct parser *parser)
{
    const struct tokens *token = &parser->token;
    struct sum left, right, last;
    double relation, second;
    int32_t row = start_row(parser);
    if (row < 0 || !parse_sum(parser, row, 1, false, &left) || !parse_relation(parser, &relation))
        return false;
    bool number_first = left.terms == 0 && left.constants > 0;
    if (!parse_sum(parser, row, number_first ? 1 : -1, !number_first, &right))
        return false;
    if (number_first && right.terms == 0 && left.constant != 0 && token->writer != WRITER_UNKNOWN)
        return refuse_number_as_name(parser);
    if (right.terms + right.constants == 0)
        return expected(parser, "a right-hand side");
    struct builder_line *line = &parser->builder->rows[row];
    if (number_first)
        impose(line, -relation, left.constant - right.constant);
    else
        impose(line, relation, right.constant - left.constant);
    if (number_first && token->kind == TOKEN_RELATION) {
        if (!parse_relation(parser, &second) || !parse_sum(parser, row, -1, true, &last))
            return false;
        if (second != relation || second == 0 || last.terms > 0 || last.constants == 0)
            return FAIL("a range must read: number <= sum <= number");
        impose(line, second, last.constant - right.constant);
    }
    return token->starts_line || token->kind == TOKEN_LABEL || keyword_here(parser) ||
           expected(parser, "the end of the constraint");
}

static bool parse_bound_value(struct parser *parser, double *value)
{
    const struct tokens *token = &parser->token;
    if (!parse_signs(parser, value))
        return false;
    if (token->kind != TOKEN_NUMBER && !is_infinity(token))
        return expected(parser, "a number");
    *value *= token->kind == TOKEN_NUMBER ? token->value : INFINITY;
    return NEXT();
}

/* "[number <=] name [<= number]", or "name free". */
static bool parse_bound(struct parser *parser)
{
    const struct tokens *token = &parser->token;
    double value = 0, relation = 0;
    bool number_first = token->kind != TOKEN_WORD || is_infinity(token);
    if (number_first && (!parse_bound_value(parser, &value) || !parse_relation(parser, &relation)))
        return false;
    if (token->kind != TOKEN_WORD)
        return expected(parser, "a column's name");
    int32_t column = column_here(parser);
    if (column < 0 || !NEXT())
        return false;
    struct builder_line *line = &parser->builder->columns[column];
    if (number_first)
        impose(line, -relation, value);
    if (!number_first && is_word(token, "free")) {
        impose(line, 1, -INFINITY);
        impose(line, -1, INFINITY);
        return NEXT();
    }
    if (token->kind != TOKEN_RELATION)
        return number_first || expected(parser, "<=, >=, = or free in a bound");
    double first = relation;
    if (!parse_relation(parser, &relation) || !parse_bound_value(parser, &value))
        return false;
    impose(line, relation, value);
    return !number_first || (relation == first && relation != 0) ||
           FAIL("a bound must read: number <= name <= number");
}

static bool parse_integer(struct parser *parser)
{
    if (parser->token.kind != TOKEN_WORD)
        return expected(parser, "a column's name");
    int32_t column = column_here(parser);
    if (column < 0)
        return false;
    struct builder_line *line = &parser->builder->columns[column];
    line->is_integer = true;
    if (parser->section == BINARIES) {
        line->lower = larger(line->lower, 0);
        line->upper = smaller(line->upper, 1);
    }
    return NEXT();
}

static bool parse_objective(struct parser *parser)
{
    static const char *const senses[] = {"min", "minimize", "minimise", "minimum",
                                         "max", "maximize", "maximise", "maximum"};
    struct tokens *token = &parser->token;
    int k = 0;
    while (token->kind != TOKEN_END && k < COUNT_OF(senses) &&
           strcasecmp(token->text, senses[k]) != 0)
        k++;
    if (token->kind == TOKEN_END || k == COUNT_OF(senses))
        return FAIL("the format is not recognised: an MPS file starts with NAME or ROWS, and an LP "
                    "file with Minimize or Maximize");
    if (tokens_skip(token, "multi-objectives"))
        return refuse_part(parser->builder, LINE, "multiple objectives");
    parser->builder->model.maximize = k >= 4;
    token->sense_has_colon = token->kind == TOKEN_LABEL;
    parser->section = OBJECTIVE;
    struct sum sum;
    if (!NEXT() || (token->kind == TOKEN_LABEL && !keyword_here(parser) && !NEXT()) ||
        !parse_sum(parser, OBJECTIVE_ROW, 1, false, &sum))
        return false;
    parser->builder->model.offset = sum.constant;
    if (sum.constant != 0 && token->writer == WRITER_PLAIN_NAMES &&
        !model_warn(&parser->builder->model, parser->builder->error,
                    "a number in the objective is read as a constant, not as a column's name"))
        return false;
    return keyword_here(parser) || expected(parser, "+, - or Subject To");
}

/* A list of integers has only names, so nothing else tells a column called "gen" from a section. */
static bool is_listed_column(const struct parser *parser, const struct keyword *keyword)
{
    const struct builder *builder = parser->builder;
    int32_t column = saddle_strings_find(builder->model.column_names, parser->token.text);
    return (parser->section == INTEGERS || parser->section == BINARIES) && column >= 0 &&
           !builder->columns[column].is_integer &&
           !(keyword->section == END && parser->token.starts_line && !*parser->token.rest);
}

static bool parse_statement(struct parser *parser)
{
    const struct keyword *keyword = keyword_here(parser);
    if (keyword && !is_listed_column(parser, keyword))
        return enter_section(parser, keyword);
    if (keyword &&
        !model_warn(&parser->builder->model, parser->builder->error,
                    "line %lld: '%s' is read as the column of that name, and not as a section",
                    (long long)LINE, parser->token.text))
        return false;
    if (parser->token.kind == TOKEN_END)
        return expected(parser, "End");
    switch (parser->section) {
    case CONSTRAINTS:
        return parse_constraint(parser);
    case BOUNDS:
        return parse_bound(parser);
    case REFUSED:
        return refuse_part(parser->builder, LINE, parser->refused);
    default:
        return parse_integer(parser);
    }
}

static bool warn_of_negative_upper_bounds(struct builder *builder)
{
    for (int32_t j = 0; j < builder->model.columns; j++)
        if (builder->columns[j].upper < 0 && !(builder->columns[j].flags & COLUMN_HAS_LOWER))
            return model_warn(
                &builder->model, builder->error,
                "column '%.80s' has a negative upper bound, and in LP format keeps its "
                "default lower bound of 0",
                saddle_strings_at(builder->model.column_names, j));
    return true;
}

bool read_lp(struct lines *lines, struct builder *builder)
{
    struct parser state = {.token = {.lines = lines, .builder = builder}, .builder = builder};
    struct parser *parser = &state;
    bool ok = NEXT() && parse_objective(parser);
    while (ok && parser->section != END)
        ok = parse_statement(parser);
    ok = ok && (parser->token.kind == TOKEN_END || expected(parser, "nothing after End"));
    free(parser->token.text);
    return ok && settle_ambiguities(&parser->ambiguities, &parser->token) &&
           warn_of_negative_upper_bounds(builder);
}
