#include "proto/fields.h"

#include <math.h>
#include <string.h>

size_t element_size(field *f)
{
    switch (f->type) {
    case PROTOBUF_C_TYPE_INT32:
        return sizeof(int32_t);
    case PROTOBUF_C_TYPE_BOOL:
        return sizeof(protobuf_c_boolean);
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_DOUBLE:
        return sizeof(double);
    default:
        return sizeof(void *);
    }
}

static bool is_pointer(field *f)
{
    return f->type == PROTOBUF_C_TYPE_STRING || f->type == PROTOBUF_C_TYPE_MESSAGE;
}

size_t field_count(const ProtobufCMessage *message, field *f)
{
    const void *quantifier = (const char *)message + f->quantifier_offset;
    if (is_repeated(f))
        return *(const size_t *)quantifier;
    if (is_pointer(f))
        return *(void **)field_element(message, f, 0) != NULL;
    return *(const protobuf_c_boolean *)quantifier != 0;
}

void *field_element(const ProtobufCMessage *message, field *f, size_t index)
{
    void *member = (char *)message + f->offset;
    return is_repeated(f) ? *(char **)member + index * element_size(f) : member;
}

void field_mark(ProtobufCMessage *message, field *f)
{
    if (!is_pointer(f))
        *(protobuf_c_boolean *)((char *)message + f->quantifier_offset) = 1;
}

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

bool is_map(field *f)
{
    const ProtobufCMessageDescriptor *entry = f->descriptor;
    return f->type == PROTOBUF_C_TYPE_MESSAGE && ends_with(entry->name, "Entry") &&
           strcmp(entry->fields[0].name, "key") == 0;
}

double null_value(field *f)
{
    return ends_with(f->name, "lower") ? -INFINITY : ends_with(f->name, "upper") ? INFINITY : 0;
}

bool is_count_or_word(field *f)
{
    return strcmp(f->name, "keep_checkpoints") == 0;
}
