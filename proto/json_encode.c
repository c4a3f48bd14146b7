/* Writes JSON straight from a message. A jansson tree of a large result would take ten times its
 * size. */
#include "proto/codec.h"
#include "proto/fields.h"
#include "proto/output.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void write_message(struct output *out, const ProtobufCMessage *message);

static void write_string(struct output *out, const char *text)
{
    output_text(out, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        output_bytes(out, text, plain);
        text += plain;
        if (*text) {
            char escaped[8];
            snprintf(escaped, sizeof escaped, *text < ' ' ? "\\u%04x" : "\\%c", *text);
            output_text(out, escaped);
            text++;
        }
    }
    output_text(out, "\"");
}

static void write_value(struct output *out, field *f, const void *value)
{
    char digits[SADDLE_NUMBER_SIZE];
    switch (f->type) {
    case PROTOBUF_C_TYPE_DOUBLE:
        if (isfinite(*(const double *)value))
            output_number(out, *(const double *)value);
        else
            output_text(out, "null");
        break;
    case PROTOBUF_C_TYPE_INT32:
        output_number(out, *(const int32_t *)value);
        break;
    case PROTOBUF_C_TYPE_INT64:
        snprintf(digits, sizeof digits, "%lld", (long long)*(const int64_t *)value);
        output_text(out, digits);
        break;
    case PROTOBUF_C_TYPE_BOOL:
        output_text(out, *(const protobuf_c_boolean *)value ? "true" : "false");
        break;
    case PROTOBUF_C_TYPE_STRING: {
        const char *text = *(char *const *)value;
        bool number = is_count_or_word(f) && *text && text[strspn(text, "0123456789")] == '\0';
        (number ? output_text : write_string)(out, text);
        break;
    }
    default:
        write_message(out, *(ProtobufCMessage *const *)value);
    }
}

static void write_list(struct output *out, const ProtobufCMessage *message, field *f)
{
    bool map = is_map(f);
    output_text(out, map ? "{" : "[");
    for (size_t k = 0, count = field_count(message, f); k < count && !out->failed; k++) {
        const void *value = field_element(message, f, k);
        output_bytes(out, ",", k > 0);
        if (!map) {
            write_value(out, f, value);
            continue;
        }
        const ProtobufCMessage *entry = *(ProtobufCMessage *const *)value;
        for (int part = 0; part < 2; part++) {
            field *half = &entry->descriptor->fields[part];
            output_bytes(out, ":", (size_t)part);
            write_value(out, half, field_element(entry, half, 0));
        }
    }
    output_text(out, map ? "}" : "]");
}

/* Absent fields are left out, but lists are always there. */
static void write_message(struct output *out, const ProtobufCMessage *message)
{
    const ProtobufCMessageDescriptor *descriptor = message->descriptor;
    const char *separator = "";
    output_text(out, "{");
    for (field *f = descriptor->fields; f < descriptor->fields + descriptor->n_fields; f++) {
        if (!is_repeated(f) && field_count(message, f) == 0)
            continue;
        output_text(out, separator);
        write_string(out, f->name);
        output_text(out, ":");
        if (is_repeated(f))
            write_list(out, message, f);
        else
            write_value(out, f, field_element(message, f, 0));
        separator = ",";
    }
    output_text(out, "}");
}

bool json_encode(const ProtobufCMessage *message, struct saddle_sink sink,
                 struct saddle_error *error)
{
    struct output out = {.sink = sink, .error = error};
    write_message(&out, message);
    output_text(&out, "\n");
    return output_flush(&out);
}
