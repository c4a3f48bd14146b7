#include "formats/mps_fields.h"

#include "formats/lines.h"
#include "support/number.h"

#include <math.h>
#include <string.h>
#include <strings.h>

void split_free(const char *line, struct fields *fields)
{
    const unsigned char *at = (const unsigned char *)line;
    for (fields->count = 0; fields->count < MAX_FIELDS;) {
        while (is_blank((char)*at))
            at++;
        if (*at == '\0')
            return;
        const unsigned char *start = at;
        while (*at > ' ')
            at++;
        fields->at[fields->count++] = (struct field){(const char *)start, (size_t)(at - start)};
    }
}

bool split_fixed(const char *line, struct fields *fields)
{
    /* A number may run on into the gap behind it. */
    static const struct {
        size_t begin, end;
    } columns[] = {{1, 3}, {4, 12}, {14, 22}, {24, 38}, {39, 47}, {49, SIZE_MAX}};
    size_t length = strlen(line), at = 0;
    fields->count = 0;
    for (int k = 0; k < 6; k++) {
        for (; at < columns[k].begin && at < length; at++)
            if (line[at] != ' ')
                return false;
        size_t begin = at, end = columns[k].end < length ? columns[k].end : length;
        at = end;
        while (begin < end && is_blank(line[begin]))
            begin++;
        while (begin < end && is_blank(line[end - 1]))
            end--;
        if (begin < end)
            fields->at[fields->count++] = (struct field){line + begin, end - begin};
    }
    return true;
}

bool field_is(struct field field, const char *word)
{
    return strlen(word) == field.length && strncasecmp(field.text, word, field.length) == 0;
}

bool field_number(struct field field, double *value)
{
    const char *end = scan_decimal(field.text, true, value);
    if (end)
        return end == field.text + field.length;
    bool has_sign = *field.text == '+' || *field.text == '-';
    struct field word = {field.text + has_sign, field.length - has_sign};
    *value = *field.text == '-' ? -INFINITY : INFINITY;
    return field_is(word, "inf") || field_is(word, "infinity");
}
