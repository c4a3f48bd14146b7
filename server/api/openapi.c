/* The OpenAPI document, made from the route table, the option table and the schema's descriptors.
 */
#include "proto/codec.h"
#include "proto/fields.h"
#include "server/api/call.h"

#include <jansson.h>

static json_t *enumeration(const char *choices)
{
    json_t *words = json_array();
    for (size_t length; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        json_array_append_new(words, json_stringn(choices, length));
    }
    return json_pack("{s:s, s:o}", "type", "string", "enum", words);
}

static json_t *option_schema(const struct saddle_option_info *info)
{
    json_t *schema;
    if (strcmp(info->values, "NUMBER") == 0)
        schema =
            json_pack("{s:s, s:i, s:b}", "type", "number", "minimum", 0, "exclusiveMinimum", 1);
    else if (strcmp(info->values, "COUNT") == 0)
        schema = json_pack("{s:s, s:i}", "type", "integer", "minimum", 0);
    else if (strcmp(info->values, "COUNT|all") == 0)
        schema = json_pack("{s:[{s:s, s:i}, o]}", "oneOf", "type", "integer", "minimum", 1,
                           enumeration("all"));
    else
        schema = strcmp(info->values, "false|true") == 0 ? json_pack("{s:s}", "type", "boolean")
                                                         : enumeration(info->values);
    json_object_set_new(schema, "description", json_string(info->help));
    return schema;
}

static json_t *reference(json_t *schemas, const ProtobufCMessageDescriptor *descriptor);

static json_t *value_schema(json_t *schemas, field *f)
{
    switch (f->type) {
    case PROTOBUF_C_TYPE_DOUBLE:
        return json_pack("{s:s, s:s, s:b, s:s}", "type", "number", "format", "double", "nullable",
                         1, "description",
                         null_value(f) != 0 ? "null means no bound"
                                            : "null in a reply means not finite");
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_INT64:
        return json_pack("{s:s, s:s}", "type", "integer", "format",
                         f->type == PROTOBUF_C_TYPE_INT32 ? "int32" : "int64");
    case PROTOBUF_C_TYPE_BOOL:
        return json_pack("{s:s}", "type", "boolean");
    case PROTOBUF_C_TYPE_STRING:
        return strcmp(f->name, "state") == 0 ? enumeration(JOB_STATES)
                                             : json_pack("{s:s}", "type", "string");
    default:
        return f->descriptor == &saddle__choice__descriptor
                   ? json_pack("{s:[{s:s}, {s:s, s:s}, o]}", "oneOf", "type", "string", "type",
                               "integer", "format", "int32", reference(schemas, f->descriptor))
                   : reference(schemas, f->descriptor);
    }
}

static json_t *field_schema(json_t *schemas, field *f)
{
    if (is_map(f))
        return json_pack("{s:s, s:{s:s}}", "type", "object", "additionalProperties", "type",
                         "number");
    return is_repeated(f)
               ? json_pack("{s:s, s:o}", "type", "array", "items", value_schema(schemas, f))
               : value_schema(schemas, f);
}

/* Adds the message to `schemas` if it is not there. */
static json_t *reference(json_t *schemas, const ProtobufCMessageDescriptor *descriptor)
{
    if (!json_object_get(schemas, descriptor->short_name)) {
        json_t *properties = json_object();
        const struct saddle_option_info *info;
        for (field *f = descriptor->fields; f < descriptor->fields + descriptor->n_fields; f++)
            json_object_set_new(properties, f->name, field_schema(schemas, f));
        for (int k = 0;
             descriptor == &saddle__options__descriptor && (info = saddle_option_info(k)); k++)
            json_object_set_new(properties, info->name, option_schema(info));
        json_object_set_new(schemas, descriptor->short_name,
                            json_pack("{s:s, s:o}", "type", "object", "properties", properties));
    }
    return json_pack("{s:s+}", "$ref", "#/components/schemas/", descriptor->short_name);
}

static json_t *parameter_schema(const struct parameter *p)
{
    if (p->type == CHOICE)
        return enumeration(p->choices);
    if (p->type == TEXTS)
        return json_pack("{s:s, s:{s:s}}", "type", "array", "items", "type", "string");
    if (p->type == TEXT || p->type == BOOLEAN)
        return json_pack("{s:s}", "type", p->type == TEXT ? "string" : "boolean");
    return json_pack("{s:s, s:I, s:I}", "type", p->type == INTEGER ? "integer" : "number",
                     "minimum", (json_int_t)p->least, "maximum", (json_int_t)p->most);
}

static void add_parameter(json_t *list, const char *name, const char *place, const char *help,
                          json_t *schema)
{
    json_array_append_new(list, json_pack("{s:s, s:s, s:b, s:s, s:o}", "name", name, "in", place,
                                          "required", strcmp(place, "path") == 0, "description",
                                          help, "schema", schema));
}

static json_t *parameters_of(const struct route *route)
{
    json_t *list = json_array();
    const struct saddle_option_info *info;
    if (strstr(route->path, "{id}"))
        add_parameter(list, "id", "path", "The job's id", json_pack("{s:s}", "type", "string"));
    if (strstr(route->path, "{restart}"))
        add_parameter(list, "restart", "path", "The restart's number",
                      json_pack("{s:s, s:i}", "type", "integer", "minimum", 0));
    if (strstr(route->path, "{file}"))
        add_parameter(list, "file", "path", "The file's name",
                      json_pack("{s:s}", "type", "string"));
    if (route->status == 202)
        add_parameter(list, "Idempotency-Key", "header",
                      "Repeating a request with the same key gives the same job",
                      json_pack("{s:s, s:i}", "type", "string", "maxLength", 255));
    for (const struct parameter *p = route->parameters; p && p->name; p++)
        add_parameter(list, p->name, "query", p->help, parameter_schema(p));
    for (int k = 0; (info = saddle_option_info(k)); k++)
        if (route_takes_option(route, info->name))
            add_parameter(list, info->name, "query", info->help, option_schema(info));
    return list;
}

static json_t *binary(void)
{
    return json_pack("{s:s, s:s}", "type", "string", "format", "binary");
}

static json_t *content_of(json_t *schemas, const ProtobufCMessageDescriptor *message,
                          const char *other_type)
{
    json_t *content =
        !message ? json_object()
                 : json_pack("{s:{s:o}, s:{s:o}}", JSON_TYPE, "schema", reference(schemas, message),
                             PROTOBUF_TYPE, "schema", binary());
    if (other_type)
        json_object_set_new(content, other_type, json_object());
    return content;
}

static json_t *response(const char *description, json_t *content)
{
    return json_pack("{s:s, s:o}", "description", description, "content", content);
}

static json_t *operation_of(json_t *schemas, const struct route *route)
{
    char status[16];
    snprintf(status, sizeof status, "%d", route->status ? route->status : 200);
    json_t *responses = json_pack(
        "{s:o, s:o}", status,
        response("Success", content_of(schemas, route->reply, route->media_type)), "default",
        response("An error", content_of(schemas, &saddle__error_reply__descriptor, NULL)));
    if (route == &health_route)
        json_object_set_new(
            responses, "503",
            response("Writes are failing", content_of(schemas, route->reply, NULL)));
    json_t *operation =
        json_pack("{s:s, s:s, s:o, s:o}", "operationId", route->operation, "summary",
                  route->summary, "parameters", parameters_of(route), "responses", responses);
    json_t *content = route->request ? content_of(schemas, route->request, NULL) : NULL;
    if (route->takes_files) {
        json_object_set_new(content, "application/octet-stream",
                            json_pack("{s:o}", "schema", binary()));
        json_object_set_new(content, "multipart/form-data",
                            json_pack("{s:{s:s, s:{s:o}}}", "schema", "type", "object",
                                      "properties", "model", binary()));
    }
    if (content)
        json_object_set_new(
            operation, "requestBody",
            json_pack("{s:b, s:o}", "required", route->takes_files, "content", content));
    if (route->is_public)
        json_object_set_new(operation, "security", json_array());
    return operation;
}

static int write_piece(const char *bytes, size_t size, void *context)
{
    struct call *call = context;
    return spool_hold(&call->request->reply, bytes, size, &call->error) ? 0 : -1;
}

static bool get_document(struct call *call)
{
    json_t *paths = json_object(), *schemas = json_object();
    for (const struct route *const *route = call->routes; *route; route++) {
        const char *method = (*route)->method;
        if (!json_object_get(paths, (*route)->path))
            json_object_set_new(paths, (*route)->path, json_object());
        json_object_set_new(json_object_get(paths, (*route)->path),
                            *method == 'G'   ? "get"
                            : *method == 'P' ? "post"
                                             : "delete",
                            operation_of(schemas, *route));
    }
    json_t *document =
        json_pack("{s:s, s:{s:s, s:s, s:s}, s:o, s:[{}, {s:[]}], s:{s:o, s:{s:{s:s, s:s}}}}",
                  "openapi", "3.0.3", "info", "title", "Saddle", "version", SADDLE_VERSION,
                  "description", "Solves linear programs. proto/saddle.proto describes each field.",
                  "paths", paths, "security", "token", "components", "schemas", schemas,
                  "securitySchemes", "token", "type", "http", "scheme", "bearer");
    reply_as(call, JSON_TYPE, NULL);
    bool ok = json_dump_callback(document, write_piece, call, JSON_INDENT(1)) == 0 ||
              no_memory(&call->error);
    json_decref(document);
    return ok;
}

const struct route openapi_route = {
    "GET",        "/v1/openapi.json",      "getOpenApi",      "Get this document",
    get_document, .media_type = JSON_TYPE, .is_public = true,
};
