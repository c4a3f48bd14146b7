/* Splits a line of an MPS file into fields, in free or in fixed format. */
#ifndef SADDLE_FORMATS_MPS_FIELDS_H
#define SADDLE_FORMATS_MPS_FIELDS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MAX_FIELDS = 7
};

/* Fields point into the line and do not end in a NUL. */
struct field {
    const char *text;
    size_t length;
};

struct fields {
    int count; /* MAX_FIELDS stands for that many or more */
    struct field at[MAX_FIELDS];
};

/* Splits at blanks. */
void split_free(const char *line, struct fields *fields);
/* Splits at the card columns 2, 5, 15, 25, 40 and 50, leaving out empty fields. Names may then
 * hold spaces. False if the line has text between the fields. */
bool split_fixed(const char *line, struct fields *fields);

/* Compares without regard to case. */
bool field_is(struct field field, const char *word);
bool field_number(struct field field, double *value);

/* For messages: printf("'%.*s'", QUOTE(field)). */
#define QUOTE(field) (int)((field).length < 80 ? (field).length : 80), (field).text

#endif
