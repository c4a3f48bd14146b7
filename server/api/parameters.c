#include "proto/codec.h"
#include "server/api/call.h"

#include <math.h>
#include <stdlib.h>

static const struct parameter *find_parameter(const struct route *route, const char *name)
{
    for (const struct parameter *parameter = route->parameters; parameter && parameter->name;
         parameter++)
        if (strcmp(parameter->name, name) == 0)
            return parameter;
    return NULL;
}

static const char *choices_of(const struct parameter *parameter)
{
    return parameter->type == BOOLEAN ? "false|true" : parameter->choices;
}

static bool check_value(const struct parameter *p, const char *value, struct saddle_error *error)
{
    double number;
    if (p->type == TEXT || p->type == TEXTS)
        return (double)strlen(value) <= p->most ||
               FAIL(error, BAD_REQUEST, "parameter %s is longer than %.0f bytes", p->name, p->most);
    if (p->type == CHOICE || p->type == BOOLEAN)
        return choice_index(choices_of(p), value) >= 0 ||
               FAIL(error, BAD_REQUEST, "parameter %s must be one of %s, not '%.80s'", p->name,
                    choices_of(p), value);
    return (saddle_parse_number(value, &number) && number >= p->least && number <= p->most &&
            (p->type == NUMBER || number == floor(number))) ||
           FAIL(error, BAD_REQUEST,
                "parameter %s must be a %snumber from %.0f to %.0f, not '%.80s'", p->name,
                p->type == INTEGER ? "whole " : "", p->least, p->most, value);
}

bool route_takes_option(const struct route *route, const char *name)
{
    return route->options &&
           (strcmp(route->options, "*") == 0 || choice_index(route->options, name) >= 0);
}

bool parameters_check(struct call *call)
{
    const struct route *route = call->route;
    call->options = route->options ? saddle_options_create(&call->error) : NULL;
    bool ok = !route->options || call->options;
    for (const struct http_pair *pair = call->request->parameters; ok && pair; pair = pair->next) {
        const struct parameter *parameter = find_parameter(route, pair->name);
        if (http_parameter(call->request, pair->name) != pair->value &&
            !(parameter && parameter->type == TEXTS))
            ok = FAIL(&call->error, BAD_REQUEST, "parameter '%.80s' is given twice", pair->name);
        else if (parameter)
            ok = check_value(parameter, pair->value, &call->error);
        else if (route->options)
            ok = saddle_options_set(call->options, pair->name, pair->value, &call->error);
        else
            ok = route->is_public ||
                 FAIL(&call->error, BAD_REQUEST, "unknown parameter '%.80s'", pair->name);
    }
    return ok;
}

double parameter_number(const struct call *call, const char *name, double otherwise)
{
    const char *text = http_parameter(call->request, name);
    double value;
    return text && saddle_parse_number(text, &value) ? value : otherwise;
}

int parameter_choice(const struct call *call, const char *name, int otherwise)
{
    const char *text = http_parameter(call->request, name);
    return text ? choice_index(choices_of(find_parameter(call->route, name)), text) : otherwise;
}

struct page parameter_page(const struct call *call)
{
    return (struct page){(int64_t)parameter_number(call, "offset", 0),
                         (int64_t)parameter_number(call, "limit", 100)};
}

bool parameter_cursor(struct call *call, int64_t *cursor)
{
    const char *text = http_parameter(call->request, "cursor");
    *cursor = text ? strtoll(text, NULL, 10) : 0;
    return !text || (*cursor > 0 && !text[strspn(text, "0123456789")]) ||
           FAIL(&call->error, BAD_REQUEST,
                "parameter cursor must be the `next` of an earlier page, not '%.40s'", text);
}

void *read_request(struct call *call)
{
    bool json =
        spool_size(&call->request->body) > 0 && !http_has_type(call->request, PROTOBUF_TYPE);
    struct input_limits limits = input_limits_for(call);
    return message_read(call->arena, call->route->request, spool_source(&call->request->body), json,
                        &limits, &call->error);
}
