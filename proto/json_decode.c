/* Reads a message from JSON, guided by its descriptor. */
#include "proto/codec.h"
#include "proto/fields.h"
#include "saddle.pb-c.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

struct decoder {
    struct arena *arena;
    struct saddle_error *error;
};

/* Where a value is, as a chain up to the root. */
struct place {
    const struct place *parent;
    const char *key; /* NULL for an element of an array */
    size_t index;
};

static void *read_message(struct decoder *decoder, const ProtobufCMessageDescriptor *descriptor,
                          json_t *object, const struct place *place);

static void describe(const struct place *place, char *text, size_t size)
{
    if (place->parent)
        describe(place->parent, text, size);
    size_t used = strlen(text);
    if (place->key)
        snprintf(text + used, size - used, "%s%.60s", used ? "." : "", place->key);
    else
        snprintf(text + used, size - used, "[%zu]", place->index);
}

static bool reject(struct decoder *decoder, const struct place *place, const char *fault)
{
    char path[256] = "";
    if (place)
        describe(place, path, sizeof path);
    bool option = strncmp(path, "options.", 8) == 0;
    return saddle_fail(decoder->error, option ? SADDLE_INVALID_OPTION : SADDLE_INVALID_MODEL,
                       "%s %s", place ? path : "the JSON body", fault);
}

static bool read_double(struct decoder *decoder, field *f, json_t *json, const struct place *place,
                        double *value)
{
    *value = json_is_null(json) ? null_value(f) : json_number_value(json);
    if (json_is_number(json) || isinf(*value))
        return true;
    if (null_value(f) == 0)
        return reject(decoder, place, "must be a number");
    return (json_is_string(json) && saddle_parse_number(json_string_value(json), value) &&
            isinf(*value)) ||
           reject(decoder, place, "must be a number, or null, \"inf\" or \"-inf\" for no bound");
}

static bool read_integer(struct decoder *decoder, field *f, json_t *json, const struct place *place,
                         void *value)
{
    bool wide = f->type == PROTOBUF_C_TYPE_INT64;
    double number = json_number_value(json);
    if (!json_is_number(json) || number != floor(number))
        return reject(decoder, place, "must be a whole number");
    if (wide ? fabs(number) >= 0x1p53 : number < INT32_MIN || number > INT32_MAX)
        return reject(decoder, place, "is out of range");
    if (wide)
        *(int64_t *)value = (int64_t)number;
    else
        *(int32_t *)value = (int32_t)number;
    return true;
}

static bool read_string(struct decoder *decoder, field *f, json_t *json, const struct place *place,
                        char **value)
{
    char digits[SADDLE_NUMBER_SIZE];
    const char *text = json_string_value(json);
    if (is_count_or_word(f) && json_is_number(json)) {
        saddle_format_number(json_number_value(json), digits);
        text = digits;
    }
    *value = arena_text(decoder->arena, text);
    return text ? arena_check(decoder->arena, decoder->error)
                : reject(decoder, place, "must be a string");
}

/* A string stands for its name, and a number for its index. */
static bool read_short_choice(struct decoder *decoder, json_t *json, const struct place *place,
                              Saddle__Choice **choice)
{
    field *fields = saddle__choice__descriptor.fields;
    if (!(*choice = NEW_MESSAGE(decoder->arena, choice)))
        return arena_check(decoder->arena, decoder->error);
    (*choice)->has_index = json_is_number(json);
    if (!json_is_number(json) && !json_is_string(json))
        return reject(decoder, place, "must be a name, an index or an object");
    return json_is_number(json) ? read_integer(decoder, &fields[1], json, place, &(*choice)->index)
                                : read_string(decoder, &fields[0], json, place, &(*choice)->name);
}

static bool read_value(struct decoder *decoder, field *f, json_t *json, const struct place *place,
                       void *value)
{
    switch (f->type) {
    case PROTOBUF_C_TYPE_DOUBLE:
        return read_double(decoder, f, json, place, value);
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_INT64:
        return read_integer(decoder, f, json, place, value);
    case PROTOBUF_C_TYPE_BOOL:
        *(protobuf_c_boolean *)value = json_is_true(json);
        return json_is_boolean(json) || reject(decoder, place, "must be true or false");
    case PROTOBUF_C_TYPE_STRING:
        return read_string(decoder, f, json, place, value);
    default:
        if (f->descriptor == &saddle__choice__descriptor && !json_is_object(json))
            return read_short_choice(decoder, json, place, value);
        *(void **)value = read_message(decoder, f->descriptor, json, place);
        return *(void **)value != NULL;
    }
}

static bool read_map_entry(struct decoder *decoder, field *f, json_t *json,
                           const struct place *place, ProtobufCMessage **entry)
{
    *entry = arena_message(decoder->arena, f->descriptor);
    char *key = arena_text(decoder->arena, place->key);
    if (!*entry || !key)
        return arena_check(decoder->arena, decoder->error);
    field *halves = (*entry)->descriptor->fields;
    *(char **)field_element(*entry, &halves[0], 0) = key;
    field_mark(*entry, &halves[1]);
    return read_value(decoder, &halves[1], json, place, field_element(*entry, &halves[1], 0));
}

static bool read_list(struct decoder *decoder, ProtobufCMessage *message, field *f, json_t *json,
                      const struct place *place)
{
    bool map = is_map(f);
    if (map ? !json_is_object(json) : !json_is_array(json))
        return reject(decoder, place, map ? "must be an object" : "must be an array");
    size_t count = map ? json_object_size(json) : json_array_size(json);
    void *elements = arena_array(decoder->arena, count, element_size(f));
    if (!elements)
        return arena_check(decoder->arena, decoder->error);
    *(void **)((char *)message + f->offset) = elements;
    *(size_t *)((char *)message + f->quantifier_offset) = count;
    void *member = map ? json_object_iter(json) : NULL;
    for (size_t k = 0; k < count; k++) {
        struct place inner = {place, map ? json_object_iter_key(member) : NULL, k};
        void *value = field_element(message, f, k);
        if (map ? !read_map_entry(decoder, f, json_object_iter_value(member), &inner, value)
                : !read_value(decoder, f, json_array_get(json, k), &inner, value))
            return false;
        member = map ? json_object_iter_next(json, member) : NULL;
    }
    return true;
}

static bool read_field(struct decoder *decoder, ProtobufCMessage *message, json_t *json,
                       const struct place *place)
{
    field *f = protobuf_c_message_descriptor_get_field_by_name(message->descriptor, place->key);
    if (!f)
        return reject(decoder, place, "is an unknown field");
    /* null leaves a field out, but not a model's number: there it is a bound's infinity, or a NaN.
     */
    bool is_number = f->type == PROTOBUF_C_TYPE_DOUBLE && !is_repeated(f) &&
                     strcmp(message->descriptor->short_name, "Options") != 0;
    if (json_is_null(json) && !is_number)
        return true;
    if (f->descriptor == &saddle__repair__descriptor && json_is_boolean(json)) {
        *(void **)field_element(message, f, 0) =
            json_is_true(json) ? arena_message(decoder->arena, f->descriptor) : NULL;
        return arena_check(decoder->arena, decoder->error);
    }
    if (is_repeated(f))
        return read_list(decoder, message, f, json, place);
    field_mark(message, f);
    return read_value(decoder, f, json, place, field_element(message, f, 0));
}

static void *read_message(struct decoder *decoder, const ProtobufCMessageDescriptor *descriptor,
                          json_t *object, const struct place *place)
{
    ProtobufCMessage *message = arena_message(decoder->arena, descriptor);
    if (!arena_check(decoder->arena, decoder->error) ||
        !(json_is_object(object) || reject(decoder, place, "must be an object")))
        return NULL;
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value)
        if (!read_field(decoder, message, value, &(struct place){place, key, 0}))
            return NULL;
    return message;
}

static bool within_depth(struct saddle_span text, int max_depth)
{
    const char *at = text.bytes;
    bool quoted = false;
    int64_t depth = 0;
    for (size_t k = 0; k < text.size && depth <= max_depth; k++) {
        if (at[k] == '"')
            quoted = !quoted;
        else if (quoted)
            k += at[k] == '\\';
        else
            depth += (at[k] == '[' || at[k] == '{') - (at[k] == ']' || at[k] == '}');
    }
    return depth <= max_depth;
}

void *json_decode(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                  struct saddle_span text, int max_depth, struct saddle_error *error)
{
    if (text.size >= 3 && memcmp(text.bytes, "\xef\xbb\xbf", 3) == 0)
        text = (struct saddle_span){(const char *)text.bytes + 3, text.size - 3};
    if (max_depth > 0 && !within_depth(text, max_depth)) {
        saddle_fail(error, SADDLE_TOO_LARGE,
                    "the JSON is nested deeper than the limit of %d levels", max_depth);
        return NULL;
    }
    json_error_t fault;
    json_t *root =
        json_loadb(text.size ? text.bytes : "", text.size,
                   JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY, &fault);
    if (!root && (fault.text[0] == '\0' || json_error_code(&fault) == json_error_out_of_memory)) {
        saddle_fail(error, SADDLE_NO_MEMORY, "out of memory");
    } else if (!root) {
        const char *hint = memchr(text.bytes, 0, text.size) ? "; JSON must be UTF-8 text"
                           : strstr(fault.text, "Infinity") || strstr(fault.text, "near '-'")
                               ? "; write an infinite bound as null"
                           : strstr(fault.text, "near '/'") || strstr(fault.text, "near '#'")
                               ? "; JSON has no comments"
                               : "";
        saddle_fail(error, SADDLE_INVALID_MODEL, "invalid JSON at line %d, column %d: %s%s",
                    fault.line, fault.column, fault.text, hint);
        error->line = fault.line;
    }
    void *message =
        root ? read_message(&(struct decoder){arena, error}, descriptor, root, NULL) : NULL;
    json_decref(root);
    return message;
}
