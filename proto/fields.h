/* Reflection over protobuf-c messages, and the few conventions that JSON adds to the schema. */
#ifndef PROTO_FIELDS_H
#define PROTO_FIELDS_H

#include <protobuf-c/protobuf-c.h>
#include <stdbool.h>

typedef const ProtobufCFieldDescriptor field;

static inline bool is_repeated(field *f)
{
    return f->label == PROTOBUF_C_LABEL_REPEATED;
}

size_t element_size(field *f);
/* How many values the field has: 0 or 1 unless it is repeated. */
size_t field_count(const ProtobufCMessage *message, field *f);
/* The address of value `index`. For a string or a message, that value is a pointer. */
void *field_element(const ProtobufCMessage *message, field *f, size_t index);
/* Marks an optional scalar as present. */
void field_mark(ProtobufCMessage *message, field *f);

/* A map<string, ...>, which is an object in JSON. */
bool is_map(field *f);
/* What null stands for: minus or plus infinity in a field named "...lower" or "...upper"; else 0.
 */
double null_value(field *f);
/* A string that is a number in JSON when it holds one. */
bool is_count_or_word(field *f);

#endif
