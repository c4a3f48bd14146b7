#include "formats/mps_records.h"

#include "model/model.h"
#include "support/error.h"
#include "support/number.h"
#include "support/string_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Until mps_finish, a row's `cost` holds its right-hand side, and its `lower` and `upper` the two
 * parts of its range in extended precision. */
enum {
    ROW_LESS = 1,
    ROW_GREATER = 2,
    ROW_EQUAL = 3,
    ROW_HAS_RHS = 4,
    ROW_HAS_RANGE = 8
};
enum {
    COLUMN_HAS_LOWER = 1,
    COLUMN_HAS_UPPER = 2,
    COLUMN_INTEGER = 4,
    COLUMN_HAS_COST = 8
};
enum {
    OBJECTIVE_ROW = -1,
    IGNORED_ROW = -2
};

#define MISFIT(...)                                                                                \
    (fail_at_line(mps->builder->error, mps->lines->number, __VA_ARGS__), RECORD_MISFIT)
#define WARN(...) model_warn(&mps->builder->model, mps->builder->error, __VA_ARGS__)

static enum record outcome(bool ok)
{
    return ok ? RECORD_READ : RECORD_FAILED;
}

static int32_t find(const struct saddle_strings *names, struct field name)
{
    return strings_find(names, name.text, name.length);
}

/* Ends the field with a NUL, in the line. Only for a record that is known to fit. */
static const char *terminated(struct field field)
{
    ((char *)field.text)[field.length] = '\0';
    return field.text;
}

static enum record declare_row(struct mps *mps, const struct fields *fields, bool ignored)
{
    double attribute;
    if (fields->count == 6 && field_is(fields->at[0], "N") &&
        field_number(fields->at[2], &attribute) && field_number(fields->at[5], &attribute))
        return outcome(refuse_part(mps->builder, mps->lines->number, "multiple objectives"));
    if (fields->count != 2 && !(fields->count > 2 && fields->at[2].text[0] == '$'))
        return MISFIT("a row needs a type and one name");
    struct field type = fields->at[0], name = fields->at[1];
    unsigned kind = field_is(type, "L")   ? ROW_LESS
                    : field_is(type, "G") ? ROW_GREATER
                    : field_is(type, "E") ? ROW_EQUAL
                                          : 0;
    if (kind == 0 && !field_is(type, "N"))
        return MISFIT("'%.*s' is not a row type (N, E, L or G)", QUOTE(type));
    if (find(mps->builder->model.row_names, name) >= 0 || find(mps->free_rows, name) >= 0)
        return MISFIT("row '%.*s' is declared twice", QUOTE(name));
    if (kind != 0 && !ignored) {
        int32_t row = builder_add_row(mps->builder, terminated(name));
        if (row >= 0)
            mps->builder->rows[row].flags = kind;
        return outcome(row >= 0);
    }
    bool ok = true;
    if (kind == 0 && mps->objective < 0 &&
        (!mps->objective_name || find(mps->objective_name, name) == 0))
        mps->objective = saddle_strings_count(mps->free_rows);
    else
        ok = WARN(ignored ? "user cuts are left out"
                          : "N rows other than the objective are left out");
    return outcome(ok && strings_add(&mps->free_rows, name.text, name.length, mps->builder->error));
}

enum record read_row(struct mps *mps, const struct fields *fields)
{
    return declare_row(mps, fields, false);
}

enum record read_user_cut(struct mps *mps, const struct fields *fields)
{
    return declare_row(mps, fields, true);
}

struct pairs {
    int count;
    struct pair {
        int32_t row;
        double value;
        struct field text;
    } at[2];
};

/* Reads one or two pairs of a row and a number, from field `first` on. A '$' starts a comment. */
static enum record read_pairs(struct mps *mps, const struct fields *fields, int first,
                              bool is_of_column, struct pairs *pairs)
{
    int64_t place = is_of_column ? mps->builder->entry_count - mps->first_entry : 0;
    pairs->count = 0;
    for (int k = first; k < fields->count; k += 2) {
        struct field name = fields->at[k];
        int32_t row = strings_find_near(mps->builder->model.row_names, name.text, name.length,
                                        &mps->last_rows[place % PLACES_REMEMBERED]);
        place += is_of_column && row >= 0;
        if (row < 0) {
            int32_t free_row = find(mps->free_rows, name);
            if (free_row < 0 && name.text[0] == '$' && pairs->count > 0)
                break;
            if (free_row < 0)
                return MISFIT("row '%.*s' is not declared in ROWS", QUOTE(name));
            row = free_row == mps->objective ? OBJECTIVE_ROW : IGNORED_ROW;
        }
        if (pairs->count == 2)
            return MISFIT("a line can hold only two values");
        if (k + 1 == fields->count)
            return MISFIT("row '%.*s' has no value", QUOTE(name));
        struct pair *pair = &pairs->at[pairs->count++];
        *pair = (struct pair){.row = row, .text = fields->at[k + 1]};
        if (!field_number(pair->text, &pair->value))
            return MISFIT("'%.*s' is not a number", QUOTE(pair->text));
    }
    return pairs->count > 0
               ? RECORD_READ
               : MISFIT("expected a row and a value after '%.*s'", QUOTE(fields->at[0]));
}

static enum record read_marker(struct mps *mps, struct field kind)
{
    if (field_is(kind, "'SOSORG'"))
        return outcome(refuse_part(mps->builder, mps->lines->number, "SOS constraints"));
    if (!field_is(kind, "'INTORG'") && !field_is(kind, "'INTEND'"))
        return MISFIT("unknown marker %.*s", QUOTE(kind));
    mps->integer = field_is(kind, "'INTORG'");
    return RECORD_READ;
}

static bool is_current_column(const struct mps *mps, struct field name)
{
    if (mps->column < 0)
        return false;
    const char *current = saddle_strings_at(mps->builder->model.column_names, mps->column);
    return strncmp(current, name.text, name.length) == 0 && current[name.length] == '\0';
}

static bool enter_column(struct mps *mps, struct field name)
{
    struct builder *builder = mps->builder;
    mps->column = find(builder->model.column_names, name);
    if (mps->column < 0)
        mps->column = builder_add_column(builder, terminated(name));
    if (mps->column >= 0 && mps->integer)
        builder->columns[mps->column].flags |= COLUMN_INTEGER;
    return mps->column >= 0;
}

enum record read_column(struct mps *mps, const struct fields *fields)
{
    int last = fields->count - 1;
    if (last >= 2 && fields->at[last - 1].text[0] == '\'' &&
        field_is(fields->at[last - 1], "'MARKER'"))
        return read_marker(mps, fields->at[last]);
    bool is_same = is_current_column(mps, fields->at[0]);
    mps->first_entry = is_same ? mps->first_entry : mps->builder->entry_count;
    struct pairs pairs;
    if (read_pairs(mps, fields, 1, true, &pairs) != RECORD_READ)
        return RECORD_MISFIT;
    for (int k = 0; k < pairs.count; k++)
        if (isinf(pairs.at[k].value))
            return MISFIT("the coefficient '%.*s' is not finite", QUOTE(pairs.at[k].text));
    bool ok = is_same || enter_column(mps, fields->at[0]);
    for (const struct pair *pair = pairs.at; ok && pair < pairs.at + pairs.count; pair++) {
        struct builder_line *column = &mps->builder->columns[mps->column];
        if (pair->row >= 0) {
            ok = builder_add_entry(mps->builder, pair->row, mps->column, pair->value);
        } else if (pair->row == OBJECTIVE_ROW) {
            ok = !(column->flags & COLUMN_HAS_COST) || WARN(REPEATED_ENTRIES_WARNING);
            column->cost += pair->value;
            column->flags |= COLUMN_HAS_COST;
        }
    }
    return outcome(ok);
}

/* Says in `used` whether a record of set `name` counts: only the first set of each kind does. */
static bool choose_set(struct mps *mps, enum mps_set kind, const struct field *name, bool *used)
{
    static const char *const sections[] = {"RHS", "RANGES", "BOUNDS"};
    int32_t index = name ? find(mps->sets[kind], *name) : 0;
    *used = index == 0 || !mps->sets[kind];
    if (index >= 0 || saddle_strings_count(mps->sets[kind]) > 8)
        return true;
    return strings_add(&mps->sets[kind], name->text, name->length, mps->builder->error) &&
           (*used ||
            WARN("line %lld: the %s set '%.*s' is ignored; only the first, '%.80s', is used",
                 (long long)mps->lines->number, sections[kind], QUOTE(*name),
                 saddle_strings_at(mps->sets[kind], 0)));
}

/* Reads an RHS or RANGES record, whose set name is optional. Leaves no pairs if it is not used. */
static enum record read_set_pairs(struct mps *mps, const struct fields *fields, enum mps_set kind,
                                  struct pairs *pairs)
{
    int named = fields->count % 2;
    if (read_pairs(mps, fields, named, false, pairs) != RECORD_READ) {
        struct saddle_error first = *mps->builder->error;
        bool starts_with_row = find(mps->builder->model.row_names, fields->at[0]) >= 0;
        bool first_is_apt = named || starts_with_row;
        named = !named;
        if (read_pairs(mps, fields, named, false, pairs) != RECORD_READ) {
            *mps->builder->error = first_is_apt ? first : *mps->builder->error;
            return RECORD_MISFIT;
        }
    }
    bool used, ok = choose_set(mps, kind, named ? &fields->at[0] : NULL, &used);
    pairs->count = used ? pairs->count : 0;
    return outcome(ok);
}

static bool note_once(struct mps *mps, int32_t row, unsigned flag, const char *what)
{
    bool again = mps->builder->rows[row].flags & flag;
    mps->builder->rows[row].flags |= flag;
    return !again || WARN("some rows have several %s; the last one given is used", what);
}

static bool set_offset(struct mps *mps, double rhs)
{
    mps->builder->model.offset = mps->from_glpk ? rhs : -rhs;
    return rhs == 0 ||
           WARN(mps->from_glpk
                    ? "the objective row's RHS is the objective's constant, as GLPK, which "
                      "wrote this file, means it"
                    : "the objective's constant is minus the objective row's RHS");
}

enum record read_rhs(struct mps *mps, const struct fields *fields)
{
    struct pairs pairs;
    enum record record = read_set_pairs(mps, fields, SET_RHS, &pairs);
    for (int k = 0; record == RECORD_READ && k < pairs.count; k++) {
        struct pair pair = pairs.at[k];
        if (pair.row == OBJECTIVE_ROW) {
            record = outcome(set_offset(mps, pair.value));
        } else if (pair.row >= 0) {
            mps->builder->rows[pair.row].cost = pair.value;
            record = outcome(note_once(mps, pair.row, ROW_HAS_RHS, "right-hand sides"));
        }
    }
    return record;
}

enum record read_range(struct mps *mps, const struct fields *fields)
{
    struct pairs pairs;
    enum record record = read_set_pairs(mps, fields, SET_RANGES, &pairs);
    for (int k = 0; record == RECORD_READ && k < pairs.count; k++) {
        struct pair pair = pairs.at[k];
        if (pair.row < 0)
            continue;
        /* The difference of two doubles can need more digits than a double has. */
        bool extended = pair.text.length > 24 && isfinite(pair.value);
        struct builder_line *row = &mps->builder->rows[pair.row];
        row->lower = pair.value;
        row->upper = extended ? (double)(scan_long_decimal(pair.text.text) - pair.value) : 0;
        record = outcome(note_once(mps, pair.row, ROW_HAS_RANGE, "ranges"));
    }
    return record;
}

struct bound_type {
    const char *name;
    unsigned sets;
    bool has_value;
    double lower, upper; /* where there is no value */
};

static const struct bound_type *find_bound_type(struct field name)
{
    enum {
        BOTH = COLUMN_HAS_LOWER | COLUMN_HAS_UPPER
    };
    static const struct bound_type types[] = {
        {"UP", COLUMN_HAS_UPPER, true, 0, 0},
        {"LO", COLUMN_HAS_LOWER, true, 0, 0},
        {"FX", BOTH, true, 0, 0},
        {"FR", BOTH, false, -INFINITY, INFINITY},
        {"MI", COLUMN_HAS_LOWER, false, -INFINITY, 0},
        {"PL", COLUMN_HAS_UPPER, false, 0, INFINITY},
        {"BV", BOTH | COLUMN_INTEGER, false, 0, 1},
        {"UI", COLUMN_HAS_UPPER | COLUMN_INTEGER, true, 0, 0},
        {"LI", COLUMN_HAS_LOWER | COLUMN_INTEGER, true, 0, 0},
        {0},
    };
    const struct bound_type *type = types;
    while (type->name && !field_is(name, type->name))
        type++;
    return type->name ? type : NULL;
}

/* For a record of three fields. The set's name is optional, and so is a meaningless value after FR,
 * MI, PL and BV. */
static bool names_its_set(struct mps *mps, const struct fields *fields,
                          const struct bound_type *type)
{
    const struct saddle_strings *names = mps->builder->model.column_names;
    bool first_is_column = find(names, fields->at[1]) >= 0;
    double value;
    if (strings_find_near(names, fields->at[2].text, fields->at[2].length, &mps->last_bounded) >= 0)
        return !type->has_value || !first_is_column;
    return !first_is_column && !field_number(fields->at[2], &value);
}

/* Some programs declare a column that has no entries only by its bounds. A misspelt name looks the
 * same, so the first few get a warning each. */
static int32_t add_column_from_bounds(struct mps *mps, struct field name)
{
    enum {
        MOST_NAMED = 5
    };
    bool ok = ++mps->columns_from_bounds > MOST_NAMED
                  ? WARN("more columns appear in BOUNDS but not in COLUMNS")
                  : WARN("line %lld: column '%.*s' appears in BOUNDS but not in COLUMNS, so it has "
                         "no cost and no entries",
                         (long long)mps->lines->number, QUOTE(name));
    return ok ? builder_add_column(mps->builder, terminated(name)) : -1;
}

enum record read_bound(struct mps *mps, const struct fields *fields)
{
    struct builder *builder = mps->builder;
    if (field_is(fields->at[0], "SC") || field_is(fields->at[0], "SI"))
        return outcome(refuse_part(builder, mps->lines->number, "semi-continuous columns"));
    const struct bound_type *type = find_bound_type(fields->at[0]);
    if (!type)
        return MISFIT("'%.*s' is not a bound type", QUOTE(fields->at[0]));
    int count = fields->count > 4 && fields->at[4].text[0] == '$' ? 4 : fields->count;
    if (count < 2 + type->has_value || count > 4)
        return MISFIT("a %s bound needs a column%s", type->name,
                      type->has_value ? " and a value" : "");
    bool named = count == 4 || (count == 3 && names_its_set(mps, fields, type));
    struct field name = fields->at[1 + named];
    int32_t index =
        strings_find_near(builder->model.column_names, name.text, name.length, &mps->last_bounded);
    double value = 0;
    if (index < 0 && memchr(name.text, ' ', name.length))
        return MISFIT("column '%.*s' does not appear in COLUMNS", QUOTE(name));
    if (count == 2 + named && type->has_value)
        return MISFIT("the %s bound of '%.*s' has no value", type->name, QUOTE(name));
    if (count > 2 + named && !field_number(fields->at[2 + named], &value))
        return MISFIT("'%.*s' is not a number", QUOTE(fields->at[2 + named]));
    bool used, ok = choose_set(mps, SET_BOUNDS, named ? &fields->at[1] : NULL, &used);
    if (!ok || !used)
        return outcome(ok);
    index = index >= 0 ? index : add_column_from_bounds(mps, name);
    if (index < 0)
        return RECORD_FAILED;
    struct builder_line *column = &builder->columns[index];
    column->flags |= type->sets;
    if (type->sets & COLUMN_HAS_LOWER)
        column->lower = type->has_value ? value : type->lower;
    if (type->sets & COLUMN_HAS_UPPER)
        column->upper = type->has_value ? value : type->upper;
    return RECORD_READ;
}

static void finish_row(struct builder_line *row)
{
    unsigned kind = row->flags & ROW_EQUAL;
    double rhs = row->cost, range = row->lower, remainder = row->upper;
    row->lower = kind & ROW_GREATER ? rhs : -INFINITY;
    row->upper = kind & ROW_LESS ? rhs : INFINITY;
    if (!(row->flags & ROW_HAS_RANGE))
        return;
    bool upwards = kind == ROW_GREATER || (kind == ROW_EQUAL && range >= 0);
    double sign = upwards == (range >= 0) ? 1 : -1;
    double other = remainder == 0 ? rhs + sign * range
                                  : (double)(rhs + sign * ((long double)range + remainder));
    *(upwards ? &row->upper : &row->lower) = other;
}

bool mps_finish(struct mps *mps)
{
    struct builder *builder = mps->builder;
    if (mps->objective_name && mps->objective < 0)
        return saddle_fail(builder->error, SADDLE_INVALID_MODEL,
                           "OBJNAME names '%.80s', but no N row of that name follows it",
                           saddle_strings_at(mps->objective_name, 0));
    for (int32_t i = 0; i < builder->model.rows; i++)
        finish_row(&builder->rows[i]);
    const char *negative = NULL, *binary = NULL;
    for (int32_t j = builder->model.columns - 1; j >= 0; j--) {
        struct builder_line *column = &builder->columns[j];
        column->is_integer = column->flags & COLUMN_INTEGER;
        if (column->flags & COLUMN_HAS_LOWER)
            continue;
        if (column->upper < 0) {
            column->lower = -INFINITY;
            negative = saddle_strings_at(builder->model.column_names, j);
        } else if (column->flags & COLUMN_INTEGER && !(column->flags & COLUMN_HAS_UPPER)) {
            column->upper = 1;
            binary = saddle_strings_at(builder->model.column_names, j);
        }
    }
    return (!negative || WARN("a column with a negative upper bound and no lower bound, such as "
                              "'%.80s', gets the lower bound -infinity",
                              negative)) &&
           (!binary ||
            WARN("an integer column with no bounds, such as '%.80s', lies in [0, 1]", binary));
}
