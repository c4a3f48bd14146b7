/* The MPS basis format. Every row is basic, and every column at its lower bound, unless one of the
 * records between NAME and ENDATA says otherwise:
 *
 *     XL column row     the column is basic, and the row's activity is at its lower bound
 *     XU column row     the same, at the upper bound
 *     LL column         the column is at its lower bound
 *     UL column         the same, at the upper bound
 *     BS column         Clp's: the column is off its bounds, but has no row, and so is not basic
 *
 * Some programs add the column's value, or a placeholder for a missing row. Both are ignored. */
#include "formats/file_names.h"
#include "formats/lines.h"
#include "formats/mps_fields.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

enum {
    UNMENTIONED = 0xff,
    LONGEST_LINE = 1 << 24
};

/* The rows or the columns. A name may be the model's own, or the one that Saddle writes for it. */
struct side {
    const char *kind;
    const struct saddle_strings *own_names, *written_names;
    uint8_t *statuses;
};

struct reader {
    struct lines lines;
    struct side rows, columns;
    struct saddle_error *error;
};

#define REFUSE(reader, ...) fail_at_line((reader)->error, (reader)->lines.number, __VA_ARGS__)

/* The field lies in the line, which may be changed. Returns -1 for an unknown name. */
static int32_t find_name(const struct side *side, struct field name)
{
    char *end = (char *)name.text + name.length, after = *end;
    *end = '\0';
    int32_t index = saddle_strings_find(side->written_names, name.text);
    index = index < 0 ? saddle_strings_find(side->own_names, name.text) : index;
    *end = after;
    return index;
}

static bool set_status(const struct reader *reader, const struct side *side, struct field name,
                       uint8_t status)
{
    int32_t index = find_name(side, name);
    if (index < 0)
        return REFUSE(reader, "the model has no %s '%.*s'", side->kind, QUOTE(name));
    if (side->statuses[index] != UNMENTIONED)
        return REFUSE(reader, "%s '%.*s' is given a second status", side->kind, QUOTE(name));
    side->statuses[index] = status;
    return true;
}

static bool is_exchange(const struct fields *fields)
{
    return field_is(fields->at[0], "XL") || field_is(fields->at[0], "XU");
}

static bool has_right_fields(const struct fields *fields)
{
    double value;
    int needed = is_exchange(fields) ? 3 : 2;
    bool has_placeholder = fields->count == 3 && field_is(fields->at[2], "_dummy_");
    return fields->count == needed || has_placeholder ||
           (fields->count > needed && fields->count <= 4 &&
            field_number(fields->at[fields->count - 1], &value));
}

static bool names_are_known(const struct reader *reader, const struct fields *fields)
{
    return has_right_fields(fields) && find_name(&reader->columns, fields->at[1]) >= 0 &&
           (!is_exchange(fields) || find_name(&reader->rows, fields->at[2]) >= 0);
}

static bool read_record(const struct reader *reader, const char *line, struct fields fields)
{
    struct field code = fields.at[0];
    struct fields fixed;
    if (!is_exchange(&fields) && !field_is(code, "LL") && !field_is(code, "UL") &&
        !field_is(code, "BS"))
        return REFUSE(reader, "'%.*s' is not one of XL, XU, LL, UL and BS", QUOTE(code));
    /* In the fixed format, names may hold spaces. */
    if (split_fixed(line, &fixed) && fixed.count > 1 && names_are_known(reader, &fixed))
        fields = fixed;
    if (!has_right_fields(&fields))
        return REFUSE(reader, "%.*s must be followed by a column%s", QUOTE(code),
                      is_exchange(&fields) ? " and a row" : "");
    uint8_t status =
        field_is(code, "XU") || field_is(code, "UL") ? SADDLE_AT_UPPER : SADDLE_AT_LOWER;
    if (!is_exchange(&fields))
        return set_status(reader, &reader->columns, fields.at[1], status);
    return set_status(reader, &reader->columns, fields.at[1], SADDLE_BASIC) &&
           set_status(reader, &reader->rows, fields.at[2], status);
}

static bool read_records(struct reader *reader)
{
    bool has_begun = false, has_ended = false;
    for (const char *line; (line = lines_next(&reader->lines));) {
        struct fields fields;
        split_free(line, &fields);
        if (fields.count == 0 || *fields.at[0].text == '*')
            continue;
        if (has_ended)
            return REFUSE(reader, "there is text after ENDATA");
        if (!has_begun && !field_is(fields.at[0], "NAME"))
            return REFUSE(reader, "a basis in the MPS format begins with NAME, not '%.*s'",
                          QUOTE(fields.at[0]));
        has_ended = field_is(fields.at[0], "ENDATA");
        if (has_begun && !has_ended && !read_record(reader, line, fields))
            return false;
        has_begun = true;
    }
    return !reader->lines.failed &&
           (has_ended || REFUSE(reader, "the basis ends before ENDATA; it may be cut short"));
}

/* A nonbasic variable takes its other bound where the one named is infinite. */
static void complete(uint8_t *statuses, uint8_t usual, const double *lower, const double *upper,
                     int32_t count)
{
    for (int32_t k = 0; k < count; k++) {
        uint8_t status = statuses[k] == UNMENTIONED ? usual : statuses[k];
        bool at_upper = isfinite(upper[k]) && (status == SADDLE_AT_UPPER || isinf(lower[k]));
        statuses[k] = status == SADDLE_BASIC ? SADDLE_BASIC
                      : at_upper             ? SADDLE_AT_UPPER
                      : isfinite(lower[k])   ? SADDLE_AT_LOWER
                                             : SADDLE_FREE;
    }
}

bool saddle_basis_read(const struct saddle_model *model, struct saddle_source source,
                       uint8_t *column_status, uint8_t *row_status, struct saddle_error *error)
{
    struct file_names names = {0};
    struct saddle_source plain = {0};
    bool ok = file_names_choose(&names, model, SADDLE_FORMAT_MPS, error);
    struct reader reader = {
        .rows = {"row", model->row_names, names.rows, row_status},
        .columns = {"column", model->column_names, names.columns, column_status},
        .error = error};
    memset(column_status, UNMENTIONED, (size_t)model->columns);
    memset(row_status, UNMENTIONED, (size_t)model->rows);
    ok = ok && saddle_unpack_open(&plain, source, 0, error) &&
         lines_open(&reader.lines, plain, LONGEST_LINE, error) && read_records(&reader);
    complete(column_status, SADDLE_AT_LOWER, model->column_lower, model->column_upper,
             model->columns);
    complete(row_status, SADDLE_BASIC, model->row_lower, model->row_upper, model->rows);
    lines_close(&reader.lines);
    saddle_unpack_close(plain);
    file_names_free(&names);
    return ok;
}
