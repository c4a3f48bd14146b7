#include "proto/codec.h"
#include "proto/fields.h"
#include "proto/output.h"

#include <limits.h>

static void *allocate(void *arena, size_t size)
{
    return arena_array(arena, size, 1);
}

static void keep(void *arena, void *memory)
{
    (void)arena, (void)memory;
}

/* protobuf-c keeps unknown fields and takes any bytes for a string. */
static bool check_message(const ProtobufCMessage *message, struct saddle_error *error)
{
    const ProtobufCMessageDescriptor *descriptor = message->descriptor;
    if (message->n_unknown_fields > 0)
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "unknown field number %u in the protobuf message %s",
                           message->unknown_fields[0].tag, descriptor->short_name);
    for (field *f = descriptor->fields; f < descriptor->fields + descriptor->n_fields; f++) {
        bool text = f->type == PROTOBUF_C_TYPE_STRING;
        for (size_t k = 0;
             (text || f->type == PROTOBUF_C_TYPE_MESSAGE) && k < field_count(message, f); k++) {
            const void *value = *(void **)field_element(message, f, k);
            if (text && !saddle_is_utf8(value))
                return saddle_fail(error, SADDLE_INVALID_MODEL,
                                   "the protobuf field %s.%s is not UTF-8", descriptor->short_name,
                                   f->name);
            if (!text && !check_message(value, error))
                return false;
        }
    }
    return true;
}

void *protobuf_decode(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                      struct saddle_span bytes, bool lenient, struct saddle_error *error)
{
    if (bytes.size > INT_MAX) {
        saddle_fail(error, SADDLE_TOO_LARGE,
                    "a protobuf message cannot exceed 2 GB; send a model file");
        return NULL;
    }
    ProtobufCAllocator allocator = {allocate, keep, arena};
    ProtobufCMessage *message =
        protobuf_c_message_unpack(descriptor, &allocator, bytes.size, bytes.bytes);
    if (!message && arena_check(arena, error))
        saddle_fail(
            error, SADDLE_INVALID_MODEL,
            "the data is not a valid protobuf %s: it is cut short, damaged or another message",
            descriptor->short_name);
    return message && (lenient || check_message(message, error)) ? message : NULL;
}

struct buffer {
    ProtobufCBuffer base;
    struct output output;
};

static void append(ProtobufCBuffer *buffer, size_t size, const uint8_t *bytes)
{
    if (size > 0)
        output_bytes(&((struct buffer *)buffer)->output, bytes, size);
}

bool protobuf_encode(const ProtobufCMessage *message, struct saddle_sink sink,
                     struct saddle_error *error)
{
    struct buffer buffer = {{append}, {.sink = sink, .error = error}};
    protobuf_c_message_pack_to_buffer(message, &buffer.base);
    return output_flush(&buffer.output);
}
